/* The columns that only a final row has. */
#ifndef TUMBLE_KERNELS_ROWS_FINAL_H
#define TUMBLE_KERNELS_ROWS_FINAL_H

#include "error_norm.h"
#include "rows/access.h"

/* Squared. Each of the user's states is judged by its largest size in any trial. */
INLINE real users_step_error(const struct plan *plan, struct step_tile states, int at) {
    real sum = K(0);
    NO_UNROLL for (int i = 0; i < plan->user_states; i++) {
        const real error = get_row(states, at + STEP_ERROR_ROWS + i);
        const real size = get_row(states, at + STEP_ERROR_ROWS + plan->user_states + i);
        sum += squared_share(error, most_of(error, size));
    }
    return sum;
}

/* The floor of the norm is known only now. Without it, the first steps from rest would be judged by
 * a motion that has hardly begun. A member that failed before any trial has no error. */
INLINE real final_step_error(const struct plan *plan, struct step_tile states, real status) {
    const int at = plan->state_at[BLOCK_STEP_ERROR];
    const real whole = get_row(states, at + STEP_ERROR_WHOLE);
    const real floor_squared = K(SHARE_OF_PEAK) * get_row(states, at + STEP_ERROR_PEAK);
    const real bound = get_row(states, at + STEP_ERROR_POSE) +
                       get_row(states, at + STEP_ERROR_MOTION) / floor_squared;
    return choose(both(less(K(STATUS_STOPPED), status), at_most(whole, K(0))), undefined(),
                  root(least_of(whole, bound) + users_step_error(plan, states, at)));
}

/* A member that has failed has none. */
INLINE void add_measures(const struct plan *plan, const struct batch *b, int first,
                         struct step_tile records, real *row) {
    real columns[GAUGE_COLUMN(MAX_GAUGES)];
    UNROLL for (int c = 0; c < ROW_COLUMNS; c++) { columns[c] = row[c]; }
    UNROLL for (int i = 0; i < plan->gauges; i++) {
        const int at = RECORD_GAUGES(plan) + i * GAUGE_ROWS;
        const real most = choose(less(K(0), get_row(records, at + GAUGE_BEGUN)),
                                 get_row(records, at + GAUGE_MOST), undefined());
        columns[GAUGE_COLUMN(i)] =
            get_row(records, at + GAUGE_SUM) +
            (i < plan->peak_gauges ? most : get_row(records, at + GAUGE_SUM_TAIL));
    }
    real *measures = row + plan->row_width;
    evaluate(plan, b, first, PROGRAM_MEASURES, columns, measures);
    UNROLL for (int i = 0; i < plan->measures; i++) {
        measures[i] =
            choose(at_most(row[ROW_STATUS], K(STATUS_STOPPED)), measures[i] + K(0), undefined());
    }
}

/* They go to the host beside the row. */
INLINE void find_doubts(const struct plan *plan, const struct batch *b, int first, real *doubts) {
    const struct step_tile states = step_tile_of(plan, b->state, plan->state_rows, first);
    const int at = plan->state_at[BLOCK_WATCH];
    UNROLL for (int i = 0; i < DOUBTS; i++) { doubts[i] = at ? get_row(states, at + i) : K(0); }
}

/* A shot's row ends with what it has found, and then the direction that the forces share. */
INLINE void add_final_columns(const struct plan *plan, const struct batch *b, int first,
                              struct step_tile records, real *row) {
    const struct step_tile states = step_tile_of(plan, b->state, plan->state_rows, first);
    if (plan->measures) {
        add_measures(plan, b, first, records, row);
    }
    if (HAS_CLOCKS(plan)) {
        real *counts = row + plan->column_at[BLOCK_CLOCK];
        counts[0] = load_steps(b->step + first);
        counts[1] = get_row(states, plan->state_at[BLOCK_CLOCK] + CLOCK_REJECTED);
    } else {
        row[plan->column_at[BLOCK_STEP_ERROR]] = final_step_error(plan, states, row[ROW_STATUS]);
    }
    const int found = IS_SHOT(plan) ? FOUND_COORDINATE(plan, plan->coordinates) : 0;
    NO_UNROLL for (int c = 0; c < found; c++) {
        row[plan->column_at[BLOCK_SHOT] + c] = get_row(states, FOUND_AT(plan) + c);
    }
    if (IS_SHOT(plan)) {
        const vec3 axis = load_vector(tile_of(b->baseline, BASELINE_ROWS, first), BASELINE_AXIS);
        row[plan->column_at[BLOCK_SHOT] + found] = axis.x;
        row[plan->column_at[BLOCK_SHOT] + found + 1] = axis.y;
        row[plan->column_at[BLOCK_SHOT] + found + 2] = axis.z;
    }
}

#endif
