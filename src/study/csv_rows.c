#include "study/csv_rows.h"

#include <csv.h>
#include <string.h>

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
        parsed = csv_parse(&parser, line, length, on_cell, on_row, &s) == length;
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
    struct csv_parser parser = parser_for(delimiter, CSV_STRICT | CSV_STRICT_FINI);
    const bool well =
        csv_parse(&parser, row->source, row->source_size, NULL, NULL, NULL) == row->source_size &&
        csv_fini(&parser, NULL, NULL, NULL) == 0;
    csv_free(&parser);
    return well;
}
