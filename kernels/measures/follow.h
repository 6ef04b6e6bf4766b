/* What the entries do for the measures. A member may end within a step, so its final row takes the
 * gauges from its record, where they have been brought up to that time. */
#ifndef TUMBLE_KERNELS_MEASURES_FOLLOW_H
#define TUMBLE_KERNELS_MEASURES_FOLLOW_H

#include "measures/step.h"
#include "within/glance.h"

INLINE void copy_gauges(model m, scalar *to, const scalar *from, mask lanes) {
    NO_UNROLL for (int row = 0; row < PLAN(m)->gauges * GAUGE_ROWS; row++) {
        store_live(to, row, lanes, load_row(from, row));
    }
}

INLINE void measure_into(model m, const struct batch *b, int first, scalar *gauges, mask lanes,
                         mask rough, step_ends step) {
    if (any(lanes)) {
        const step_ends kept = step; /* only here, and not at every step */
        measure_step(m, gauges, interpolant_of(m, b, first), lanes, rough, &kept);
    }
}

/* For a step whose maxima are at its ends, where the arcs have them. */
INLINE void measure_ends(model m, scalar *gauges, const scalar *watch, mask lanes) {
    EACH_PEAK_ARC(m, i) {
        const arc a = load_arc(watch, PEAK_ARC(PLAN(m), i));
        scalar *gauge = gauges + i * GAUGE_ROWS * TILE;
        raise_row(gauge, GAUGE_MOST, lanes, most_of(a.first, a.last));
        store_live(gauge, GAUGE_LEAST, lanes, least_of(load_row(gauge, GAUGE_LEAST), a.last));
    }
}

/* As the step is taken, by all of `lanes` but those that stop in it. Only later is it known whether
 * a crossing in it has ended a member, so that needs the step's start. The last two masks are those
 * of a glance (within/glance.h). */
INLINE void follow_measures(model m, const struct batch *b, int first, mask lanes, mask stopped,
                            step_ends step, mask suspect, mask rough) {
    scalar *gauges = block_tile(m, b, first, BLOCK_MEASURES);
    if (HAS_COUNT(PLAN(m)) && PLAN(m)->section_senses) {
        scalar *count = block_tile(m, b, first, BLOCK_COUNT);
        store_live(count, COUNT_TIME, lanes, step.t);
        store_lanes(m, count + COUNT_STATE * TILE, STATE_ROWS, lanes, step.s);
        copy_gauges(m, count + COUNT_GAUGES(PLAN(m)) * TILE, gauges, lanes);
    }
    lanes = but_not(lanes, stopped);
    suspect = PLAN(m)->peak_arcs ? both(lanes, suspect) : lanes;
    measure_ends(m, gauges, watch_tile(m, b, first), but_not(lanes, suspect));
    measure_into(m, b, first, gauges, suspect, rough, step);
}

/* For the record of the state `then`, so long after the members' last steps at the time t. */
INLINE void measure_up_to(model m, const struct batch *b, int first, scalar *record, mask lanes,
                          state then, real t, real offset) {
    scalar *gauges = record + RECORD_GAUGES(PLAN(m)) * TILE;
    copy_gauges(m, gauges, block_tile(m, b, first, BLOCK_MEASURES), lanes);
    const step_ends way = {current_state(m, b, first), then, t, offset, t + offset};
    measure_into(m, b, first, gauges, lanes, lanes, way);
}

/* For that of a crossing within their last steps, at the time `until`. */
INLINE void measure_up_to_crossing(model m, const struct batch *b, int first, scalar *record,
                                   mask lanes, state then, real until) {
    const scalar *count = block_tile(m, b, first, BLOCK_COUNT);
    const real t = load_row(count, COUNT_TIME);
    scalar *gauges = record + RECORD_GAUGES(PLAN(m)) * TILE;
    copy_gauges(m, gauges, count + COUNT_GAUGES(PLAN(m)) * TILE, lanes);
    const step_ends way = {load_state(m, count + COUNT_STATE * TILE, STATE_ROWS), then, t,
                           until - t, until};
    measure_into(m, b, first, gauges, lanes, lanes, way);
}

#endif
