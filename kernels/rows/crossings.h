/* Which crossings of a section are kept, and which one ends its member: `when`, `after` and
 * `count`.
 */
#ifndef TUMBLE_KERNELS_ROWS_CROSSINGS_H
#define TUMBLE_KERNELS_ROWS_CROSSINGS_H

#include "rows/access.h"

/* A crossing that misses `after` by a rounding is kept. */
INLINE mask is_kept(const struct plan *plan, const struct batch *b, const struct launch *job,
                    int first, const real *row) {
    const struct step_tile states = step_tile_of(plan, b->state, plan->state_rows, first);
    real after = K(job->section.after * (1 - 4 * EPSILON));
    if (HAS_COUNT(plan)) {
        after = most_of(after, get_row(states, plan->state_at[BLOCK_COUNT] + COUNT_AFTER));
    }
    const mask late = but_not(every_lane(), less(absolute(row[ROW_TIME]), after));
    real holds = K(1);
    if (plan->has_when) {
        evaluate(plan, b, first, PROGRAM_WHEN, row, &holds);
    }
    return both(late, less(K(0), absolute(holds)));
}

/* Of these lanes, those whose crossing is the last. Without `counts` it only looks. */
INLINE mask is_last(const struct plan *plan, const struct batch *b, const struct launch *job,
                    int first, mask kept, int counts) {
    const struct step_tile states = step_tile_of(plan, b->state, plan->state_rows, first);
    const int at = plan->state_at[BLOCK_COUNT] + COUNT_KEPT;
    const real count = get_row(states, at) + choose(kept, K(1), K(0));
    if (counts) {
        put_row(states, at, count);
    }
    return both(kept, at_most(K(job->section.count), count));
}

#endif
