#include <stdlib.h>

#include "store/result.h"

enum { HELD_ROWS = 1024 + 8 };

tumble_status cursor_open(const tumble_result *result, const struct stored_table *table,
                          struct cursor *cursor) {
    *cursor = (struct cursor){.result = result, .table = table};
    cursor->buffer = malloc((size_t)table->width * (HELD_ROWS + 1) * sizeof *cursor->buffer);
    return cursor->buffer ? TUMBLE_OK : out_of_memory();
}

tumble_status cursor_next(struct cursor *cursor) {
    const struct stored_table *table = cursor->table;
    cursor->row = NULL;
    if (cursor->next >= table->rows) {
        return TUMBLE_OK;
    }
    if (cursor->next >= cursor->first + cursor->held) {
        cursor->first = cursor->next;
        cursor->held =
            table->rows - cursor->first < HELD_ROWS ? table->rows - cursor->first : HELD_ROWS;
        for (int c = 0; c < table->width; c++) {
            TRY(result_read(cursor->result, table, c, cursor->first, cursor->held,
                            cursor->buffer + (size_t)c * HELD_ROWS));
        }
    }
    cursor->row = cursor->buffer + (size_t)table->width * HELD_ROWS;
    for (int c = 0; c < table->width; c++) {
        cursor->row[c] = cursor->buffer[(int64_t)c * HELD_ROWS + (cursor->next - cursor->first)];
    }
    cursor->next++;
    return TUMBLE_OK;
}

void cursor_close(struct cursor *cursor) {
    free(cursor->buffer);
    *cursor = (struct cursor){0};
}
