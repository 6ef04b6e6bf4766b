/* An open result. */
#ifndef TUMBLE_STORE_RESULT_H
#define TUMBLE_STORE_RESULT_H

#include "store/format.h"

struct stored_table {
    char **names; /* ends with NULL */
    hid_t *datasets;
    int width;
    int64_t rows;
};

struct tumble_result {
    char *path;
    hid_t file;
    tumble_facts facts;
    struct stored_table tables[TABLES];
};

tumble_status result_table(const tumble_result *result, const char *name,
                           const struct stored_table **table);
/* The index of a column, or -1. */
int table_column(const struct stored_table *table, const char *name);
tumble_status result_read(const tumble_result *result, const struct stored_table *table, int column,
                          int64_t first, int64_t count, double *values);

/* Reads a table row by row, through a buffer. */
struct cursor {
    const tumble_result *result;
    const struct stored_table *table;
    int64_t next, first, held; /* rows: the one to give, and those in the buffer */
    double *buffer;
    double *row; /* the current one; NULL after the last */
};

tumble_status cursor_open(const tumble_result *result, const struct stored_table *table,
                          struct cursor *cursor);
/* Moves to the first row, and then to each next. */
tumble_status cursor_next(struct cursor *cursor);
void cursor_close(struct cursor *cursor);

#endif
