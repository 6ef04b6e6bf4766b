/* The row kernel works in doubles, whatever the precision of the steps. These reach the step
 * kernel's arrays from it. */
#ifndef TUMBLE_KERNELS_ROWS_ACCESS_H
#define TUMBLE_KERNELS_ROWS_ACCESS_H

#include "formula/run.h"
#include "pack.h"

/* The length of an array of so many reals. A compiled kernel needs a constant, the most of all. */
#ifdef KERNEL_PLAN
#define ROOM(count) KERNEL_ROOM
#else
#define ROOM(count) ((count) + 1)
#endif

/* One pack's rows in such an array. */
struct step_tile {
    void *array;
    long long at;
    int single;
};

INLINE struct step_tile step_tile_of(const struct plan *plan, void *array, int rows, int first) {
    const struct step_tile tile = {array, TILED(rows, first), plan->single};
    return tile;
}

INLINE real get_row(struct step_tile tile, int row) {
    const long long at = tile.at + (long long)row * TILE;
    if (!tile.single) {
        return load((const double *)tile.array + at);
    }
    double lanes[LANES];
    UNROLL for (int i = 0; i < LANES; i++) {
        lanes[i] = (double)((const float *)tile.array)[at + i];
    }
    return load(lanes);
}

INLINE void put_row(struct step_tile tile, int row, real value) {
    const long long at = tile.at + (long long)row * TILE;
    if (!tile.single) {
        store((double *)tile.array + at, value);
        return;
    }
    double lanes[LANES];
    store(lanes, value);
    UNROLL for (int i = 0; i < LANES; i++) { ((float *)tile.array)[at + i] = (float)lanes[i]; }
}

/* Lane i of reals in memory. */
INLINE double lane_of(const real *values, int index, int i) {
    return ((const double *)values)[index * LANES + i];
}

INLINE real load_steps(const long long *steps) {
    double lanes[LANES];
    UNROLL for (int i = 0; i < LANES; i++) { lanes[i] = (double)steps[i]; }
    return load(lanes);
}

INLINE real member_numbers(const struct plan *plan, const struct batch *b, int first) {
    return load(tile_of(b->inputs, plan->inputs, first));
}

/* Runs a program on the pack's inputs and a row. */
INLINE void evaluate(const struct plan *plan, const struct batch *b, int first, int program,
                     const real *row, real *results) {
    const struct leaves from = {b->numbers, b->numbers + plan->row_numbers,
                                tile_of(b->inputs, plan->inputs, first), TILE, row};
    run_program(plan, program, from, results);
}

/* Visits the lanes of a mask, as i. */
#define EACH_LANE_OF(lanes)                                 \
    NO_UNROLL for (int rest_ = (int)lanes_of(lanes), i = 0; \
                   rest_ && (i = lowest_lane((unsigned)rest_), 1); rest_ &= rest_ - 1)

#endif
