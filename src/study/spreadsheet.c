#include "study/spreadsheet.h"

#include <csv.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/unicode.h"
#include "study/limits.h"

enum { HEADER_ROWS = 100, NOWHERE = -1, TWICE = -2 };

struct sheet {
    const char *name;
    const char *const *wanted;
    int count;
    unsigned char delimiter;
    int places[MAX_KEYS];    /* of the wanted columns */
    int header_width;        /* 0 until the header is found */
    int best_found, missing; /* in the row that was most like a header */
    long long row;
    struct text cells;   /* of this row, each ending in a NUL */
    int width, filled;   /* cells, and up to the last that is not empty */
    char mark;           /* the decimal mark that a cell has shown beyond doubt */
    struct text *values; /* NULL while only the header is sought */
    tumble_status status;
};

static const char *cell_at(const struct sheet *s, int index) {
    const char *cell = text_string(&s->cells);
    for (int i = 0; i < index && i < s->width; i++) {
        cell += strlen(cell) + 1;
    }
    return index < s->width ? cell : "";
}

/* Trims spaces, no-break ones too. */
static void on_cell(void *bytes, size_t size, void *context) {
    struct sheet *s = context;
    const char *cell = size ? bytes : "";
    size = strnlen(cell, size);
    while (size && (*cell == ' ' || (size > 1 && strncmp(cell, "\u00a0", 2) == 0))) {
        size -= *cell == ' ' ? 1 : 2;
        cell += *cell == ' ' ? 1 : 2;
    }
    while (size &&
           (cell[size - 1] == ' ' || (size > 1 && strncmp(cell + size - 2, "\u00a0", 2) == 0))) {
        size -= cell[size - 1] == ' ' ? 1 : 2;
    }
    text_add(&s->cells, cell, size);
    text_add(&s->cells, "", 1);
    s->width++;
    s->filled = size ? s->width : s->filled;
}

/* A name in its own letter case wins over the others. */
static int place_of(const struct sheet *s, const char *name) {
    int places[2] = {NOWHERE, NOWHERE};
    const char *cell = text_string(&s->cells);
    for (int i = 0; i < s->width; i++, cell += strlen(cell) + 1) {
        if (strcasecmp(cell, name) == 0) {
            int *place = &places[strcmp(cell, name) != 0];
            *place = *place == NOWHERE ? i : TWICE;
        }
    }
    return places[places[0] == NOWHERE];
}

static void try_header(struct sheet *s) {
    int found = 0;
    int missing = 0;
    for (int k = 0; k < s->count; k++) {
        s->places[k] = place_of(s, s->wanted[k]);
        found += s->places[k] != NOWHERE;
        missing = s->places[k] == NOWHERE ? k : missing;
    }
    if (found > s->best_found) {
        s->best_found = found;
        s->missing = missing;
    }
    s->header_width = found == s->count ? s->width : 0;
}

/* Whether the digits are grouped in threes by this mark, as in 12,345. */
static bool is_grouped(const char *text, size_t size, char mark) {
    const size_t sign = *text == '-' || *text == '+';
    const size_t lead = strspn(text + sign, "0123456789");
    size_t at = sign + lead;
    while (at < size && text[at] == mark && strspn(text + at + 1, "0123456789") == 3) {
        at += 4;
    }
    return lead >= 1 && lead <= 3 && text[sign] != '0' && at == size && at > sign + lead;
}

/* Copies a cell with a plain minus, and without the spaces and apostrophes that group digits. */
static bool plain_cell(const char *cell, char *plain, size_t room) {
    size_t size = 0;
    while (*cell && size + 1 < room) {
        const size_t gap = *cell == ' ' || *cell == '\''     ? 1
                           : strncmp(cell, "\u00a0", 2) == 0 ? 2
                           : strncmp(cell, "\u202f", 3) == 0 ? 3
                                                             : 0;
        if (gap && size > 0 && strspn(cell + gap, "0123456789") == 3) {
            cell += gap;
        } else if (strncmp(cell, "\u2212", 3) == 0) {
            plain[size++] = '-';
            cell += 3;
        } else {
            plain[size++] = *cell++;
        }
    }
    plain[size] = '\0';
    return !*cell;
}

/* Returns what is wrong with the cell, or NULL. */
static const char *read_cell(struct sheet *s, const char *cell, double *value) {
    char plain[128];
    if (!*cell || !plain_cell(cell, plain, sizeof plain)) {
        return *cell ? "is not a number" : "is empty";
    }
    char *last = NULL;
    for (char *c = plain; *c; c++) {
        last = *c == ',' || *c == '.' ? c : last;
    }
    if (last) {
        const char mark = *last;
        const char other = mark == ',' ? '.' : ',';
        const bool doubtful = is_grouped(plain, strlen(plain), mark);
        if (doubtful && (s->mark == other || (!s->mark && mark == ',' && s->delimiter == ','))) {
            return "may have a thousands separator or a decimal mark; save numbers without "
                   "separators";
        }
        s->mark = (char)(doubtful ? s->mark : mark);
        const bool grouped = is_grouped(plain, (size_t)(last - plain), other);
        *last = '\1';
        char *to = plain;
        for (const char *c = plain; *c; c++) {
            if (!grouped || *c != other) {
                *to++ = (char)(*c == '\1' ? '.' : *c);
            }
        }
        *to = '\0';
    }
    const char *end = NULL;
    *value = read_number(plain, &end);
    return end == plain || *end || !isfinite(*value) || strpbrk(plain, "xX") ? "is not a number"
                                                                             : NULL;
}

