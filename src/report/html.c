#include "report/html.h"

#include <math.h>
#include <string.h>

#include "base/names.h"
#include "base/number.h"
#include "base/unicode.h"

enum { MOST_ROWS = 300 };

void html_text(struct text *page, const char *text) {
    struct text valid = {0};
    add_valid_utf8(&valid, text);
    for (const char *c = text_string(&valid); *c; c++) {
        if (strchr("<>&\"'", *c)) {
            text_printf(page, "&#%d;", *c);
        } else {
            text_add(page, c, 1);
        }
    }
    page->failed = page->failed || valid.failed;
    text_free(&valid);
}

void html_element(struct text *page, const char *tag, const char *text) {
    text_printf(page, "<%s>", tag);
    html_text(page, text);
    text_printf(page, "</%s>", tag);
}

void html_with_class(struct text *page, const char *tag, const char *class, const char *text) {
    text_printf(page, "<%s class=%s>", tag, class);
    html_text(page, text);
    text_printf(page, "</%s>", tag);
}

void html_picture(struct text *page, const struct text *png, const char *description) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    text_printf(page, "<img alt=\"");
    html_text(page, description);
    text_printf(page, "\" src=\"data:image/png;base64,");
    for (size_t at = 0; at < png->size; at += 3) {
        unsigned char bytes[3] = {0};
        const size_t count = png->size - at < 3 ? png->size - at : 3;
        memcpy(bytes, png->data + at, count);
        const unsigned group = (unsigned)(bytes[0] << 16 | bytes[1] << 8 | bytes[2]);
        for (size_t i = 0; i < 4; i++) {
            text_add(page, i <= count ? &digits[group >> (18 - 6 * i) & 63] : "=", 1);
        }
    }
    text_printf(page, "\">\n");
}

void html_number(struct text *page, double value, double spread, const char *title) {
    text_printf(page, "<td class=n%s%s>%s</td>", title ? " title=" : "", title ? title : "",
                isnan(value) ? "&ndash;" : spread_text(value, spread).text);
}

void html_facts(struct text *page, const tumble_facts *facts, const char *group) {
    text_printf(page, "<table>");
    for (const struct fact *fact = facts->items; fact < facts->items + facts->count; fact++) {
        if (strcmp(fact->group, group) == 0 && !strchr(fact->value, '\n')) {
            text_printf(page, "<tr>");
            html_element(page, "th", fact->key);
            if (fact->kind == FACT_REAL) {
                text_printf(page, "<td>%.4g</td>", read_number(fact->value, NULL));
            } else {
                html_element(page, "td", fact->value);
            }
            text_printf(page, "</tr>\n");
        }
    }
    text_printf(page, "</table>\n");
}

/* What the digits of a cell must show: its row's deviation, or that a probability is not 1. */
static double spread_for(const struct cursor *cursor, const char *name, double value) {
    const bool is_time = strncmp(name, "t_", 2) == 0;
    const int std = table_column(cursor->table, is_time ? "t_std" : "std");
    if (find_name(NAMES("probability", "low", "high"), name) >= 0) {
        return 1 - value;
    }
    return std >= 0 && (is_time ||
                        find_name(NAMES("mean", "min", "q05", "q50", "q95", "max"), name) >= 0)
               ? cursor->row[std]
               : 0;
}

static tumble_status add_rows(struct text *page, struct cursor *cursor,
                              const char *const *columns) {
    const struct stored_table *table = cursor->table;
    for (int shown = 0; shown < MOST_ROWS; shown++) {
        TRY(cursor_next(cursor));
        if (!cursor->row) {
            break;
        }
        text_printf(page, "<tr>");
        for (const char *const *name = columns; *name; name++) {
            const int c = table_column(table, *name);
            const char *label = c >= 0 ? table_label(table, c, cursor->row[c]) : "";
            if (label) {
                text_printf(page, "<td title=%s>", *name);
                html_text(page, label);
                text_printf(page, "</td>");
            } else {
                html_number(page, cursor->row[c], spread_for(cursor, *name, cursor->row[c]), *name);
            }
        }
        text_printf(page, "</tr>\n");
    }
    return TUMBLE_OK;
}

tumble_status html_sheet(struct text *page, const tumble_result *result, enum table which,
                         const char *const *columns, int64_t first) {
    const struct stored_table *table = &result->tables[which];
    struct cursor cursor;
    if (table->rows == 0) {
        return TUMBLE_OK;
    }
    TRY(cursor_open(result, table, &cursor));
    cursor.next = first;
    text_printf(page, "<table class=sheet><tr>");
    for (const char *const *name = columns; *name; name++) {
        html_element(page, "th", *name);
    }
    text_printf(page, "</tr>\n");
    const tumble_status status = add_rows(page, &cursor, columns);
    text_printf(page, "</table>\n");
    if (cursor.next < table->rows) {
        text_printf(page, "<p><code>tumble export RESULT %s</code> has %lld more rows.</p>\n",
                    table_names[which], (long long)(table->rows - cursor.next));
    }
    cursor_close(&cursor);
    return status;
}
