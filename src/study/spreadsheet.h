/* Columns of numbers from CSV, as spreadsheets save it. */
#ifndef TUMBLE_STUDY_SPREADSHEET_H
#define TUMBLE_STUDY_SPREADSHEET_H

#include "study/csv_header.h"

/* Start from {0}, but for `use`. */
struct csv_table {
    const char *use;      /* what becomes of a row, for the warnings: "run as a member" */
    struct text values;   /* doubles, row by row */
    struct text rows;     /* the number of each in the file, as a long long */
    struct text warnings; /* each ends in a NUL */
};

/* Reads the columns with the NULL-terminated names. The header is the first row that has them all,
 * in any letter case. Messages call the text `name`. */
tumble_status csv_columns(const char *bytes, size_t size, const char *name,
                          const char *const *wanted, struct csv_table *table);
void csv_table_free(struct csv_table *table);

/* ---- The steps of that, for a reader with a header and rules of its own ---- */

tumble_status decode_table(const char *bytes, size_t size, const char *name, struct text *text);

struct csv_dialect {
    void *context;
    void (*restart)(void *context); /* before each pass over the rows */
    /* Sees each row below the header, and may set `skips`. */
    tumble_status (*screen)(void *context, const struct csv_row *row, bool *skips);
    /* Whether the cell of wanted column k, which is no number, has a value all the same. */
    bool (*read_other)(void *context, const struct csv_row *row, int k, double *value);
};

/* `dialect` may be NULL. */
tumble_status csv_values(const struct text *text, const char *name, const char *const *wanted,
                         const struct csv_header *header, const struct csv_dialect *dialect,
                         struct csv_table *table);

#endif
