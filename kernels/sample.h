/* The entry `sample`: the states at output times, which it reaches as locate.h does, and the trials
 * of step_error.h. */
#ifndef TUMBLE_KERNELS_SAMPLE_H
#define TUMBLE_KERNELS_SAMPLE_H

#include "forces/work.h"
#include "locate.h"
#include "step_error.h"

/* A trial starts at the origin if no force can tell, so that a far position adds no rounding. */
INLINE state start_of_side_step(model m, const struct batch *b, int first, int is_trial) {
    state s = load_state(m, state_tile(m, b, first));
    if (is_trial && !(PLAN(m)->traits & TRAIT_PLACED)) {
        s.x = zero_vector();
    }
    return s;
}

/* A member may have stopped by the time of its sample. */
INLINE void store_sample(model m, const struct batch *b, const struct launch *job, int first,
                         stepped at, real t, real offset) {
    scalar *record = tile_of(b->sample, RECORD_ROWS, first);
    store_record(m, record, at, t, offset);
    if (PLAN(m)->measures_work && job->source == FROM_START) {
        store_row(record, RECORD_WORK, work_of_forces(m, at.s));
    }
    if (has_stops(m)) {
        const mask beyond = but_not(less(K(0), stop_event(m, at.s, t + offset).g.value), at.failed);
        store_row(record, RECORD_STATUS,
                  choose(beyond, K(STATUS_STOPPED), load_row(record, RECORD_STATUS)));
    }
    if (PLAN(m)->chaos) {
        store_indicators(record, block_tile(m, b, first, BLOCK_CHAOS), t);
    }
}

/* Records each member as it stands or, if the launch has a length, that much later; by its own
 * clock, at the launch's time. Or else it tries a step of that length: before FROM_EVENTS, the one
 * in which a member has stopped. A trial takes the two halves and then the whole, in the one loop,
 * so that the kernel has one copy of the step. */
INLINE void sample(const struct plan *plan, const struct batch *b, const struct launch *job,
                   int first) {
    const model m = model_of(plan, b, first);
    const int is_trial =
        HAS_FIXED_STEP(m) && (job->source == FROM_NONE || job->source == FROM_EVENTS);
    const mask lanes = job->source == FROM_EVENTS ? stopping_lanes(b, first) : live_lanes(b, first);
    if (is_trial && !any(lanes)) {
        return;
    }
    const real t = times_reached(m, b, job, first);
    const int to_time = IS_ADAPTIVE(m) && job->source == FROM_TIME;
    const real h = to_time ? splat((scalar)job->time) - t : splat((scalar)job->length);
    const int moves = to_time ? any(both(lanes, less(K(0), absolute(h)))) : job->length != 0;
    stepped at = make_stepped(start_of_side_step(m, b, first, is_trial), no_lanes());
    mask halves_failed = no_lanes();
    NO_UNROLL for (int leg = is_trial ? 0 : moves ? 2 : 3; leg < 3; leg++) {
        const real length = leg < 2 ? K(0.5) * h : h;
        at = side_step(within_span(m, span_tile(m, b, -1, first)), at.s, leg == 1 ? t + length : t,
                       length, lanes);
        halves_failed = leg < 2 ? either(halves_failed, at.failed) : halves_failed;
        if (leg == 1) {
            store_state(tile_of(b->sample, RECORD_ROWS, afresh(first)), at.s);
            at.s = start_of_side_step(m, b, afresh(first), is_trial);
        }
        RELOAD();
    }
    if (to_time) { /* a step of no length would still round */
        at.s =
            choose_state(m, less(K(0), absolute(h)), at.s, load_state(m, state_tile(m, b, first)));
    }
    if (is_trial) {
        const state halves = load_state(m, tile_of(b->sample, RECORD_ROWS, afresh(first)));
        note_step_error(m, block_tile(m, b, afresh(first), BLOCK_STEP_ERROR), lanes,
                        start_of_side_step(m, b, afresh(first), is_trial), h, at,
                        make_stepped(halves, halves_failed));
    } else {
        store_sample(m, b, job, afresh(first), at, t, h);
    }
}

#endif
