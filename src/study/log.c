#include "study/log.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "study/log_header.h"

/* Rows of one kind that were skipped. */
struct skipped {
    long long count, first;
    char text[64]; /* of the first */
};

struct tally {
    long long dates, gaps, first_gap;
    bool has_several_forms;
    /* Of a column with times of day. */
    bool has_day;
    double first_day, day, last_time;
    long long leap; /* the first row that is half a day or more from the one before, or 0 */
};

/* A comment among the values that names wanted columns, and does not repeat the header. */
struct rival {
    long long row;
    int width;
    const char *moved; /* if it names them all: one that it has in another place */
};

struct reading {
    const struct text *text;
    const char *name;
    const char *const *wanted;
    struct csv_header header;
    struct log_column *columns;
    struct tally *tallies;
    bool marks_are_labels; /* every row has a comment mark, as in #1, #2 and #3 */
    bool follows_titles;   /* no row of values has come since the header, or a repeat of it */
    char titles_by;
    int last_width;         /* of a row of values, or 0 before the first */
    struct rival rival;     /* since that row */
    long long doubtful_row; /* the first rival that is as wide as the values below it, or 0 */
    char split_title[128];  /* two cells of the header that may be one title, or "" */
    struct skipped words, marked, cut;
};

static bool is_gap(const char *cell) {
    return find_name_any_case(NAMES("", "nan", "-nan", "+nan", "nan(ind)", "-nan(ind)", "na", "n/a",
                                    "#n/a", "<na>", "nat", "null", "none", "-", "--"),
                              cell) >= 0;
}

/* A cell that starts like a number is read as one, or refused. 1/s is a unit. */
static bool is_word(const char *cell) {
    const char *start = cell + strspn(cell, "+-.,");
    const bool is_figure = *start >= '0' && *start <= '9' && strncmp(cell, "1/", 2) != 0;
    return !is_figure && !is_gap(cell) && !is_log_value(cell);
}

static void skip(struct skipped *kind, const struct csv_row *row) {
    if (kind->count++ == 0) {
        kind->first = row->number;
        snprintf(kind->text, sizeof kind->text, "%.*s", (int)strcspn(row->source, "\n"),
                 row->source);
    }
}

static const char *wanted_cell(const struct reading *g, const struct csv_row *row, int k) {
    return csv_cell(row, g->header.places[k]);
}

/* Whether its wanted cells have words and no values. The unit of a pure number is 1. */
static bool is_in_words(const struct reading *g, const struct csv_row *row) {
    bool words = false;
    bool empty = true;
    for (int k = 0; k < g->header.count; k++) {
        const char *cell = wanted_cell(g, row, k);
        if (is_word(cell)) {
            words = true;
        } else if (!is_gap(cell) && !(g->follows_titles && strcmp(cell, "1") == 0)) {
            return false;
        }
        empty = empty && !*cell;
    }
    return words || (empty && row->filled == 1 && row->width == 1 && is_word(csv_cell(row, 0)));
}

static tumble_status refuse_header(const struct reading *g, long long row, const char *moved) {
    return fail(TUMBLE_BAD_INPUT,
                "%s: row %lld looks like another header, with '%.80s' in another column; split the "
                "file there, or delete the row if it is a remark",
                g->name, row, moved);
}

/* Units, a remark, or the header again. Within the values, a full row of other words is an error.
 */
static tumble_status screen_words(struct reading *g, const struct csv_row *row, bool *skips) {
    int repeated = 0;
    for (int k = 0; k < g->header.count; k++) {
        const int place = place_in_log(row, g->wanted[k]);
        repeated += place == g->header.places[k];
        if (place != NOWHERE && place != g->header.places[k] && row->width > 1) {
            return refuse_header(g, row->number, g->wanted[k]);
        }
    }
    g->follows_titles = g->follows_titles || repeated == g->header.count;
    *skips = g->follows_titles || row->filled != g->header.width;
    if (*skips) {
        skip(&g->words, row);
    }
    return TUMBLE_OK;
}

