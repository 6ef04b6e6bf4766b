#include "study/log_header.h"

#include <string.h>

#include "study/cell_number.h"
#include "study/dates.h"

enum { LIKENESSES = 6 };

/* From 0 for the name itself, through the name with a mark or a unit, to LIKENESSES for another. */
static int likeness(const char *cell, const char *wanted) {
    const size_t length = strlen(wanted);
    const char *title = strcasecmp(cell, wanted) == 0 ? cell : cell + comment_mark(cell);
    if (strncasecmp(title, wanted, length) != 0) {
        return LIKENESSES;
    }
    const char *rest = title + length;
    const char *unit = rest + strspn(rest, " _\n");
    const bool has_unit = *unit && (strchr("[({", *unit) || (unit > rest && *unit == '/'));
    if (*rest && !has_unit) {
        return LIKENESSES;
    }
    return (has_unit ? 4 : title > cell ? 2 : 0) + (strncmp(title, wanted, length) != 0);
}

int place_in_log(const struct csv_row *row, const char *wanted) {
    int best = LIKENESSES;
    int place = NOWHERE;
    for (int i = 0; i < row->filled; i++) {
        const int found = likeness(csv_cell(row, i), wanted);
        place = found < best ? i : found == best && best < LIKENESSES ? TWICE : place;
        best = found < best ? found : best;
    }
    return place;
}

/* A comma at its end parts cells, and is no decimal mark. */
bool is_log_value(const char *cell) {
    return *cell && cell[strlen(cell) - 1] != ',' &&
           (read_cell_number(cell, 0, &(struct cell_number){0}) ||
            read_date(cell, &(double){0}) != NO_DATE);
}

/* How well the rows below bear a header out. */
enum support {
    NO_HEADER,
    NO_VALUES,
    SOME_ROWS, /* they are narrower, or it has empty titles */
    PARTED_OTHERWISE,
    WHOLE_ROWS
};

struct search {
    const char *const *wanted;
    struct csv_header header;
    char titles_by;
    bool is_aligned; /* by runs of tabs, so blanks may part its rows better */
    enum support support;
    int rows_tried;
    struct csv_header earlier; /* a comment above it that names every column too */
    long long rival;           /* the row of that one, if it fits as well and differs; or 0 */
};

/* Whether a row has values in two of the wanted columns, or in the only one. */
static bool bears_out(const struct csv_header *header, const struct csv_row *row) {
    int values = 0;
    for (int k = 0; k < header->count && values < 2; k++) {
        values += header->places[k] == TWICE || is_log_value(csv_cell(row, header->places[k]));
    }
    return row->filled <= header->width && values >= (header->count < 2 ? 1 : 2);
}

static bool has_value(const struct csv_header *header, const struct csv_row *row) {
    bool found = false;
    for (int k = 0; header->width && k < header->count && !found; k++) {
        found = header->places[k] >= 0 && is_log_value(csv_cell(row, header->places[k]));
    }
    return found && !comment_mark(row->source);
}

/* The rows below a header in a comment may have other delimiters than it. */
static bool is_all_numbers(const struct csv_row *row) {
    const char *first = csv_cell(row, 0);
    return row->width == 1 && strpbrk(first, "0123456789") &&
           strpbrk(first, " " TABLE_DELIMITERS) &&
           !first[strspn(first, "0123456789+-.eE " TABLE_DELIMITERS)] && !comment_mark(row->source);
}

/* Where two comments name every column, the header is the one that is as wide as the values. */
static void choose_among_comments(struct search *s, int width) {
    const size_t size = (size_t)s->header.count * sizeof *s->header.places;
    if (s->earlier.width == width && s->header.width != width) {
        s->header = s->earlier;
    } else if (s->earlier.width == width &&
               memcmp(s->earlier.places, s->header.places, size) != 0) {
        s->rival = s->earlier.row;
    }
}

