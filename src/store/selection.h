/* Some columns of some rows of a sheet, in memory. */
#ifndef TUMBLE_STORE_SELECTION_H
#define TUMBLE_STORE_SELECTION_H

#include "base/text.h"
#include "store/result.h"

enum { MOST_SELECTED = 16 };

struct selected_row {
    double at[MOST_SELECTED];
    const char *labels[MOST_SELECTED]; /* NULL for a plain number */
};

struct selection {
    struct selected_row *rows; /* the caller frees them */
    size_t count;
};

/* The rows whose column `key` has the text `wanted`, or all if `key` is NULL. `columns` ends with
 * NULL. To find no row is bad input. */
tumble_status select_rows(const tumble_result *result, enum table table, const char *key,
                          const char *wanted, const char *const *columns,
                          struct selection *selection);

#endif