static tumble_status read_row(struct sheet *s) {
    if (s->filled > s->header_width) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: row %lld has %d cells, and the header %d; decimal commas need semicolons "
                    "between the cells",
                    s->name, s->row, s->filled, s->header_width);
    }
    for (int k = 0; k < s->count; k++) {
        double value = 0;
        if (s->places[k] == TWICE) {
            return fail(TUMBLE_BAD_INPUT, "%s: two columns are called '%s'; rename one", s->name,
                        s->wanted[k]);
        }
        const char *cell = cell_at(s, s->places[k]);
        const char *flaw = read_cell(s, cell, &value);
        if (flaw) {
            return fail(TUMBLE_BAD_INPUT, "%s: row %lld, column %d (%s): the cell %s%.60s%s%s",
                        s->name, s->row, s->places[k] + 1, s->wanted[k], *cell ? "'" : "", cell,
                        *cell ? "' " : "", flaw);
        }
        text_add(s->values, &value, sizeof value);
    }
    return text_status(s->values);
}

static void on_row(int ending, void *context) {
    (void)ending;
    struct sheet *s = context;
    s->row++;
    s->status = s->status == TUMBLE_OK ? text_status(&s->cells) : s->status;
    if (s->status == TUMBLE_OK && s->filled > 0) {
        if (!s->header_width && s->row <= HEADER_ROWS) {
            try_header(s);
        } else if (s->header_width && s->values) {
            s->status = read_row(s);
        }
    }
    s->cells.size = 0;
    s->width = s->filled = 0;
}

static int is_space(unsigned char c) { return c == ' '; }

static void scan(struct sheet *s, const struct text *text) {
    enum { BLOCK = 1 << 16 };
    struct csv_parser parser;
    csv_init(&parser, CSV_REPALL_NL);
    csv_set_delim(&parser, s->delimiter);
    csv_set_space_func(&parser, is_space);
    size_t at = 0;
    for (; at < text->size && s->status == TUMBLE_OK &&
           (s->row < HEADER_ROWS || (s->header_width && s->values));
         at += BLOCK) {
        const size_t size = text->size - at < BLOCK ? text->size - at : BLOCK;
        if (csv_parse(&parser, text->data + at, size, on_cell, on_row, s) != size) {
            s->status = out_of_memory();
        }
    }
    if (at >= text->size) {
        csv_fini(&parser, on_cell, on_row, s);
    }
    csv_free(&parser);
    text_free(&s->cells);
}

/* The delimiter is the one that gives the widest header. With a single column it is the semicolon,
 * so that a comma can be a decimal mark. */
static tumble_status read_text(const struct text *text, const struct sheet *blank,
                               struct text *values) {
    struct sheet best = *blank;
    for (const char *delimiter = ";,\t|"; *delimiter; delimiter++) {
        struct sheet trial = *blank;
        trial.delimiter = (unsigned char)*delimiter;
        scan(&trial, text);
        if (trial.best_found > best.best_found || trial.header_width > best.header_width) {
            best = trial;
        }
    }
    if (!best.header_width) {
        return fail(TUMBLE_BAD_INPUT, "%s: no header row has the column '%.80s'", blank->name,
                    blank->wanted[best.missing]);
    }
    struct sheet sheet = *blank;
    sheet.delimiter = best.delimiter;
    sheet.values = values;
    scan(&sheet, text);
    TRY(sheet.status);
    return values->size
               ? TUMBLE_OK
               : fail(TUMBLE_BAD_INPUT, "%s: the table has a header, but no rows", blank->name);
}

tumble_status csv_columns(const char *bytes, size_t size, const char *name,
                          const char *const *wanted, struct text *values) {
    struct sheet blank = {.name = name, .wanted = wanted};
    while (wanted[blank.count]) {
        blank.count++;
    }
    if (size >= 4 &&
        (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "\xd0\xcf\x11\xe0", 4) == 0)) {
        return fail(TUMBLE_BAD_INPUT, "%s: this is a workbook; save its sheet as CSV", name);
    }
    struct text text = {0};
    tumble_status status = decode_text(bytes, size, name, &text);
    if (status == TUMBLE_OK) {
        status = read_text(&text, &blank, values);
    }
    text_free(&text);
    return status;
}
