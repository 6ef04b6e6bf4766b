#include "store/result.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "base/locale.h"
#include "base/names.h"

enum { MOST_COLUMNS = 1 << 16 };

tumble_status result_damaged(const tumble_result *result) {
    if (hdf5_lacked_memory()) {
        return out_of_memory();
    }
    return fail(TUMBLE_BAD_INPUT, "%s: the result is damaged: %s", result->path, hdf5_cause());
}

static bool read_names(hid_t group, struct stored_table *table) {
    const hid_t attribute = H5Aopen(group, "columns", H5P_DEFAULT);
    if (attribute < 0) {
        return false;
    }
    const hid_t space = H5Aget_space(attribute);
    const hid_t type = hdf5_text_type();
    const hssize_t width = H5Sget_simple_extent_npoints(space);
    bool read = width > 0 && width <= MOST_COLUMNS;
    if (read) {
        table->names = calloc((size_t)width + 1, sizeof *table->names);
        table->columns = calloc((size_t)width, sizeof *table->columns);
        read = table->names && table->columns && H5Aread(attribute, type, table->names) >= 0;
        table->width = read ? (int)width : 0;
    }
    H5Tclose(type);
    H5Sclose(space);
    H5Aclose(attribute);
    return read;
}

/* The rows of a column, or -1. The file closes its groups and datasets with it. */
static int64_t open_column(const struct stored_table *table, int c) {
    const hid_t dataset = table->columns[c].dataset =
        H5Dopen2(table->group, table->names[c], H5P_DEFAULT);
    if (dataset < 0) {
        return -1;
    }
    const hid_t space = H5Dget_space(dataset);
    const hid_t type = H5Dget_type(dataset);
    const int64_t rows =
        H5Sget_simple_extent_ndims(space) == 1 ? H5Sget_simple_extent_npoints(space) : -1;
    const bool is_text = H5Tget_class(type) == H5T_STRING;
    H5Tclose(type);
    H5Sclose(space);
    return rows >= 0 && (!is_text || labels_read(dataset, rows, &table->columns[c].labels)) ? rows
                                                                                            : -1;
}

static bool open_table(hid_t file, enum table which, struct stored_table *table) {
    if (which >= MEMBER_TABLES && H5Lexists(file, table_names[which], H5P_DEFAULT) == 0) {
        return true;
    }
    table->group = H5Gopen2(file, table_names[which], H5P_DEFAULT);
    table->has_status = which != TABLE_INPUTS && which < MEMBER_TABLES;
    bool named = table->group >= 0 && read_names(table->group, table) &&
                 table->width > (table->has_status ? 2 : 0);
    for (int c = 0; named && c < table->width; c++) {
        named = table->names[c] != NULL;
    }
    named = named && texts_are_intact(table->group, "columns", (const char *const *)table->names,
                                      table->width);
    table->rows = named ? open_column(table, 0) : -1;
    return table->rows >= 0;
}

/* The signature stands at the start, or after a block of the user's whose size is a power of two.
 */
static bool is_hdf5(const struct overlay *file) {
    char start[8];
    for (int64_t at = 0; at < overlay_size(file); at = at ? 2 * at : 512) {
        if (overlay_read(file, at, sizeof start, start) &&
            memcmp(start, "\211HDF\r\n\032\n", 8) == 0) {
            return true;
        }
    }
    return false;
}

/* A draft may lack a table's columns until that has a whole chunk of rows. */
static tumble_status read_draft(tumble_result *result, struct overlay *file) {
    result->file = hdf5_open(file, H5F_ACC_RDONLY | H5F_ACC_SWMR_READ);
    for (int t = 0; result->file >= 0 && t < MEMBER_TABLES; t++) {
        open_table(result->file, (enum table)t, &result->tables[t]);
    }
    return result->file >= 0 ? TUMBLE_OK : result_damaged(result);
}

