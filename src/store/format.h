/* The result file (docs/results.md): what its writer and its reader share. */
#ifndef TUMBLE_STORE_FORMAT_H
#define TUMBLE_STORE_FORMAT_H

#include <math.h>

#include "base/facts.h"
#include "store/checksums.h"

enum { FORMAT_VERSION = 6, FIRST_WITH_CHECKSUMS = 6 };

/* Of a chunk of a member table, unless that is very wide. */
enum { BLOCK_ROWS = 8192 };

enum table {
    TABLE_INPUTS,
    TABLE_FINAL,
    TABLE_CROSSINGS,
    TABLE_TRAJECTORY,
    MEMBER_TABLES, /* those above have a member's rows; the sheets below are there if they have rows
                    */
    TABLE_STATISTICS = MEMBER_TABLES,
    TABLE_ATTITUDE,
    TABLE_STOPS,
    TABLE_SENSITIVITY,
    TABLE_COVARIANCE,
    TABLE_AXES,
    TABLE_REGRESSION,
    TABLE_DRIFT,
    TABLE_IMAGE,
    TABLE_ORBITS,
    TABLE_OUTCOMES,
    TABLE_REQUIREMENTS,
    TABLE_LIMITS,
    TABLES
};

enum { IMAGE_X, IMAGE_Y, IMAGE_COUNT, IMAGE_MEMBER, IMAGE_COLUMNS };

/* The sign and the payload of a NaN differ between processors, and must not reach a digest. */
static inline double with_one_nan(double value) { return isnan(value) ? (double)NAN : value; }

/* Ends with NULL. */
extern const char *const table_names[];

/* The caller closes both. */
hid_t hdf5_text_type(void);
hid_t hdf5_status_type(void);

/* Attributes keep their order only in a group, or a file, that is made with such a list. */
hid_t hdf5_ordered_list(hid_t list_class);

bool hdf5_write_texts(hid_t object, const char *name, const char *const *texts, int count);

/* Of doubles, bytes or text. The second takes any type, with the hash of its values. */
bool hdf5_write_array(hid_t group, const char *name, hid_t type, hsize_t count, const void *values);
bool hdf5_write_hashed(hid_t group, const char *name, hid_t type, hsize_t count, const void *values,
                       struct hash hash);

/* A whole dataset of bytes, for the caller to free; or NULL. */
char *hdf5_read_bytes(hid_t file, const char *name, size_t *size);

/* A fact is an attribute of the HDF5 group that has its group's name. */
bool hdf5_write_facts(hid_t file, const tumble_facts *facts);
bool hdf5_read_facts(hid_t file, const char *group, tumble_facts *facts);

#endif
