#include "study/spreadsheet.h"

#include <math.h>
#include <string.h>

#include "base/unicode.h"
#include "study/cell_number.h"

typedef struct {
    char text[256];
} cell_name;

/* What the cells say of the point, or of the comma. */
struct mark {
    bool sure;          /* it is the decimal mark of a wanted cell */
    bool beside;        /* or of a cell in another column */
    cell_name doubtful; /* the first wanted cell in which it may separate thousands, or "" */
};

struct sheet {
    const char *name;
    const char *const *wanted;
    struct csv_header header;
    const struct csv_dialect *dialect; /* or NULL */
    char thousands;                    /* the mark that is known to separate them, or 0 */
    struct mark marks[2];
    const char *use;
    struct text *values, *numbers, *warnings;
    long long rows, last_row; /* with values: their count, and the number of the last */
    bool last_is_labelled;    /* as a sum */
    tumble_status status;
};

static struct mark *mark_of(struct sheet *s, char mark) { return &s->marks[mark == ',']; }

static cell_name name_cell(const struct sheet *s, const struct csv_row *row, int k) {
    const char *cell = csv_cell(row, s->header.places[k]);
    cell_name name;
    snprintf(name.text, sizeof name.text, "row %lld, column %d (%.80s): the cell%s%.60s%s",
             row->number, s->header.places[k] + 1, s->wanted[k], *cell ? " '" : "", cell,
             *cell ? "'" : "");
    return name;
}

static void end_warning(struct sheet *s) { text_add(s->warnings, "", 1); }

struct line_count {
    const struct csv_header *header;
    int whole; /* lines that have a number in every wanted column */
};

static bool count_whole_line(void *context, const struct csv_row *line) {
    struct line_count *count = context;
    bool whole = line->width >= count->header->width;
    for (int k = 0; whole && k < count->header->count; k++) {
        whole =
            read_cell_number(csv_cell(line, count->header->places[k]), 0, &(struct cell_number){0});
    }
    count->whole += whole;
    return true;
}

/* A cell of several lines may be a note, or rows between two stray quotes, such as ditto marks. */
static tumble_status check_quotes(const struct sheet *s, const struct csv_row *row) {
    struct line_count count = {&s->header, row->number == s->header.row};
    if (!csv_spans_lines(row)) {
        return TUMBLE_OK;
    }
    TRY(csv_each_row(row->source, row->source_size, s->header.delimiter, false, count_whole_line,
                     &count));
    return count.whole < 2 && csv_is_well_quoted(row, s->header.delimiter)
               ? TUMBLE_OK
               : refuse_quote(s->name, row->line);
}

/* Whether the cell is such a word, perhaps with a sign or further words after it. */
static bool names_a_sum(const char *cell) {
    static const char *const words[] = {"total",
                                        "totals",
                                        "grand total",
                                        "subtotal",
                                        "sum",
                                        "average",
                                        "mean",
                                        "summe",
                                        "gesamt",
                                        "ergebnis",
                                        "mittelwert",
                                        "somme",
                                        "moyenne",
                                        "suma",
                                        "totale",
                                        "totaal",
                                        "\u0418\u0442\u043e\u0433\u043e",
                                        "\u5408\u8a08",
                                        "\u5408\u8ba1",
                                        "\u603b\u8ba1"};
    for (int i = 0; (unsigned char)*cell > '9' && i < COUNT(words); i++) {
        const size_t length = strlen(words[i]);
        if (strncasecmp(cell, words[i], length) == 0 && strchr(" :.(", cell[length])) {
            return true;
        }
    }
    return false;
}

/* What the row's other cells tell: whether it is a sum, and of the decimal mark. */
static void look_beside(struct sheet *s, const struct csv_row *row) {
    const bool settled = s->marks[0].sure || s->marks[1].sure;
    const char *label = NULL;
    for (int i = 0; i < row->filled; i++) {
        const char *cell = csv_cell(row, i);
        struct cell_number number;
        label = !label && names_a_sum(cell) ? cell : label;
        if (!settled && strpbrk(cell, ".,") && read_cell_number(cell, 0, &number) &&
            !number.doubtful && number.mark != s->header.delimiter) {
            mark_of(s, number.mark)->beside = true;
        }
    }
    s->last_is_labelled = label != NULL;
    if (label && s->warnings->size < 1000) {
        text_printf(s->warnings,
                    "%s: row %lld is labelled '%.60s', and is %s; delete it if it is a "
                    "total of the others",
                    s->name, row->number, label, s->use);
        end_warning(s);
    }
}

static tumble_status refuse_cell(const struct sheet *s, const struct csv_row *row, int k) {
    const char *cell = csv_cell(row, s->header.places[k]);
    const bool is_like_date = s->dialect && *cell >= '0' && *cell <= '9' &&
                              (strpbrk(cell, ":/-") || strchr(cell, '.') != strrchr(cell, '.'));
    return fail(TUMBLE_BAD_INPUT, "%s: %s is %s%s", s->name, name_cell(s, row, k).text,
                *cell ? "not a number" : "empty",
                !csv_is_well_quoted(row, s->header.delimiter) ? "; the row has a stray quote"
                : is_like_date ? ", nor a time such as 2024-05-01T12:00:00 or 12:00:00"
                               : "");
}