static bool try_titles(void *context, const struct csv_row *row) {
    struct search *s = context;
    struct csv_header *header = &s->header;
    if (has_value(header, row) || has_value(&s->earlier, row)) {
        choose_among_comments(s, row->width);
        return false;
    }
    if (header->is_comment && is_all_numbers(row)) {
        return false;
    }
    int named = 0;
    while (named < header->count && place_in_log(row, s->wanted[named]) != NOWHERE) {
        named++;
    }
    /* A remark below the header may well name the columns, as "time in s, thrust in N" does. */
    const bool is_comment = comment_mark(row->source) > 0;
    if (named == header->count && !(header->width && is_comment && !header->is_comment)) {
        s->earlier = *header;
        s->earlier.width = is_comment ? header->width : 0;
        for (int k = 0; k < header->count; k++) {
            header->places[k] = place_in_log(row, s->wanted[k]);
        }
        header->row = row->number;
        header->width = row->width;
        header->is_comment = is_comment;
        s->is_aligned =
            header->delimiter == '\t' && memmem(row->source, row->source_size, "\t\t", 2);
    }
    return row->number < LOG_HEADER_ROWS;
}

static enum support support_of(const struct search *s, const struct csv_row *row) {
    const bool is_own = s->titles_by == s->header.delimiter;
    if (row->width >= s->header.width && !s->is_aligned) {
        return is_own ? WHOLE_ROWS : PARTED_OTHERWISE;
    }
    return is_own && !is_blanks(s->header.delimiter) ? SOME_ROWS : NO_VALUES;
}

static bool try_values(void *context, const struct csv_row *row) {
    struct search *s = context;
    if (row->number <= s->header.row) {
        return true;
    }
    if (!comment_mark(row->source) && bears_out(&s->header, row)) {
        const enum support found = support_of(s, row);
        s->support = found > s->support ? found : s->support;
    }
    return s->support <= SOME_ROWS && ++s->rows_tried < HEADER_ROWS;
}

/* Only a header in a comment may be parted otherwise than its rows, as numpy.savetxt leaves it. */
static tumble_status try_delimiter(const struct text *text, char delimiter, struct search *best) {
    struct search titled = {best->wanted, {delimiter, .count = best->header.count}, delimiter};
    TRY(csv_each_row(text_string(text), text->size, delimiter, true, try_titles, &titled));
    for (const char *other = LOG_DELIMITERS; titled.header.width && *other; other++) {
        if (*other != delimiter && !titled.header.is_comment) {
            continue;
        }
        struct search trial = titled;
        trial.header.delimiter = *other;
        trial.support = *other == delimiter ? NO_VALUES : NO_HEADER;
        TRY(csv_each_row(text_string(text), text->size, *other, true, try_values, &trial));
        const bool is_wider = trial.header.width > best->header.width && !is_blanks(delimiter);
        if ((*other == delimiter || trial.support == PARTED_OTHERWISE) &&
            (trial.support > best->support || (trial.support == best->support && is_wider))) {
            *best = trial;
        }
    }
    return TUMBLE_OK;
}

struct lack {
    const char *const *wanted;
    int most_named;
    const char *missing; /* in the row that names the most */
};

static bool find_lack(void *context, const struct csv_row *row) {
    struct lack *lack = context;
    const char *missing = NULL;
    int named = 0;
    for (const char *const *name = lack->wanted; *name; name++) {
        const bool found = place_in_log(row, *name) != NOWHERE;
        named += found;
        missing = found || missing ? missing : *name;
    }
    if (missing && named > lack->most_named) {
        *lack = (struct lack){lack->wanted, named, missing};
    }
    return row->number < LOG_HEADER_ROWS;
}

tumble_status find_log_header(const struct text *text, const char *name, const char *const *wanted,
                              struct csv_header *header, char *titles_by) {
    struct search best = {wanted};
    while (wanted[best.header.count]) {
        best.header.count++;
    }
    for (const char *delimiter = LOG_DELIMITERS; *delimiter; delimiter++) {
        TRY(try_delimiter(text, *delimiter, &best));
    }
    *header = best.header;
    *titles_by = best.titles_by;
    if (best.rival) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: the comments in rows %lld and %lld may each be the header; delete one, or "
                    "take the mark off the header",
                    name, best.rival, header->row);
    }
    if (header->width) {
        return check_named_once(header, name, wanted);
    }
    struct lack lack = {wanted, 0, wanted[0]};
    for (const char *delimiter = LOG_DELIMITERS; *delimiter; delimiter++) {
        TRY(csv_each_row(text_string(text), text->size, *delimiter, true, find_lack, &lack));
    }
    return refuse_missing_column(text, name, lack.missing, LOG_DELIMITERS);
}
