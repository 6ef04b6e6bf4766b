#include "study/csv_header.h"

#include <stdlib.h>
#include <string.h>

enum { NOWHERE = -1, TWICE = -2 };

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
    for (const char *delimiter = ";,\t|"; *delimiter; delimiter++) {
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
                   : fail(TUMBLE_BAD_INPUT, "%s: no header row has the column '%.80s'", name,
                          wanted[best.missing]);
    }
    for (int k = 0; k < count; k++) {
        if (header->places[k] == TWICE) {
            return fail(TUMBLE_BAD_INPUT, "%s: two columns are called '%s'; rename one", name,
                        wanted[k]);
        }
    }
    return TUMBLE_OK;
}
