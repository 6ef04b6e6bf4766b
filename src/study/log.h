/* Columns of a log as programs and instruments save it: a table that may also have comments, units,
 * gaps and dates, and blanks between its cells. */
#ifndef TUMBLE_STUDY_LOG_H
#define TUMBLE_STUDY_LOG_H

#include "study/dates.h"
#include "study/spreadsheet.h"

struct log_column {
    char title[80];      /* as the header has it */
    enum date_form form; /* of all its values */
};

/* Reads the columns with the NULL-terminated names, of which there are at most MAX_INPUTS, and
 * fills one of `columns` for each. In the table a gap is a NaN, and a date is in seconds. Every
 * column has a value in some row. The warnings tell of all that was skipped, but for comments in
 * words. Messages call the text `name`. */
tumble_status log_columns(const char *bytes, size_t size, const char *name,
                          const char *const *wanted, struct log_column *columns,
                          struct csv_table *table);

#endif
