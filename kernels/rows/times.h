/* The times of the step kernel's states, from counts of steps or from the members' own clocks. */
#ifndef TUMBLE_KERNELS_ROWS_TIMES_H
#define TUMBLE_KERNELS_ROWS_TIMES_H

#include "math/exact.h"
#include "rows/access.h"

INLINE real times_of_steps(const struct launch *job, const long long *steps) {
    const real k = load_steps(steps);
    return choose(equals(k, K(job->last)), K(job->end), k * K(job->spacing));
}

/* Of each member's last step. A clock of floats ends at the float next to the duration. */
INLINE real member_times(const struct plan *plan, const struct batch *b, const struct launch *job,
                         int first) {
    if (!HAS_CLOCKS(plan)) {
        return times_of_steps(job, b->step + first);
    }
    const real t = get_row(step_tile_of(plan, b->state, plan->state_rows, first),
                           plan->state_at[BLOCK_CLOCK] + CLOCK_TIME);
    return choose(equals(t, K(plan->single ? (double)(float)job->end : job->end)), K(job->end), t);
}

/* Of the states before the crossings of a slot. */
INLINE real slot_times(const struct plan *plan, const struct batch *b, const struct launch *job,
                       int first, int slot) {
    const long long at = (long long)slot * b->capacity;
    if (!HAS_CLOCKS(plan)) {
        return times_of_steps(job, b->crossing_step + at + first);
    }
    struct step_tile spans = step_tile_of(plan, b->spans, SPAN_ROWS, first);
    spans.at += at * SPAN_ROWS;
    return get_row(spans, CLOCK_TIME);
}

#endif
