#include "store/format.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "study/study.h"

const char *const table_names[] = {
    "inputs", "final",       "crossings",  "trajectory",   "statistics", "attitude",
    "stops",  "sensitivity", "covariance", "axes",         "regression", "drift_history",
    "image",  "orbits",      "outcomes",   "requirements", "limits",     NULL};

hid_t hdf5_text_type(void) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

hid_t hdf5_status_type(void) {
    const hid_t type = H5Tenum_create(H5T_NATIVE_UINT8);
    for (uint8_t status = 0; member_status_names[status]; status++) {
        H5Tenum_insert(type, member_status_names[status], &status);
    }
    return type;
}

hid_t hdf5_ordered_list(hid_t list_class) {
    const hid_t list = H5Pcreate(list_class);
    H5Pset_attr_creation_order(list, H5P_CRT_ORDER_TRACKED);
    return list;
}

bool hdf5_write_texts(hid_t object, const char *name, const char *const *texts, int count) {
    const hsize_t size = (hsize_t)count;
    const hid_t type = hdf5_text_type();
    const bool written =
        hdf5_write_attribute(object, name, type, H5Screate_simple(1, &size, NULL), texts);
    H5Tclose(type);
    return written && write_text_checksum(object, name, texts, count);
}

bool hdf5_write_array(hid_t group, const char *name, hid_t type, hsize_t count,
                      const void *values) {
    return hdf5_write_hashed(group, name, type, count, values,
                             hash_of_bytes(values, count * H5Tget_size(type)));
}

bool hdf5_write_hashed(hid_t group, const char *name, hid_t type, hsize_t count, const void *values,
                       struct hash hash) {
    const hid_t space = H5Screate_simple(1, &count, NULL);
    const hid_t dataset =
        H5Dcreate2(group, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const bool written =
        dataset >= 0 && write_checksum(dataset, hash) &&
        (count == 0 || H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    H5Sclose(space);
    return dataset >= 0 && H5Dclose(dataset) >= 0 && written;
}

char *hdf5_read_bytes(hid_t file, const char *name, size_t *size) {
    USING_HDF5;
    const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    const hid_t space = H5Dget_space(dataset);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    char *bytes = count >= 0 && count < 1LL << 32 ? malloc(*size = (size_t)count) : NULL;
    if (bytes && H5Dread(dataset, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes) < 0) {
        free(bytes);
        bytes = NULL;
    }
    H5Sclose(space);
    H5Dclose(dataset);
    return bytes;
}

static bool write_fact(hid_t group, const struct fact *fact, hid_t text_type) {
    const double real = fact->kind == FACT_TEXT ? 0 : read_number(fact->value, NULL);
    const hid_t space = H5Screate(H5S_SCALAR);
    switch (fact->kind) {
    case FACT_WHOLE:
        return hdf5_write_attribute(group, fact->key, H5T_NATIVE_INT64, space,
                                    &(int64_t){(int64_t)real});
    case FACT_REAL:
        return hdf5_write_attribute(group, fact->key, H5T_NATIVE_DOUBLE, space, &real);
    default:
        return hdf5_write_attribute(group, fact->key, text_type, space, &fact->value) &&
               write_text_checksum(group, fact->key, (const char *const[]){fact->value}, 1);
    }
}

bool hdf5_write_facts(hid_t file, const tumble_facts *facts) {
    const hid_t text_type = hdf5_text_type();
    const hid_t ordered = hdf5_ordered_list(H5P_GROUP_CREATE);
    bool written = !facts->failed;
    for (size_t i = 0; written && i < facts->count; i++) {
        const struct fact *fact = &facts->items[i];
        const char *name = *fact->group ? fact->group : "/";
        const hid_t group = H5Lexists(file, name, H5P_DEFAULT) > 0
                                ? H5Gopen2(file, name, H5P_DEFAULT)
                                : H5Gcreate2(file, name, H5P_DEFAULT, ordered, H5P_DEFAULT);
        written = group >= 0 && write_fact(group, fact, text_type);
        written = group >= 0 && H5Gclose(group) >= 0 && written;
    }
    H5Pclose(ordered);
    H5Tclose(text_type);
    return written;
}

struct reading {
    const char *group;
    tumble_facts *facts;
    bool is_damaged;
};

/* Passes over attributes of other kinds, which a user may have added. */
static herr_t read_fact(hid_t object, const char *key, const H5A_info_t *about, void *context) {
    (void)about;
    struct reading *into = context;
    const hid_t attribute = H5Aopen(object, key, H5P_DEFAULT);
    const hid_t type = H5Aget_type(attribute);
    const hid_t space = H5Aget_space(attribute);
    const H5T_class_t kind =
        H5Sget_simple_extent_npoints(space) == 1 ? H5Tget_class(type) : H5T_NO_CLASS;
    herr_t read = attribute < 0 ? -1 : 0;
    if (kind == H5T_INTEGER) {
        int64_t whole = 0;
        read = H5Aread(attribute, H5T_NATIVE_INT64, &whole);
        facts_whole(into->facts, into->group, key, whole);
    } else if (kind == H5T_FLOAT) {
        double real = 0;
        read = H5Aread(attribute, H5T_NATIVE_DOUBLE, &real);
        facts_real(into->facts, into->group, key, real);
    } else if (kind == H5T_STRING && H5Tis_variable_str(type) > 0) {
        char *text = NULL;
        read = H5Aread(attribute, type, &text);
        into->is_damaged =
            read >= 0 && !texts_are_intact(object, key, (const char *const[]){text ? text : ""}, 1);
        facts_set(into->facts, into->group, key, FACT_TEXT, text ? text : "");
        H5free_memory(text);
    }
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(attribute);
    return read < 0 ? -1 : into->is_damaged;
}

bool hdf5_read_facts(hid_t file, const char *group, tumble_facts *facts) {
    struct reading into = {group, facts};
    const char *name = *group ? group : "/";
    if (H5Lexists(file, name, H5P_DEFAULT) == 0) {
        return true;
    }
    /* HDF5 fails only at its first look at a damaged group, so the opening must be that look. A
     * file that another tool has repacked may have lost the order. */
    const hid_t opened = H5Gopen2(file, name, H5P_DEFAULT);
    const bool read =
        opened >= 0 &&
        (H5Aiterate2(opened, H5_INDEX_CRT_ORDER, H5_ITER_INC, NULL, read_fact, &into) >= 0 ||
         H5Aiterate2(opened, H5_INDEX_NAME, H5_ITER_INC, NULL, read_fact, &into) >= 0);
    if (opened >= 0) {
        H5Gclose(opened);
    }
    return read && !into.is_damaged;
}
