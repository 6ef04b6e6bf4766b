/* What the loops of `advance` do for the tangents: those of chaos.h, or of shot.h. A kernel without
 * dual numbers does nothing here. */
#ifndef TUMBLE_KERNELS_TANGENTS_FOLLOW_H
#define TUMBLE_KERNELS_TANGENTS_FOLLOW_H

#include "tangents/chaos.h"
#include "tangents/shot.h"

/* Of the live members that have none: at the time 0, or from the checkpoint of an older version. */
INLINE void start_tangents(model m, const struct batch *b, const struct launch *job, int first) {
    scalar *block = block_tile(m, b, first, BLOCK_TANGENTS);
    const mask starting = both(live_lanes(b, first), at_most(load_row(block, TANGENTS_RATE), K(0)));
    if (any(starting)) {
        const real t = times_reached(m, b, job, first);
        const real radii =
            find_sizes(m, block, starting, current_state(m, b, first), t, (scalar)job->end);
        start_chaos(m, block, block_tile(m, b, first, BLOCK_CHAOS), starting, t, radii);
    }
}

#define HAS_TANGENTS(m) (HAS_CHAOS(m) || SHOOTS(m))

/* The state from which the orbit's own fixed step starts. */
INLINE state with_first_tangent(model m, const struct batch *b, int first, state s) {
    return HAS_CHAOS(m) ? with_tangent(m, block_tile(m, b, first, BLOCK_TANGENTS), 0, s) : s;
}

/* s, with a tangent whose error stands for that of all that are followed: their sum or, since a
 * shot has them all, one in no special direction. */
INLINE state with_probe(model m, const struct batch *b, int first, state s) {
    if (!HAS_TANGENTS(m)) {
        return s;
    }
    const scalar *block = block_tile(m, b, first, BLOCK_TANGENTS);
    coordinates sum = load_coordinates(m, block, 0);
    EACH_COORDINATE(m, i) { sum.of[i] = SHOOTS(m) ? odd_entry(0, i) : sum.of[i]; }
    NO_UNROLL for (int j = 1; j < (SHOOTS(m) ? 0 : PLAN(m)->tangents); j++) {
        const coordinates next = load_coordinates(m, block, j);
        add_multiple(m, &sum, K(1), &next);
    }
    return with_coordinates(m, block, sum, s);
}

/* The end of an adaptive step that waits, and that end again. */
INLINE void set_waiting(model m, const struct batch *b, int first, mask lanes, state s) {
    set_waiting_state(m, block_tile(m, b, first, BLOCK_CLOCK), lanes, s);
    if (FIRST_RIDES(m)) {
        scalar *block = block_tile(m, b, first, BLOCK_TANGENTS);
        const coordinates a = coordinates_of(m, block, s);
        store_coordinates(m, block, PLAN(m)->tangents, lanes, &a);
    }
}

INLINE state with_waiting_tangent(model m, const struct batch *b, int first, state s) {
    return FIRST_RIDES(m)
               ? with_tangent(m, block_tile(m, b, first, BLOCK_TANGENTS), PLAN(m)->tangents, s)
               : s;
}

/* As the step is taken. */
INLINE void follow_step(model m, const struct batch *b, int first, mask lanes, step_ends step,
                        const tick *now) {
    if (HAS_CHAOS(m)) {
        follow_chaos(m, block_tile(m, b, first, BLOCK_TANGENTS),
                     block_tile(m, b, first, BLOCK_CHAOS), lanes, step, now);
    }
    if (SHOOTS(m)) {
        follow_shot(m, b, first, lanes, step.s, step.t);
    }
}

/* Like the states that tick, the indicators change between steps. */
#define STOPS_ON_CHAOS(m) (HAS_CHAOS(m) && PLAN(m)->stops_on_chaos)

#endif
