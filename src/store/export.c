/* A table as CSV. */
#include <errno.h>
#include <string.h>

#include "base/locale.h"
#include "base/number.h"
#include "store/result.h"

/* A name stays text: it is quoted where it must be, and never starts a spreadsheet's formula. */
static void put_name(const char *name, FILE *out) {
    const bool formula = *name && strchr("=+-@\t\r", *name);
    if (!formula && !strpbrk(name, ",\"\r\n")) {
        fputs(name, out);
        return;
    }
    fputs(formula ? "\"'" : "\"", out);
    for (; *name; name++) {
        if (*name == '"') {
            fputc('"', out);
        }
        fputc(*name, out);
    }
    fputc('"', out);
}

static tumble_status put_rows(struct cursor *cursor, FILE *out) {
    const int width = cursor->table->width;
    for (;;) {
        TRY(cursor_next(cursor));
        if (!cursor->row || ferror(out)) {
            return TUMBLE_OK;
        }
        for (int c = 0; c < width; c++) {
            const double value = cursor->row[c];
            const char *label = table_label(cursor->table, c, value);
            if (label) {
                put_name(label, out);
            } else {
                fputs(exact_text(value).text, out);
            }
            fputc(c + 1 < width ? ',' : '\n', out);
        }
    }
}

tumble_status tumble_result_export(const tumble_result *result, const char *name, FILE *out) {
    IN_C_LOCALE;
    const struct stored_table *table = NULL;
    struct cursor cursor;
    TRY(result_table(result, name, &table));
    TRY(cursor_open(result, table, &cursor));
    for (int c = 0; c < table->width; c++) {
        put_name(table->names[c], out);
        fputc(c + 1 < table->width ? ',' : '\n', out);
    }
    const tumble_status status = put_rows(&cursor, out);
    cursor_close(&cursor);
    if (status == TUMBLE_OK && (fflush(out) != 0 || ferror(out))) {
        return fail(TUMBLE_FAILED, "cannot write the table: %s", strerror(errno));
    }
    return status;
}
