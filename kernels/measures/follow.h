/* What the entries do for the measures. A member may end within a step, so its final row takes the
 * gauges from its record, where they have been brought up to that time. */
#ifndef TUMBLE_KERNELS_MEASURES_FOLLOW_H
#define TUMBLE_KERNELS_MEASURES_FOLLOW_H

#include "measures/step.h"
#include "pack.h"

INLINE void copy_gauges(model m, scalar *to, const scalar *from, mask lanes) {
    NO_UNROLL for (int row = 0; row < PLAN(m)->gauges * GAUGE_ROWS; row++) {
        store_live(to, row, lanes, load_row(from, row));
    }
}

INLINE void measure_into(model m, const struct batch *b, const struct launch *job, int first,
                         scalar *gauges, mask lanes, state s, state next, real t, real h) {
    if (any(lanes)) {
        measure_step(m, gauges, block_tile(m, b, first, BLOCK_CLOCK), (scalar)job->gauge_tolerance,
                     lanes, s, next, t, h);
    }
}

/* As the step from s to `next` is taken, by all of `lanes` but those that stop in it. Only later is
 * it known whether a crossing in it has ended a member, so that needs the step's start. */
INLINE void follow_measures(model m, const struct batch *b, const struct launch *job, int first,
                            mask lanes, mask stopped, state s, state next, real t, real h) {
    if (!HAS_MEASURES(m)) {
        return;
    }
    scalar *gauges = block_tile(m, b, first, BLOCK_MEASURES);
    if (HAS_COUNT(PLAN(m)) && PLAN(m)->section_senses) {
        scalar *count = block_tile(m, b, first, BLOCK_COUNT);
        store_live(count, COUNT_TIME, lanes, t);
        store_lanes(m, count + COUNT_STATE * TILE, STATE_ROWS, lanes, s);
        copy_gauges(m, count + COUNT_GAUGES(PLAN(m)) * TILE, gauges, lanes);
    }
    measure_into(m, b, job, first, gauges, but_not(lanes, stopped), s, next, t, h);
}

/* For the record of the state `then`, so long after the members' last steps at the time t. */
INLINE void measure_up_to(model m, const struct batch *b, const struct launch *job, int first,
                          scalar *record, mask lanes, state then, real t, real offset) {
    scalar *gauges = record + RECORD_GAUGES(PLAN(m)) * TILE;
    copy_gauges(m, gauges, block_tile(m, b, first, BLOCK_MEASURES), lanes);
    measure_into(m, b, job, first, gauges, lanes, current_state(m, b, first), then, t, offset);
}

/* For that of a crossing within their last steps, at the time `until`. */
INLINE void measure_up_to_crossing(model m, const struct batch *b, const struct launch *job,
                                   int first, scalar *record, mask lanes, state then, real until) {
    const scalar *count = block_tile(m, b, first, BLOCK_COUNT);
    const real t = load_row(count, COUNT_TIME);
    scalar *gauges = record + RECORD_GAUGES(PLAN(m)) * TILE;
    copy_gauges(m, gauges, count + COUNT_GAUGES(PLAN(m)) * TILE, lanes);
    measure_into(m, b, job, first, gauges, lanes,
                 load_state(m, count + COUNT_STATE * TILE, STATE_ROWS), then, t, until - t);
}

#endif
