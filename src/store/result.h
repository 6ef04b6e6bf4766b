/* An open result. */
#ifndef TUMBLE_STORE_RESULT_H
#define TUMBLE_STORE_RESULT_H

#include "store/format.h"

struct labels {
    char *bytes;
    const char **texts;
    int count;
    double *numbers; /* for each row; NULL for a column that is not text */
};

bool labels_read(hid_t dataset, int64_t rows, struct labels *labels);
void labels_free(struct labels *labels);

/* Opened when it is first read. */
struct stored_column {
    hid_t dataset;
    struct labels labels;
    bool is_in_blocks, was_examined; /* whether its chunks are blocks */
    bool is_verified;
    struct hash hash; /* once it is verified by a checksum */
};

/* A sheet that the file lacks has no columns. */
struct stored_table {
    hid_t group;
    char **names; /* ends with NULL */
    struct stored_column *columns;
    int width;
    int64_t rows;
    bool has_status;
};

struct tumble_result {
    char *path;
    bool is_draft; /* of an unfinished run: it has no facts, and its columns may differ in length */
    bool may_be_damaged; /* so each column is verified when it is first read */
    hid_t file;
    tumble_facts facts;
    struct stored_table tables[TABLES];
};

/* Messages call the file `name`. Of a draft that a checkpoint names, it opens the members' tables
 * alone. */
tumble_status result_open(struct overlay *file, const char *name, bool is_draft,
                          tumble_result **result);

/* Both are for a block that is USING_HDF5. The first fails, with the cause that it has noted. */
tumble_status result_damaged(const tumble_result *result);
tumble_status result_open_column(const tumble_result *result, const struct stored_table *table,
                                 int column);
/* So is this, for an open column. `whole` has all its numbers as they were read, or is NULL. */
tumble_status verify_column(const tumble_result *result, const struct stored_table *table,
                            int column, const double *whole);

tumble_status result_table(const tumble_result *result, const char *name,
                           const struct stored_table **table);
/* The index of a column, or -1. */
int table_column(const struct stored_table *table, const char *name);
tumble_status result_read(const tumble_result *result, const struct stored_table *table, int column,
                          int64_t first, int64_t count, double *values);

/* The same for a result that this run has written, and on several threads at once. It reads a
 * block of rows, or the rest of the table, and `values` has room for a whole block. */
tumble_status result_read_block(const tumble_result *result, const struct stored_table *table,
                                int column, int64_t block, double *values);

static inline int64_t count_blocks(const struct stored_table *table) {
    return (table->rows + BLOCK_ROWS - 1) / BLOCK_ROWS;
}

static inline int rows_in_block(const struct stored_table *table, int64_t block) {
    const int64_t left = table->rows - block * BLOCK_ROWS;
    return left < BLOCK_ROWS ? (int)left : BLOCK_ROWS;
}

/* The label of a number that was read from a column, or NULL if it is only a number. */
const char *table_label(const struct stored_table *table, int column, double value);

/* Reads a table row by row, through a buffer. */
struct cursor {
    const tumble_result *result;
    const struct stored_table *table;
    int64_t room;              /* rows of the buffer */
    int64_t next, first, held; /* rows: the one to give, and those in the buffer */
    double *buffer;
    double *row;                 /* the current one; NULL after the last */
    int chosen[8], chosen_count; /* if there are any, no other column is read */
};

tumble_status cursor_open(const tumble_result *result, const struct stored_table *table,
                          struct cursor *cursor);
/* Moves to the first row, and then to each next. */
tumble_status cursor_next(struct cursor *cursor);
void cursor_close(struct cursor *cursor);

#endif