static tumble_status read_contents(tumble_result *result, struct overlay *file) {
    static const char *const groups[] = {"counts",  "advice",  "warnings", "drift",     "accuracy",
                                         "plot",    "grids",   "image",    "measures",  "units",
                                         "verdict", "designs", "sources",  "provenance"};
    if (!is_hdf5(file)) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: not a result, nor any HDF5 file; `tumble run` makes a result from a study",
                    result->path);
    }
    result->file = hdf5_open(file, H5F_ACC_RDONLY);
    if (result->file < 0 || !hdf5_read_facts(result->file, "", &result->facts)) {
        return result_damaged(result);
    }
    const char *format = tumble_facts_find(&result->facts, "", "format");
    const double version = facts_number(&result->facts, "", "format_version", 0);
    if (!format || strcmp(format, "tumble result") != 0 || !(version >= 1)) {
        return fail(TUMBLE_BAD_INPUT, "%s: an HDF5 file, but not a result of tumble", result->path);
    }
    if (version > FORMAT_VERSION) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: has format version %g, and this tumble reads up to %d; upgrade it",
                    result->path, version, FORMAT_VERSION);
    }
    for (int t = 0; t < TABLES; t++) {
        if (!open_table(result->file, (enum table)t, &result->tables[t])) {
            return result_damaged(result);
        }
        if (result->tables[t].width > 0) {
            facts_whole(&result->facts, "rows", table_names[t], result->tables[t].rows);
        }
    }
    for (int g = 0; g < COUNT(groups); g++) {
        if (!hdf5_read_facts(result->file, groups[g], &result->facts)) {
            return result_damaged(result);
        }
    }
    return result->facts.failed ? out_of_memory() : TUMBLE_OK;
}

/* A verdict shows that the table `requirements` was there, even in a result with no checksums. */
static tumble_status check_nothing_lacks(const tumble_result *result) {
    USING_HDF5;
    for (size_t i = 0; !result->tables[TABLE_REQUIREMENTS].width && i < result->facts.count; i++) {
        if (strcmp(result->facts.items[i].group, "verdict") == 0) {
            hdf5_set_cause("it has a verdict, but the table requirements is missing");
            return result_damaged(result);
        }
    }
    return has_all_texts(result->file) ? TUMBLE_OK : result_damaged(result);
}

tumble_status result_open(struct overlay *file, const char *name, bool is_draft,
                          tumble_result **out) {
    USING_HDF5;
    tumble_result *result = *out = calloc(1, sizeof *result);
    if (!result) {
        return out_of_memory();
    }
    result->is_draft = is_draft;
    result->path = strdup(name);
    const tumble_status status =
        result->path ? (is_draft ? read_draft : read_contents)(result, file) : out_of_memory();
    if (status != TUMBLE_OK) {
        tumble_result_free(result);
        *out = NULL;
    }
    return status;
}

tumble_status tumble_result_open(const char *path, tumble_result **result) {
    IN_C_LOCALE;
    struct overlay *file = overlay_open(path, O_RDONLY);
    *result = NULL;
    if (!file) {
        return fail(TUMBLE_BAD_INPUT, "%s: cannot read: %s", path, strerror(errno));
    }
    tumble_status status = result_open(file, path, false, result);
    overlay_close(file);
    if (status == TUMBLE_OK) {
        (*result)->may_be_damaged = true;
        status = check_nothing_lacks(*result);
    }
    if (status != TUMBLE_OK) {
        tumble_result_free(*result);
        *result = NULL;
    }
    return status;
}

void tumble_result_free(tumble_result *result) {
    if (!result) {
        return;
    }
    USING_HDF5;
    for (int t = 0; t < TABLES; t++) {
        for (int c = 0; c < result->tables[t].width; c++) {
            H5free_memory(result->tables[t].names[c]);
            labels_free(&result->tables[t].columns[c].labels);
        }
        free(result->tables[t].names);
        free(result->tables[t].columns);
    }
    if (result->file > 0) {
        H5Fclose(result->file);
    }
    facts_clear(&result->facts);
    free(result->path);
    free(result);
}

const tumble_facts *tumble_result_facts(const tumble_result *result) { return &result->facts; }

