/* Checksums of what HDF5 leaves unguarded: the values of datasets, and attributes that are text.
 * Whatever has none passes, as in an older result, or where a user has added it. */
#ifndef TUMBLE_STORE_CHECKSUMS_H
#define TUMBLE_STORE_CHECKSUMS_H

#include "store/hdf5_use.h"

/* A dataset's is the low half of this hash, of its text or its bytes, or of its numbers as doubles.
 */
struct hash {
    uint64_t low, high;
};
struct hash hash_of_bytes(const void *bytes, size_t size);
bool hash_of_dataset(hid_t dataset, struct hash *hash);

/* A digest is a chain of hashes, which starts as zeros. */
struct hash chain_hash(struct hash chain, struct hash next);
typedef struct {
    char text[33];
} digest_text;
digest_text text_of_digest(struct hash chain);

bool write_checksum(hid_t dataset, struct hash hash);
bool has_checksum(hid_t dataset);
/* If the dataset has a checksum, it works out `hash`, unless the caller knows that already. */
bool dataset_is_intact(hid_t dataset, bool is_known, struct hash *hash);

/* Both are for the texts of an object's attribute. */
bool write_text_checksum(hid_t object, const char *name, const char *const *texts, int count);
bool texts_are_intact(hid_t object, const char *name, const char *const *texts, int count);
/* Whether every text that has a checksum is there. The names of a table's columns are such. */
bool has_all_texts(hid_t file);

#endif