static tumble_status read_row(struct sheet *s, const struct csv_row *row) {
    if (row->filled > s->header.width) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: row %lld has %d cells, and the header %d; decimal commas need semicolons "
                    "between the cells",
                    s->name, row->number, row->filled, s->header.width);
    }
    for (int k = 0; k < s->header.count; k++) {
        const char *cell = csv_cell(row, s->header.places[k]);
        struct cell_number number;
        if (!read_cell_number(cell, s->thousands, &number)) {
            number = (struct cell_number){0};
            if (!s->dialect ||
                !s->dialect->read_other(s->dialect->context, row, k, &number.value)) {
                return refuse_cell(s, row, k);
            }
        }
        struct mark *mark = mark_of(s, number.mark);
        mark->sure = mark->sure || (number.mark && !number.doubtful);
        if (number.doubtful && !*mark->doubtful.text) {
            mark->doubtful = name_cell(s, row, k);
        }
        PACK(s->values, number.value);
    }
    look_beside(s, row);
    s->rows++;
    s->last_row = row->number;
    PACK(s->numbers, s->last_row);
    TRY(text_status(s->numbers));
    return text_status(s->values);
}

static bool take_row(void *context, const struct csv_row *row) {
    struct sheet *s = context;
    s->status = row->number >= s->header.row ? check_quotes(s, row) : TUMBLE_OK;
    bool skips = row->number <= s->header.row || row->filled == 0;
    if (s->status == TUMBLE_OK && !skips && s->dialect) {
        s->status = s->dialect->screen(s->dialect->context, row, &skips);
    }
    if (s->status == TUMBLE_OK && !skips) {
        s->status = read_row(s, row);
    }
    return s->status == TUMBLE_OK;
}

static tumble_status read_rows(struct sheet *s, const struct text *text) {
    s->values->size = s->numbers->size = s->warnings->size = 0;
    s->rows = 0;
    if (s->dialect) {
        s->dialect->restart(s->dialect->context);
    }
    TRY(csv_each_row(text_string(text), text->size, s->header.delimiter, true, take_row, s));
    return s->status;
}

/* Once every row is read: whether the cells such as 1.200 have thousands, or a decimal mark. */
static tumble_status settle_mark(struct sheet *s, const struct text *text, char which) {
    const struct mark own = *mark_of(s, which);
    const struct mark other = *mark_of(s, other_mark(which));
    const char delimiter = s->header.delimiter;
    if (!*own.doubtful.text || s->thousands || (own.sure && !other.sure)) {
        return TUMBLE_OK;
    }
    const bool thousands = other.sure && !own.sure;
    if (!thousands &&
        (own.sure || *other.doubtful.text || which == delimiter || (other.beside && !own.beside))) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: %s may have a thousands separator or a decimal mark; save numbers without "
                    "separators",
                    s->name, own.doubtful.text);
    }
    if (thousands) {
        s->thousands = which;
        TRY(read_rows(s, text));
    }
    /* Semicolons between cells are the sign of decimal commas. */
    const bool usual = (which == ',') == (delimiter == ';' && s->header.width > 1);
    if (thousands || !(usual || own.beside)) {
        text_printf(s->warnings, "%s: %s and its like are read with %s", s->name, own.doubtful.text,
                    thousands
                        ? "a thousands separator, since other cells have the other decimal mark"
                        : "a decimal mark; if it separates thousands, save numbers without it");
        end_warning(s);
    }
    return TUMBLE_OK;
}

/* A row of sums need not say so. In a very small table that may be chance, as with 1, 2, 3. */
static void look_for_sums(struct sheet *s) {
    const double *values = (const double *)(const void *)s->values->data;
    const int count = s->header.count;
    bool sums = s->rows > 2 && s->rows * count > 4 && !s->last_is_labelled;
    bool zeros = true;
    for (int k = 0; sums && k < count; k++) {
        const double last = values[(s->rows - 1) * count + k];
        double sum = 0;
        for (long long row = 0; row < s->rows - 1; row++) {
            sum += values[row * count + k];
        }
        sums = fabs(sum - last) <= 1e-9 * fabs(last);
        zeros = zeros && last == 0;
    }
    if (sums && !zeros) {
        text_printf(
            s->warnings,
            "%s: row %lld is the total of the rows above it, and is %s; delete it if it is none",
            s->name, s->last_row, s->use);
        end_warning(s);
    }
}

tumble_status csv_values(const struct text *text, const char *name, const char *const *wanted,
                         const struct csv_header *header, const struct csv_dialect *dialect,
                         struct csv_table *table) {
    struct sheet sheet = {name,
                          wanted,
                          *header,
                          dialect,
                          .use = table->use,
                          .values = &table->values,
                          .numbers = &table->rows,
                          .warnings = &table->warnings};
    TRY(read_rows(&sheet, text));
    if (sheet.rows == 0) {
        return fail(TUMBLE_BAD_INPUT, "%s: the table has a header, but no rows", name);
    }
    TRY(settle_mark(&sheet, text, '.'));
    TRY(settle_mark(&sheet, text, ','));
    look_for_sums(&sheet);
    return text_status(sheet.warnings);
}

tumble_status decode_table(const char *bytes, size_t size, const char *name, struct text *text) {
    if (size >= 4 &&
        (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "\xd0\xcf\x11\xe0", 4) == 0)) {
        return fail(TUMBLE_BAD_INPUT, "%s: this is a workbook; save its sheet as CSV", name);
    }
    return decode_text(bytes, size, name, text);
}

tumble_status csv_columns(const char *bytes, size_t size, const char *name,
                          const char *const *wanted, struct csv_table *table) {
    struct text text = {0};
    struct csv_header header;
    tumble_status status = decode_table(bytes, size, name, &text);
    status = status == TUMBLE_OK ? find_header(&text, name, wanted, &header) : status;
    status = status == TUMBLE_OK ? csv_values(&text, name, wanted, &header, NULL, table) : status;
    text_free(&text);
    return status;
}

void csv_table_free(struct csv_table *table) {
    text_free(&table->values);
    text_free(&table->rows);
    text_free(&table->warnings);
}
