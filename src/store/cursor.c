#include <stdlib.h>

#include "store/result.h"

tumble_status cursor_open(const tumble_result *result, const struct stored_table *table,
                          struct cursor *cursor) {
    *cursor = (struct cursor){
        .result = result, .table = table, .room = (table->width < 256 ? 1024 : 64) + 8};
    cursor->buffer =
        malloc((size_t)table->width * (size_t)(cursor->room + 1) * sizeof *cursor->buffer + 1);
    return cursor->buffer ? TUMBLE_OK : out_of_memory();
}

tumble_status cursor_next(struct cursor *cursor) {
    const struct stored_table *table = cursor->table;
    const int count = cursor->chosen_count ? cursor->chosen_count : table->width;
    cursor->row = NULL;
    if (cursor->next >= table->rows) {
        return TUMBLE_OK;
    }
    if (cursor->next >= cursor->first + cursor->held) {
        cursor->first = cursor->next;
        cursor->held =
            table->rows - cursor->first < cursor->room ? table->rows - cursor->first : cursor->room;
        for (int i = 0; i < count; i++) {
            const int c = cursor->chosen_count ? cursor->chosen[i] : i;
            TRY(result_read(cursor->result, table, c, cursor->first, cursor->held,
                            cursor->buffer + c * cursor->room));
        }
    }
    cursor->row = cursor->buffer + table->width * cursor->room;
    for (int i = 0; i < count; i++) {
        const int c = cursor->chosen_count ? cursor->chosen[i] : i;
        cursor->row[c] = cursor->buffer[(int64_t)c * cursor->room + (cursor->next - cursor->first)];
    }
    cursor->next++;
    return TUMBLE_OK;
}

void cursor_close(struct cursor *cursor) {
    free(cursor->buffer);
    *cursor = (struct cursor){0};
}
