#include "backend/backend.h"

#include <string.h>

static void *carve(uintptr_t block, size_t *used, size_t size) {
    enum { ALIGNMENT = 256 };
    const uintptr_t at = block + *used;
    *used += (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    return (void *)at; // NOLINT(performance-no-int-to-ptr): a device's address is an integer
}

static size_t row_numbers_size(const struct plan *plan) {
    return (size_t)(plan->row_numbers + plan->curve_numbers) * sizeof(double);
}

static size_t step_numbers_size(const struct plan *plan) {
    return (size_t)(plan->step_numbers + plan->curve_numbers) * number_size(plan);
}

#define CARVE(type, name, bytes, rows, seen)                                                   \
    if ((seen) == for_host) {                                                                  \
        batch->name = carve(block, &used, (size_t)batch->capacity * (size_t)(rows) * (bytes)); \
    }

size_t batch_lay_out(const struct plan *plan, uintptr_t block, bool whole, struct batch *batch) {
    const int slots = batch->slots;
    size_t used = 0;
    batch->findings = carve(block, &used, sizeof *batch->findings);
    batch->drift = carve(block, &used, sizeof *batch->drift);
    batch->numbers = carve(block, &used, row_numbers_size(plan));
    batch->step_numbers = carve(block, &used, step_numbers_size(plan));
    for (int for_host = 1; for_host >= !whole; for_host--) {
        MEMBER_ARRAYS(CARVE)
        WORK_ARRAYS(CARVE)
    }
    return used;
}

static void round_step_numbers(const struct plan *plan, float *numbers) {
    for (int i = 0; i < plan->step_numbers + plan->curve_numbers; i++) {
        numbers[i] = (float)plan->step_values[i];
    }
}

size_t batch_set_numbers(const struct plan *plan, struct batch *batch) {
    memcpy(batch->numbers, plan->row_values, row_numbers_size(plan));
    if (plan->single) {
        round_step_numbers(plan, batch->step_numbers);
    } else {
        memcpy(batch->step_numbers, plan->step_values, step_numbers_size(plan));
    }
    return (size_t)((char *)batch->step_numbers - (char *)batch->numbers) + step_numbers_size(plan);
}

void batch_share_numbers(const struct plan *plan, struct batch *batch) {
    batch->numbers = (double *)plan->row_values;
    if (plan->single) {
        round_step_numbers(plan, batch->step_numbers);
    } else {
        batch->step_numbers = (double *)plan->step_values;
    }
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
