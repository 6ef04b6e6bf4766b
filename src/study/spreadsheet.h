/* Columns of numbers from CSV, as spreadsheets save it. */
#ifndef TUMBLE_STUDY_SPREADSHEET_H
#define TUMBLE_STUDY_SPREADSHEET_H

#include "base/text.h"

/* Reads the columns with the NULL-terminated names, into doubles row by row. The header is the
 * first row that has them all, in any letter case. Messages call the text `name`. Each of the
 * warnings ends in a NUL. */
tumble_status csv_columns(const char *bytes, size_t size, const char *name,
                          const char *const *wanted, struct text *values, struct text *warnings);

#endif