tumble_status result_table(const tumble_result *result, const char *name,
                           const struct stored_table **table) {
    static const char *const needs[TABLES] = {
        [TABLE_ATTITUDE] = "a body or a vehicle",
        [TABLE_STOPS] = "`stop` in the study",
        [TABLE_SENSITIVITY] = "`sensitivity: true` under `ensemble`",
        [TABLE_COVARIANCE] = "members that differ",
        [TABLE_IMAGE] = "`image` under `section`, and a whole run",
        [TABLE_ORBITS] = "the command `orbits`",
        [TABLE_OUTCOMES] = "a whole run, by version 0.7 or later",
        [TABLE_REQUIREMENTS] = "`requirements` in the study",
        [TABLE_LIMITS] = "a requirement or a stop that compares a column with a number",
        [TABLE_AXES] = "members that differ",
        [TABLE_REGRESSION] = "more members than inputs"};
    int index = 0;
    TRY(choose_name(table_names, name, "table", &index));
    *table = &result->tables[index];
    if ((*table)->width == 0) {
        return fail(TUMBLE_BAD_INPUT, "%s has no table %s, which needs %s", result->path,
                    table_names[index], needs[index] ? needs[index] : "a whole run");
    }
    return TUMBLE_OK;
}

int table_column(const struct stored_table *table, const char *name) {
    return table->width ? find_name((const char *const *)table->names, name) : -1;
}

tumble_status result_open_column(const tumble_result *result, const struct stored_table *table,
                                 int column) {
    struct stored_column *stored = &table->columns[column];
    if (stored->dataset == 0 && open_column(table, column) != table->rows &&
        !(result->is_draft && stored->dataset > 0)) {
        labels_free(&stored->labels);
        stored->dataset = H5I_INVALID_HID; /* a second try might take half of a damaged header */
    }
    return stored->dataset > 0 ? TUMBLE_OK : result_damaged(result);
}

tumble_status result_read(const tumble_result *result, const struct stored_table *table, int column,
                          int64_t first, int64_t count, double *values) {
    if (first < 0 || count < 0 || count > table->rows - first) {
        return fail(TUMBLE_BAD_INPUT, "cannot read %lld rows from row %lld of a table of %lld",
                    (long long)count, (long long)first, (long long)table->rows);
    }
    const struct stored_column *stored = &table->columns[column];
    USING_HDF5;
    TRY(result_open_column(result, table, column));
    if (count > 0 && stored->labels.numbers) {
        memcpy(values, stored->labels.numbers + first, (size_t)count * sizeof *values);
    } else if (count > 0 && !hdf5_read_rows(stored->dataset, H5T_NATIVE_DOUBLE, (hsize_t)first,
                                            (hsize_t)count, values)) {
        return result_damaged(result);
    }
    return verify_column(result, table, column,
                         count == table->rows && !stored->labels.numbers ? values : NULL);
}

tumble_status tumble_result_shape(const tumble_result *result, const char *name, int64_t *rows,
                                  size_t *columns) {
    const struct stored_table *table = NULL;
    TRY(result_table(result, name, &table));
    *rows = table->rows;
    *columns = (size_t)table->width;
    return TUMBLE_OK;
}

const char *tumble_result_column(const tumble_result *result, const char *name, size_t index) {
    const struct stored_table *table = NULL;
    return result_table(result, name, &table) == TUMBLE_OK && index < (size_t)table->width
               ? table->names[index]
               : NULL;
}

tumble_status tumble_result_read(const tumble_result *result, const char *name, const char *column,
                                 int64_t first, int64_t count, double *values) {
    const struct stored_table *table = NULL;
    TRY(result_table(result, name, &table));
    const int index = table_column(table, column);
    if (index < 0) {
        return fail(TUMBLE_BAD_INPUT, "the table %s has no column '%.80s'; %s", name, column,
                    suggest((const char *const *)table->names, column).text);
    }
    return result_read(result, table, index, first, count, values);
}
