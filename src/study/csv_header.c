#include "study/csv_header.h"

#include <stdlib.h>
#include <string.h>

struct search {
    const char *const *wanted;
    struct csv_header header; /* its width is 0 until it is found */
    int best_found, missing;  /* in the row that was most like a header */
    long long stray_quote;    /* the first line that has one, or 0 */
    bool lacks_memory;
};

struct title {
    const char *text;
    int place;
};

static int by_text(const void *a, const void *b) {
    return strcasecmp(((const struct title *)a)->text, ((const struct title *)b)->text);
}

/* Among sorted titles. One in the name's own letter case wins over the others. */
static int place_of(const struct title *titles, int count, const char *name) {
    const struct title key = {name};
    const struct title *title = bsearch(&key, titles, (size_t)count, sizeof key, by_text);
    int places[2] = {NOWHERE, NOWHERE};
    while (title && title > titles && by_text(title - 1, &key) == 0) {
        title--;
    }
    for (; title && title < titles + count && by_text(title, &key) == 0; title++) {
        int *place = &places[strcmp(title->text, name) != 0];
        *place = *place == NOWHERE ? title->place : TWICE;
    }
    return places[places[0] == NOWHERE];
}

static bool try_row(void *context, const struct csv_row *row) {
    struct search *s = context;
    struct csv_header *header = &s->header;
    struct title *titles = calloc((size_t)row->width + 1, sizeof *titles);
    if (!titles) {
        s->lacks_memory = true;
        return false;
    }
    for (int i = 0; i < row->filled; i++) {
        titles[i] = (struct title){csv_cell(row, i), i};
    }
    qsort(titles, (size_t)row->filled, sizeof *titles, by_text);
    int found = 0;
    int missing = 0;
    for (int k = 0; k < header->count; k++) {
        header->places[k] = place_of(titles, row->filled, s->wanted[k]);
        found += header->places[k] != NOWHERE;
        missing = header->places[k] == NOWHERE ? k : missing;
    }
    free(titles);
    if (found > s->best_found) {
        s->best_found = found;
        s->missing = missing;
    }
    if (!s->stray_quote && csv_spans_lines(row) && !csv_is_well_quoted(row, header->delimiter)) {
        s->stray_quote = row->line;
    }
    header->row = row->number;
    header->width = found == header->count ? row->width : 0;
    return !header->width && row->number < HEADER_ROWS;
}

tumble_status refuse_quote(const char *name, long long line) {
    return fail(TUMBLE_BAD_INPUT,
                "%s: line %lld: a quote opens a cell that takes in the lines after it; remove that "
                "quote, or put the whole cell in quotes and double those within it",
                name, line);
}

tumble_status check_named_once(const struct csv_header *header, const char *name,
                               const char *const *wanted) {
    for (int k = 0; k < header->count; k++) {
        if (header->places[k] == TWICE) {
            return fail(TUMBLE_BAD_INPUT,
                        "%s: two columns are called '%s'; give its whole title, or rename one",
                        name, wanted[k]);
        }
    }
    return TUMBLE_OK;
}

/* The likely header is the first of the rows of words that stand above values, and are as wide. */
struct guess {
    char titles[1024];
    int width;
    bool is_comment, is_above_values;
};

static void list_titles(struct guess *guess, const struct csv_row *row) {
    enum { ROOM = sizeof guess->titles - 100 };
    size_t used = strlen(guess->titles);
    for (int i = 0; i < row->filled && used < ROOM; i++) {
        const char *cell = csv_cell(row, i);
        used += (size_t)snprintf(guess->titles + used, sizeof guess->titles - used, "%s'%.60s'",
                                 i      ? ", "
                                 : used ? "; or else "
                                        : "",
                                 cell + (i ? 0 : comment_mark(cell)));
        if (used >= ROOM && i + 1 < row->filled) {
            snprintf(guess->titles + used, sizeof guess->titles - used, " and %d more",
                     row->filled - i - 1);
        }
    }
}

static bool guess_header(void *context, const struct csv_row *row) {
    struct guess *guess = context;
    const bool is_comment = comment_mark(row->source) > 0;
    int figures = 0;
    for (int i = 0; i < row->filled; i++) {
        const char *cell = csv_cell(row, i);
        const char first = cell[strspn(cell, "+-.")];
        figures += first >= '0' && first <= '9';
    }
    if (!is_comment && (figures > 1 || 2 * figures > row->filled)) {
        guess->is_above_values = row->width == guess->width;
        return false;
    }
    if (!row->filled || (is_comment && guess->width > 1 && !guess->is_comment)) {
        return row->number < LOG_HEADER_ROWS;
    }
    if (is_comment || row->width != guess->width) {
        *guess = (struct guess){.width = row->width, .is_comment = true};
    }
    /* A row below a comment of its width may have the titles, or only their units. */
    if (guess->is_comment) {
        list_titles(guess, row);
    }
    guess->is_comment = is_comment;
    return row->number < LOG_HEADER_ROWS;
}

tumble_status refuse_missing_column(const struct text *text, const char *name, const char *column,
                                    const char *delimiters) {
    struct guess best = {""};
    for (; *delimiters; delimiters++) {
        struct guess guess = {""};
        TRY(csv_each_row(text_string(text), text->size, *delimiters, true, guess_header, &guess));
        guess.is_above_values = guess.is_above_values && guess.width > 1;
        if (guess.is_above_values != best.is_above_values
                ? guess.is_above_values
                : guess.width > best.width && (!is_blanks(*delimiters) || best.width < 2)) {
            best = guess;
        }
    }
    return fail(TUMBLE_BAD_INPUT, "%s: no header row has the column '%.80s'; %s%s", name, column,
                best.width ? "the columns found are " : "add a first line that names the columns",
                best.titles);
}

/* The delimiter is the one that gives the widest header. With a single column it is the semicolon,
 * so that a comma can be a decimal mark. */
tumble_status find_header(const struct text *text, const char *name, const char *const *wanted,
                          struct csv_header *header) {
    struct search best = {.best_found = -1};
    bool every_trial_strays = true;
    int count = 0;
    while (wanted[count]) {
        count++;
    }
    for (const char *delimiter = TABLE_DELIMITERS; *delimiter; delimiter++) {
        struct search trial = {wanted, {*delimiter, .count = count}};
        TRY(csv_each_row(text_string(text), text->size, *delimiter, true, try_row, &trial));
        if (trial.lacks_memory) {
            return out_of_memory();
        }
        every_trial_strays = every_trial_strays && trial.stray_quote;
        if (trial.best_found > best.best_found || trial.header.width > best.header.width) {
            best = trial;
        }
    }
    *header = best.header;
    if (!header->width) {
        return best.stray_quote && (every_trial_strays || best.best_found > 0)
                   ? refuse_quote(name, best.stray_quote)
                   : refuse_missing_column(text, name, wanted[best.missing], TABLE_DELIMITERS);
    }
    return check_named_once(header, name, wanted);
}
