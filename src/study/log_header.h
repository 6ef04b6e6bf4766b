/* The header of a log, whose titles may have a comment mark before them and a unit after them. */
#ifndef TUMBLE_STUDY_LOG_HEADER_H
#define TUMBLE_STUDY_LOG_HEADER_H

#include "study/csv_header.h"

/* It is the last row before the values that names every wanted column. `titles_by` is set to its
 * own delimiter, which may differ from that of the rows below. */
tumble_status find_log_header(const struct text *text, const char *name, const char *const *wanted,
                              struct csv_header *header, char *titles_by);

/* Of the cell that names this column, or NOWHERE or TWICE. */
int place_in_log(const struct csv_row *row, const char *wanted);

/* Whether it is a number, a date or a time of day. */
bool is_log_value(const char *cell);

#endif
