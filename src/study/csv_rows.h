/* CSV text as rows of trimmed cells. */
#ifndef TUMBLE_STUDY_CSV_ROWS_H
#define TUMBLE_STUDY_CSV_ROWS_H

#include "base/text.h"

struct csv_row {
    long long number, line; /* from 1; a quoted cell may have several lines */
    const char *source;     /* as the text has it */
    size_t source_size;
    int width, filled;  /* cells, and up to the last that is not empty */
    struct text cells;  /* each ends in a NUL */
    struct text starts; /* size_t: of each cell */
};

/* Two delimiters that stand for any run of spaces and tabs. A unit in brackets stays with the title
 * before it, and a comment mark at the start of a line is no cell. The second also keeps a time of
 * day with the date before it. */
#define BLANKS " "
#define BLANKS_OUTSIDE_DATES "\1"
#define TABLE_DELIMITERS ";,\t|"
#define LOG_DELIMITERS TABLE_DELIMITERS BLANKS BLANKS_OUTSIDE_DATES

static inline bool is_blanks(char delimiter) {
    return delimiter == *BLANKS || delimiter == *BLANKS_OUTSIDE_DATES;
}

/* The bytes of the #, % or // that the text starts with, with the blanks around it; or 0. */
size_t comment_mark(const char *text);

/* An empty one beyond the row's end. */
const char *csv_cell(const struct csv_row *row, int index);

/* Returns whether to go on. */
typedef bool csv_visitor(void *context, const struct csv_row *row);

/* With `quotes` false, a quote is a character like any other. Fails only for lack of memory. */
tumble_status csv_each_row(const char *text, size_t size, char delimiter, bool quotes,
                           csv_visitor *visit, void *context);

/* Whether a quoted cell takes in further lines that hold anything. */
bool csv_spans_lines(const struct csv_row *row);
/* Whether every quote of the row opens or closes a cell, or is doubled within one. */
bool csv_is_well_quoted(const struct csv_row *row, char delimiter);

#endif