/* A logger that is switched off leaves half a line. Between other delimiters than blanks, a line
 * that is ended may just lack its last cells. */
static bool is_cut(const struct reading *g, const struct csv_row *row) {
    const char *rest = row->source + row->source_size;
    return row->width < g->header.width && row->width < g->last_width &&
           (is_blanks(g->header.delimiter) ? !rest[strspn(rest, " \t\n")] : rest[-1] != '\n');
}

/* Blanks cannot show which cell is empty. */
static tumble_status screen_width(const struct reading *g, const struct csv_row *row) {
    if (row->width != g->header.width) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: row %lld has %d cell%s between its blanks, and the header in row %lld has "
                    "%d; write NaN in an empty cell, and put quotes round a title of several words",
                    g->name, row->number, row->width, row->width == 1 ? "" : "s", g->header.row,
                    g->header.width);
    }
    for (int k = 0; k < g->header.count; k++) {
        const char *cell = wanted_cell(g, row, k);
        if (*cell && cell[strlen(cell) - 1] == ',') {
            return fail(TUMBLE_BAD_INPUT,
                        "%s: row %lld has commas between its cells, and the header has blanks",
                        g->name, row->number);
        }
    }
    return TUMBLE_OK;
}

struct comment {
    struct reading *reading;
    long long row;
};

static bool find_rival(void *context, const struct csv_row *titles) {
    const struct comment *comment = context;
    struct reading *g = comment->reading;
    const char *moved = NULL;
    int named = 0;
    for (int k = 0; k < g->header.count; k++) {
        const int place = place_in_log(titles, g->wanted[k]);
        named += place != NOWHERE;
        moved = moved || place == g->header.places[k] ? moved : g->wanted[k];
    }
    const bool names_all = named == g->header.count;
    if (named && moved && (names_all || !g->rival.moved)) {
        g->rival = (struct rival){comment->row, titles->width, names_all ? moved : NULL};
    }
    return false;
}

/* For a row of values. A rival is taken for a remark unless it is as wide. */
static tumble_status judge_rival(struct reading *g, const struct csv_row *row) {
    const struct rival rival = g->rival;
    g->rival = (struct rival){0};
    if (rival.width == row->width && !g->doubtful_row) {
        g->doubtful_row = rival.row;
    }
    return rival.width == row->width && rival.moved ? refuse_header(g, rival.row, rival.moved)
                                                    : TUMBLE_OK;
}

static tumble_status screen(void *context, const struct csv_row *row, bool *skips) {
    struct reading *g = context;
    if (comment_mark(row->source) && !g->marks_are_labels) {
        *skips = true;
        bool has_value = false;
        for (int k = 0; k < g->header.count && row->width == g->header.width; k++) {
            has_value = has_value || is_log_value(wanted_cell(g, row, k));
        }
        if (has_value) {
            skip(&g->marked, row);
        }
        return g->last_width ? csv_each_row(row->source, row->source_size, g->titles_by, true,
                                            find_rival, &(struct comment){g, row->number})
                             : TUMBLE_OK;
    }
    if (is_in_words(g, row)) {
        TRY(screen_words(g, row, skips));
    }
    if (!*skips) {
        TRY(judge_rival(g, row));
    }
    if (!*skips && is_cut(g, row)) {
        *skips = true;
        skip(&g->cut, row);
    }
    if (!*skips && is_blanks(g->header.delimiter)) {
        TRY(screen_width(g, row));
    }
    g->last_width = *skips ? g->last_width : row->width;
    g->follows_titles = g->follows_titles && *skips;
    return TUMBLE_OK;
}

/* A time of day takes its day from a cell next to it, and then counts from the first row's day. */
static void add_day(struct tally *tally, const struct csv_row *row, int place, double *time) {
    enum { HALF_A_DAY = 12 * 3600 };
    for (int beside = place ? place - 1 : 1; beside <= place + 1; beside += 2) {
        const char *cell = csv_cell(row, beside);
        if (is_day(cell, (int)strlen(cell)) && read_date(cell, &tally->day) != NO_DATE) {
            tally->first_day = tally->has_day ? tally->first_day : tally->day;
            tally->has_day = true;
            break;
        }
    }
    *time += tally->day - tally->first_day;
    if (!tally->has_day && !tally->leap && tally->dates &&
        fabs(*time - tally->last_time) >= HALF_A_DAY) {
        tally->leap = row->number;
    }
    tally->last_time = *time;
}

