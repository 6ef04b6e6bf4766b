#include "store/checksums.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "base/file.h"

static const char OF_DATASET[] = "checksum";
static const char OF_TEXTS[] = "/checksums";

struct hash hash_of_bytes(const void *bytes, size_t size) {
    const XXH128_hash_t hash = XXH3_128bits(bytes, size);
    return (struct hash){hash.low64, hash.high64};
}

struct hash chain_hash(struct hash chain, struct hash next) {
    const struct hash both[] = {chain, next};
    return hash_of_bytes(both, sizeof both);
}

digest_text text_of_digest(struct hash chain) {
    digest_text digest;
    snprintf(digest.text, sizeof digest.text, "%016llx%016llx", (unsigned long long)chain.high,
             (unsigned long long)chain.low);
    return digest;
}

static bool hash_values(hid_t dataset, hid_t type, XXH3_state_t *state) {
    enum { BUFFER_BYTES = 1 << 19 };
    const size_t size = H5Tget_size(type);
    const hid_t space = H5Dget_space(dataset);
    const hssize_t rows = H5Sget_simple_extent_npoints(space);
    char *buffer = malloc(BUFFER_BYTES);
    bool read = buffer && size > 0 && size <= BUFFER_BYTES && rows >= 0;
    for (hsize_t first = 0, count = 0; read && first < (hsize_t)rows; first += count) {
        count = (hsize_t)rows - first < BUFFER_BYTES / size ? (hsize_t)rows - first
                                                            : BUFFER_BYTES / size;
        read = hdf5_read_rows(dataset, type, first, count, buffer) &&
               XXH3_128bits_update(state, buffer, count * size) == XXH_OK;
    }
    free(buffer);
    H5Sclose(space);
    return read;
}

bool hash_of_dataset(hid_t dataset, struct hash *hash) {
    const hid_t stored = H5Dget_type(dataset);
    const bool is_raw =
        H5Tget_class(stored) == H5T_STRING || H5Tequal(stored, H5T_NATIVE_UINT8) > 0;
    XXH3_state_t *state = XXH3_createState();
    const bool read = XXH3_128bits_reset(state) == XXH_OK &&
                      hash_values(dataset, is_raw ? stored : H5T_NATIVE_DOUBLE, state);
    if (read) {
        const XXH128_hash_t whole = XXH3_128bits_digest(state);
        *hash = (struct hash){whole.low64, whole.high64};
    }
    XXH3_freeState(state);
    H5Tclose(stored);
    return read;
}

static bool write_sum(hid_t object, const char *name, struct hash hash) {
    return hdf5_write_attribute(object, name, H5T_NATIVE_UINT64, H5Screate(H5S_SCALAR), &hash.low);
}

static bool has_sum(hid_t object, const char *name, struct hash hash) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    uint64_t sum = 0;
    const bool read = H5Sget_simple_extent_npoints(space) == 1 &&
                      H5Aread(attribute, H5T_NATIVE_UINT64, &sum) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return read && sum == hash.low;
}

bool write_checksum(hid_t dataset, struct hash hash) {
    return write_sum(dataset, OF_DATASET, hash);
}

bool has_checksum(hid_t dataset) { return H5Aexists(dataset, OF_DATASET) != 0; }

bool dataset_is_intact(hid_t dataset, bool is_known, struct hash *hash) {
    return !has_checksum(dataset) ||
           ((is_known || hash_of_dataset(dataset, hash)) && has_sum(dataset, OF_DATASET, *hash));
}

static path_text path_of(hid_t object, const char *name) {
    char group[256] = "";
    H5Iget_name(object, group, sizeof group);
    return make_path("%s/%s", strcmp(group, "/") == 0 ? "" : group, name);
}

static struct hash hash_of_texts(const char *const *texts, int count) {
    struct hash chain = {0};
    for (int i = 0; i < count; i++) {
        chain = chain_hash(chain, hash_of_bytes(texts[i], strlen(texts[i])));
    }
    return chain;
}

bool write_text_checksum(hid_t object, const char *name, const char *const *texts, int count) {
    const hid_t group = H5Lexists(object, OF_TEXTS, H5P_DEFAULT) > 0
                            ? H5Gopen2(object, OF_TEXTS, H5P_DEFAULT)
                            : H5Gcreate2(object, OF_TEXTS, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const bool written =
        group >= 0 && write_sum(group, path_of(object, name).text, hash_of_texts(texts, count));
    return group >= 0 && H5Gclose(group) >= 0 && written;
}

bool texts_are_intact(hid_t object, const char *name, const char *const *texts, int count) {
    if (H5Lexists(object, OF_TEXTS, H5P_DEFAULT) == 0) {
        return true;
    }
    const path_text path = path_of(object, name);
    const hid_t group = H5Gopen2(object, OF_TEXTS, H5P_DEFAULT);
    const bool is_intact = group >= 0 && (H5Aexists(group, path.text) == 0 ||
                                          has_sum(group, path.text, hash_of_texts(texts, count)));
    H5Gclose(group);
    if (!is_intact) {
        hdf5_set_cause("the text of %.200s does not match its checksum", path.text);
    }
    return is_intact;
}

/* A checksum is named /KEY or /GROUP/KEY, and only the key of the second may have slashes. */
static herr_t find_text(hid_t sums, const char *path, const H5A_info_t *about, void *context) {
    (void)about, (void)context;
    if (*path != '/') {
        return 0;
    }
    const char *slash = strchr(path + 1, '/');
    const path_text group = make_path("%.*s", slash ? (int)(slash - path) : 1, path);
    if (H5Aexists_by_name(sums, group.text, slash ? slash + 1 : path + 1, H5P_DEFAULT) > 0) {
        return 0;
    }
    const bool has_group = H5Lexists(sums, group.text, H5P_DEFAULT) > 0;
    hdf5_set_cause("%.200s is missing", has_group ? path : group.text);
    return 1;
}

bool has_all_texts(hid_t file) {
    return H5Lexists(file, OF_TEXTS, H5P_DEFAULT) == 0 ||
           H5Aiterate_by_name(file, OF_TEXTS, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, find_text, NULL,
                              H5P_DEFAULT) == 0;
}
