#include "study/csv_rows.h"

#include <csv.h>
#include <string.h>

#include "study/dates.h"

struct scan {
    struct csv_row row;
    const char *fed; /* the end of the lines that the parser has had */
    long long lines;
    csv_visitor *visit;
    void *context;
    bool going;
};

const char *csv_cell(const struct csv_row *row, int index) {
    size_t start = 0;
    if (index >= row->width) {
        return "";
    }
    memcpy(&start, row->starts.data + (size_t)index * sizeof start, sizeof start);
    return row->cells.data + start;
}

/* Such as #N/A and #DIV/0!, which a spreadsheet leaves in a cell. */
static bool is_error_value(const char *mark) {
    const char after = mark[1 + strspn(mark + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0")];
    return *mark == '#' &&
           (strncmp(mark, "#N/A", 4) == 0 || ((after == '!' || after == '?') && mark[1] != after));
}

size_t comment_mark(const char *text) {
    const char *mark = text;
    while (*mark == ' ') {
        mark++;
    }
    if ((*mark != '#' && *mark != '%' && strncmp(mark, "//", 2) != 0) || is_error_value(mark)) {
        return 0;
    }
    mark += strspn(mark, "#%/");
    return (size_t)(mark - text) + strspn(mark, " \t");
}

/* Trims spaces, no-break ones too. */
static void on_cell(void *bytes, size_t size, void *context) {
    struct csv_row *row = &((struct scan *)context)->row;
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
    text_add(&row->starts, &(size_t){row->cells.size}, sizeof(size_t));
    text_add(&row->cells, cell, size);
    text_add(&row->cells, "", 1);
    row->width++;
    row->filled = size ? row->width : row->filled;
}

static bool lacks_memory(const struct csv_row *row) {
    return row->cells.failed || row->starts.failed;
}

static void on_row(int ending, void *context) {
    struct scan *s = context;
    struct csv_row *row = &s->row;
    (void)ending;
    row->source_size = (size_t)(s->fed - row->source);
    s->going = s->going && !lacks_memory(row) && s->visit(s->context, row);
    row->number++;
    row->line = s->lines + 1;
    row->source = s->fed;
    row->cells.size = row->starts.size = 0;
    row->width = row->filled = 0;
}

static const char *after_blanks(const char *at, const char *end) {
    while (at < end && (*at == ' ' || *at == '\t')) {
        at++;
    }
    return at;
}

/* Blanks within brackets end no word. */
static const char *after_word(const char *at, const char *end) {
    for (; at < end && *at != ' ' && *at != '\t'; at++) {
        const int closer = *at == '[' ? ']' : *at == '(' ? ')' : 0;
        enum { LONGEST_UNIT = 40 };
        const size_t reach = end - at < LONGEST_UNIT ? (size_t)(end - at) : LONGEST_UNIT;
        const char *closed = closer ? memchr(at, closer, reach) : NULL;
        at = closed ? closed : at;
    }
    return at;
}

/* Whether the word at `next` belongs to the cell from `start` to `stop`. */
static bool goes_on(const char *start, const char *stop, const char *next, char delimiter) {
    const bool is_title = (*start < '0' || *start > '9') && stop[-1] != ']' && stop[-1] != ')';
    return (is_title && (*next == '[' || *next == '(')) ||
           (delimiter == *BLANKS_OUTSIDE_DATES && is_day(start, (int)(stop - start)));
}

/* One line, without its newline. libcsv has no runs of delimiters. A # after a cell ends the row.
 */
static void split_at_blanks(struct scan *s, const char *line, const char *end, char delimiter) {
    const char *at = after_blanks(line + comment_mark(line), end);
    while (at < end && !(s->row.width && *at == '#' && !is_error_value(at))) {
        const char *quote = *at == '"' ? memchr(at + 1, '"', (size_t)(end - at - 1)) : NULL;
        const char *start = quote ? at + 1 : at;
        const char *stop = quote ? quote : after_word(at, end);
        at = after_blanks(stop + (quote != NULL), end);
        if (!quote && at < end && goes_on(start, stop, at, delimiter)) {
            stop = after_word(at, end);
            at = after_blanks(stop, end);
        }
        on_cell((char *)start, (size_t)(stop - start), s);
    }
    on_row('\n', s);
}

static int is_space(unsigned char c) { return c == ' '; }

static struct csv_parser parser_for(char delimiter, unsigned char options) {
    struct csv_parser parser;
    csv_init(&parser, options);
    csv_set_delim(&parser, (unsigned char)delimiter);
    csv_set_space_func(&parser, is_space);
    return parser;
}

tumble_status csv_each_row(const char *text, size_t size, char delimiter, bool quotes,
                           csv_visitor *visit, void *context) {
    struct scan s = {{1, 1, text}, text, 0, visit, context, true};
    struct csv_parser parser = parser_for(delimiter, CSV_REPALL_NL);
    csv_set_quote(&parser, quotes ? '"' : 0xff); /* no UTF-8 has that byte */
    bool parsed = true;
    while (s.going && parsed && s.fed < text + size) {
        const char *line = s.fed;
        const char *newline = memchr(line, '\n', (size_t)(text + size - line));
        s.fed = newline ? newline + 1 : text + size;
        s.lines++;
        const size_t length = (size_t)(s.fed - line);
        if (is_blanks(delimiter)) {
            split_at_blanks(&s, line, newline ? newline : s.fed, delimiter);
        } else {
            parsed = csv_parse(&parser, line, length, on_cell, on_row, &s) == length;
        }
    }
    if (s.going && parsed) {
        csv_fini(&parser, on_cell, on_row, &s);
    }
    parsed = parsed && !lacks_memory(&s.row);
    csv_free(&parser);
    text_free(&s.row.cells);
    text_free(&s.row.starts);
    return parsed ? TUMBLE_OK : out_of_memory();
}

bool csv_spans_lines(const struct csv_row *row) {
    size_t size = row->source_size;
    while (size > 0 && (row->source[size - 1] == '\n' || row->source[size - 1] == ' ')) {
        size--;
    }
    return memchr(row->source, '\n', size) != NULL;
}

bool csv_is_well_quoted(const struct csv_row *row, char delimiter) {
    if (is_blanks(delimiter)) {
        return true;
    }
    struct csv_parser parser = parser_for(delimiter, CSV_STRICT | CSV_STRICT_FINI);
    const bool well =
        csv_parse(&parser, row->source, row->source_size, NULL, NULL, NULL) == row->source_size &&
        csv_fini(&parser, NULL, NULL, NULL) == 0;
    csv_free(&parser);
    return well;
}