static bool read_other(void *context, const struct csv_row *row, int k, double *value) {
    struct reading *g = context;
    struct tally *tally = &g->tallies[k];
    const enum date_form form = read_date(wanted_cell(g, row, k), value);
    if (form == TIME_OF_DAY) {
        add_day(tally, row, g->header.places[k], value);
    }
    if (form != NO_DATE) {
        tally->has_several_forms |= tally->dates++ > 0 && form != g->columns[k].form;
        g->columns[k].form = form;
        return true;
    }
    *value = NAN;
    tally->first_gap = tally->gaps++ ? tally->first_gap : row->number;
    return is_gap(wanted_cell(g, row, k));
}

static void restart(void *context) {
    struct reading *g = context;
    memset(g->tallies, 0, (size_t)g->header.count * sizeof *g->tallies);
    g->words = g->marked = g->cut = (struct skipped){0};
    g->follows_titles = true;
    g->last_width = 0;
    g->rival = (struct rival){0};
    g->doubtful_row = 0;
}

/* Where wide gaps part some titles, two words with one space between them may be a single title.
 * That matters if a wanted column comes after the first of them. */
static void find_split_title(struct reading *g, const struct csv_row *row) {
    int last_wanted = 0;
    for (int k = 0; k < g->header.count; k++) {
        last_wanted = g->header.places[k] > last_wanted ? g->header.places[k] : last_wanted;
    }
    bool has_wide_gap = false;
    int split = 0;
    const char *end = row->source + comment_mark(row->source);
    for (int i = 0; i < row->width; i++) {
        const char *start = strstr(end, csv_cell(row, i));
        if (!start) {
            return;
        }
        const bool is_narrow = start == end + 1 && *end == ' ';
        has_wide_gap |= i > 0 && !is_narrow && start > end && end + strspn(end, " \t") == start;
        split = !split && is_narrow && i > 0 && !strchr("])", end[-1]) ? i : split;
        end = start + strlen(csv_cell(row, i));
    }
    if (has_wide_gap && split && split <= last_wanted) {
        snprintf(g->split_title, sizeof g->split_title, "%.60s %.60s", csv_cell(row, split - 1),
                 csv_cell(row, split));
    }
}

static bool take_titles(void *context, const struct csv_row *row) {
    struct reading *g = context;
    for (int k = 0; row->number == g->header.row && k < g->header.count; k++) {
        g->columns[k].form = NO_DATE;
        snprintf(g->columns[k].title, sizeof g->columns[k].title, "%s", wanted_cell(g, row, k));
    }
    if (row->number == g->header.row && is_blanks(g->titles_by)) {
        find_split_title(g, row);
    }
    return row->number < g->header.row;
}

static void tell_of(const struct reading *g, const struct skipped *kind, const char *why,
                    struct text *warnings) {
    if (kind->count) {
        text_printf(warnings, "%s: skipped row %lld, '%s', which %s", g->name, kind->first,
                    kind->text, why);
        if (kind->count > 1) {
            text_printf(warnings, ", and %lld more like it", kind->count - 1);
        }
        text_add(warnings, "", 1);
    }
}

static void tell_of_headers(const struct reading *g, struct text *warnings) {
    if (*g->split_title) {
        text_printf(warnings,
                    "%s: '%s' in the header is read as two titles, though wider gaps part others; "
                    "put quotes round it if it is one, or a second space within if it is two%c",
                    g->name, g->split_title, '\0');
    }
    if (g->doubtful_row) {
        text_printf(warnings,
                    "%s: the comment in row %lld may be the header of other columns, and the rows "
                    "below it are read by the header in row %lld; split the file there if it is%c",
                    g->name, g->doubtful_row, g->header.row, '\0');
    }
}

