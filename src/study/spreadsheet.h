/* Columns of numbers from CSV, as spreadsheets save it. */
#ifndef TUMBLE_STUDY_SPREADSHEET_H
#define TUMBLE_STUDY_SPREADSHEET_H

#include "base/text.h"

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

#endif
