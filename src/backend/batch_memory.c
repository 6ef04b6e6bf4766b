#include "backend/backend.h"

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
    size_t used = 0;
    batch->parameters = carve(block, &used, row * (size_t)plan->parameters);
    batch->state = carve(block, &used, row * STATE_ROWS);
    batch->step = carve(block, &used, members * sizeof *batch->step);
    batch->status = carve(block, &used, members * sizeof *batch->status);
    batch->queued = carve(block, &used, members * sizeof *batch->queued);
    batch->sample = carve(block, &used, row * RECORD_ROWS);
    batch->crossings = carve(block, &used, slots * row * RECORD_ROWS);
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
