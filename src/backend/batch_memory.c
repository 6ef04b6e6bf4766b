#include "backend/backend.h"

#include <string.h>

static void *carve(uintptr_t block, size_t *used, size_t size) {
    enum { ALIGNMENT = 256 };
    const uintptr_t at = block + *used;
    *used += (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    return (void *)at; // NOLINT(performance-no-int-to-ptr): a device's address is an integer
}

size_t batch_lay_out(const struct plan *plan, uintptr_t block, struct batch *batch) {
    const size_t members = (size_t)batch->capacity;
    const size_t row = members * number_size(plan);
    const size_t slots = (size_t)batch->slots;
    const size_t records = row * (size_t)plan->record_rows;
    size_t used = 0;
    batch->parameters = carve(block, &used, row * (size_t)plan->parameters);
    batch->state = carve(block, &used, row * (size_t)plan->state_rows);
    batch->step = carve(block, &used, members * sizeof *batch->step);
    batch->status = carve(block, &used, members * sizeof *batch->status);
    batch->queued = carve(block, &used, members * sizeof *batch->queued);
    batch->sample = carve(block, &used, records);
    batch->stops = carve(block, &used, plan->stops ? records : 0);
    batch->crossings = carve(block, &used, slots * records);
    batch->crossing_step = carve(block, &used, slots * members * sizeof *batch->crossing_step);
    return used;
}

void batch_put(const struct plan *plan, void *array, int rows, int member, const double *values) {
    long long at = TILED(rows, member);
    for (int row = 0; row < rows; row++, at += TILE) {
        if (plan->single) {
            ((float *)array)[at] = (float)values[row];
        } else {
            ((double *)array)[at] = values[row];
        }
    }
}

void batch_get(const struct plan *plan, const void *array, int rows, int member, int first_row,
               int count, double *values) {
    const long long at = TILED(rows, member) + (long long)first_row * TILE;
    if (plan->single) {
        for (long long i = 0; i < count; i++) {
            values[i] = (double)((const float *)array)[at + i * TILE];
        }
    } else {
        for (long long i = 0; i < count; i++) {
            values[i] = ((const double *)array)[at + i * TILE];
        }
    }
}

void batch_move(const struct plan *plan, struct batch *batch, int from, int to) {
    void *const arrays[] = {batch->parameters, batch->state};
    const int rows[] = {plan->parameters, plan->state_rows};
    for (int a = 0; a < COUNT(arrays); a++) {
        for (long long at = 0; at < (long long)rows[a] * TILE; at += TILE) {
            char *bytes = arrays[a];
            const long long size = (long long)number_size(plan);
            memmove(bytes + (TILED(rows[a], to) + at) * size,
                    bytes + (TILED(rows[a], from) + at) * size, (size_t)size);
        }
    }
    batch->step[to] = batch->step[from];
    batch->status[to] = batch->status[from];
}