static tumble_status check_columns(const struct reading *g, struct csv_table *table) {
    const long long rows = (long long)(table->rows.size / sizeof(long long));
    for (int k = 0; k < g->header.count; k++) {
        const struct tally *tally = &g->tallies[k];
        if (tally->gaps == rows) {
            return fail(TUMBLE_BAD_INPUT, "%s: the column '%.80s' has no value in any row", g->name,
                        g->wanted[k]);
        }
        if (tally->has_several_forms || (tally->dates && tally->dates + tally->gaps < rows)) {
            return fail(TUMBLE_BAD_INPUT, "%s: the column '%.80s' mixes %s; write all in one form",
                        g->name, g->wanted[k],
                        tally->has_several_forms ? "times with and without a day or a zone"
                                                 : "dates and numbers");
        }
        if (tally->gaps) {
            text_printf(&table->warnings,
                        "%s: skipped %lld empty or NaN cell%s of the %lld in the column '%.80s', "
                        "%s row %lld%c",
                        g->name, tally->gaps, tally->gaps > 1 ? "s" : "", rows, g->wanted[k],
                        tally->gaps > 1 ? "the first in" : "in", tally->first_gap, '\0');
        }
        if (tally->leap) {
            text_printf(&table->warnings,
                        "%s: the time of day in row %lld is 12 hours or more from the one before, "
                        "and is read as of the same day; if the log passes midnight, put the day "
                        "next to each time, as in 2024-05-01%c",
                        g->name, tally->leap, '\0');
        }
    }
    tell_of_headers(g, &table->warnings);
    tell_of(g, &g->words, "has units or other words and no values", &table->warnings);
    tell_of(g, &g->marked, "is marked as a comment", &table->warnings);
    tell_of(g, &g->cut, "is cut short", &table->warnings);
    return text_status(&table->warnings);
}

/* A quote in a comment opens no cell. */
static void unquote_comments(struct text *text) {
    for (char *line = text->data; line && line < text->data + text->size;) {
        const size_t left = text->size - (size_t)(line - text->data);
        char *newline = memchr(line, '\n', left);
        char *end = newline ? newline : line + left;
        const size_t mark = comment_mark(line);
        const bool is_label = line[mark] >= '0' && line[mark] <= '9';
        if (mark && !is_label) {
            int quotes = 0;
            for (const char *c = line; c < end; c++) {
                quotes += *c == '"';
            }
            /* Those of a header stand in pairs, of which the last ends the line. */
            for (char *c = line; c < end && (quotes % 2 || end[-1] != '"'); c++) {
                *c = (char)(*c == '"' ? ' ' : *c);
            }
        }
        line = end + 1;
    }
}

static tumble_status read_decoded(struct reading *g, struct csv_table *table) {
    TRY(find_log_header(g->text, g->name, g->wanted, &g->header, &g->titles_by));
    g->tallies = calloc((size_t)g->header.count, sizeof *g->tallies);
    if (!g->tallies) {
        return out_of_memory();
    }
    TRY(csv_each_row(text_string(g->text), g->text->size, g->titles_by, true, take_titles, g));
    const struct csv_dialect dialect = {g, restart, screen, read_other};
    tumble_status status = csv_values(g->text, g->name, g->wanted, &g->header, &dialect, table);
    if (status == TUMBLE_BAD_INPUT && table->values.size == 0 && g->marked.count > 0) {
        g->marks_are_labels = true;
        status = csv_values(g->text, g->name, g->wanted, &g->header, &dialect, table);
    }
    TRY(status);
    return check_columns(g, table);
}

tumble_status log_columns(const char *bytes, size_t size, const char *name,
                          const char *const *wanted, struct log_column *columns,
                          struct csv_table *table) {
    struct text text = {0};
    struct reading reading = {&text, name, wanted, .columns = columns};
    tumble_status status = decode_table(bytes, size, name, &text);
    if (status == TUMBLE_OK) {
        unquote_comments(&text);
        status = read_decoded(&reading, table);
    }
    free(reading.tallies);
    text_free(&text);
    return status;
}
