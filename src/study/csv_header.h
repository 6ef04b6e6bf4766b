/* The header of a table: the first row that names every wanted column, in any letter case. */
#ifndef TUMBLE_STUDY_CSV_HEADER_H
#define TUMBLE_STUDY_CSV_HEADER_H

#include "study/csv_rows.h"
#include "study/limits.h"

enum { NOWHERE = -1, TWICE = -2 }; /* for the place of a column */

struct csv_header {
    char delimiter;
    long long row;
    int width;
    int count;              /* of the wanted columns */
    int places[MAX_INPUTS]; /* of each */
    bool is_comment;
};

/* `wanted` ends with NULL. Messages call the text `name`. */
tumble_status find_header(const struct text *text, const char *name, const char *const *wanted,
                          struct csv_header *header);

tumble_status check_named_once(const struct csv_header *header, const char *name,
                               const char *const *wanted);
/* Lists the titles of the row that is most like a header, under any of these delimiters. */
tumble_status refuse_missing_column(const struct text *text, const char *name, const char *column,
                                    const char *delimiters);
tumble_status refuse_quote(const char *name, long long line);

#endif
