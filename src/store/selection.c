#include "store/selection.h"

#include <string.h>

#include "base/names.h"

static tumble_status gather(struct cursor *cursor, int key, const char *wanted, const int *columns,
                            int count, struct text *rows) {
    for (;;) {
        TRY(cursor_next(cursor));
        if (!cursor->row) {
            return text_status(rows);
        }
        const char *label = key >= 0 ? table_label(cursor->table, key, cursor->row[key]) : NULL;
        struct selected_row row = {{0}};
        for (int i = 0; i < count; i++) {
            row.at[i] = cursor->row[columns[i]];
            row.labels[i] = table_label(cursor->table, columns[i], row.at[i]);
        }
        if (key < 0 || (label && strcmp(label, wanted) == 0)) {
            PACK(rows, row);
        }
    }
}

static tumble_status none_found(const tumble_result *result, enum table which, int key,
                                const char *wanted) {
    const char *known[65] = {0};
    for (int i = 0; key >= 0 && i < COUNT(known) - 1; i++) {
        known[i] = table_label(&result->tables[which], key, i);
    }
    return fail(TUMBLE_BAD_INPUT, "%s: the table %s has no rows for '%.80s'; %s", result->path,
                table_names[which], wanted ? wanted : "",
                suggest(known, wanted ? wanted : "").text);
}

tumble_status select_rows(const tumble_result *result, enum table which, const char *key,
                          const char *wanted, const char *const *columns,
                          struct selection *selection) {
    const struct stored_table *table = NULL;
    int indices[MOST_SELECTED];
    int count = 0;
    *selection = (struct selection){0};
    TRY(result_table(result, table_names[which], &table));
    for (; columns[count]; count++) {
        indices[count] = table_column(table, columns[count]);
        if (indices[count] < 0) {
            return fail(TUMBLE_BAD_INPUT, "%s: the table %s lacks the column %s", result->path,
                        table_names[which], columns[count]);
        }
    }
    const int key_index = key ? table_column(table, key) : -1;
    struct cursor cursor;
    struct text rows = {0};
    TRY(cursor_open(result, table, &cursor));
    tumble_status status = gather(&cursor, key_index, wanted, indices, count, &rows);
    cursor_close(&cursor);
    status = status == TUMBLE_OK && rows.size == 0 ? none_found(result, which, key_index, wanted)
                                                   : status;
    if (status != TUMBLE_OK) {
        text_free(&rows);
        return status;
    }
    *selection = (struct selection){(struct selected_row *)(void *)rows.data,
                                    rows.size / sizeof(struct selected_row)};
    return TUMBLE_OK;
}
