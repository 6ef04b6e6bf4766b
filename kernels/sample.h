/* The entry `sample`: the first tick, the states at output times, and the trials of step_error.h.
 */
#ifndef TUMBLE_KERNELS_SAMPLE_H
#define TUMBLE_KERNELS_SAMPLE_H

#include "adaptive/advance.h"
#include "forces/work.h"
#include "locate.h"
#include "within/fixed.h"

/* A trial starts at the origin if no force can tell, so that a far position adds no rounding. */
INLINE state start_of_side_step(model m, const struct batch *b, int first, int is_trial) {
    state s = current_state(m, b, first);
    if (is_trial && !(PLAN(m)->traits & TRAIT_PLACED)) {
        s.x = zero_vector();
    }
    return is_trial ? with_probe(m, b, first, s) : s;
}

/* For FROM_PEEK: the crossing on the way to the sample, of each member that it could end. */
INLINE void peek(model m, const struct batch *b, const struct launch *job, int first, state then,
                 real t, real offset) {
    const mask lanes = both(live_lanes(b, first), may_end_by(m, b, job, first, K(1)));
    const state s = current_state(m, b, first);
    clear_queues(b, first);
    queue_plain_crossing(m, b, first, lanes, s, then, t + offset, offset, pack_step(b, first),
                         section_event(m, s, t).value, section_event(m, then, t + offset).value);
}

/* A member may have stopped by the time of its sample. */
INLINE void store_sample(model m, const struct batch *b, const struct launch *job, int first,
                         stepped at, real t, real offset) {
    if (HAS_COUNT(PLAN(m)) && PLAN(m)->section_senses && job->source == FROM_PEEK) {
        peek(m, b, job, first, at.s, t, offset);
        return;
    }
    scalar *record = sample_tile(m, b, first);
    store_record(m, record, at, t, offset);
    if (PLAN(m)->measures_work && job->source == FROM_START) {
        store_row(record, RECORD_WORK, work_of_forces(m, at.s));
    }
    if (has_stops(m)) {
        mask beyond = less(K(0), stop_margin(m, at.s, t + offset));
        if (HAS_FIXED_STEP(m) && job->source == FROM_TIME && job->length != 0) {
            const step_ends way = {current_state(m, b, first), at.s, t, offset, t + offset};
            const mask others = but_not(live_lanes(b, first), either(beyond, at.failed));
            beyond = either(beyond, stops_on_the_way(m, b, first, others, way));
        }
        beyond = but_not(beyond, at.failed);
        store_row(record, RECORD_STATUS,
                  choose(beyond, K(STATUS_STOPPED), load_row(record, RECORD_STATUS)));
    }
    if (HAS_CHAOS(m)) {
        store_indicators(m, record, block_tile(m, b, first, BLOCK_CHAOS));
    }
    const int may_end =
        job->source == FROM_ENDED || job->source == FROM_END ||
        (job->source == FROM_TIME && HAS_COUNT(PLAN(m)) && !PLAN(m)->section_senses);
    if (HAS_MEASURES(m) && may_end) {
        const mask arrived = equals(load_integers(b->status + first), K(STATUS_ARRIVED));
        measure_up_to(m, b, first, record, either(live_lanes(b, first), arrived), at.s, t, offset);
    }
    if (SHOOTS(m) && !PLAN(m)->section_senses && job->source >= FROM_ENDED) {
        end_shot(m, b, first, at_most(splat((scalar)job->end) / t, K(1)), t);
    }
}

/* Before FROM_EVENTS, a trial is of the step in which a member has stopped. */
INLINE mask lanes_to_step(const struct batch *b, const struct launch *job, int first) {
    return job->source == FROM_EVENTS ? stopping_lanes(b, first) : live_lanes(b, first);
}

/* Records each member as it stands or, if the launch has a length, that much later. Or else it
 * tries a step of that length. A trial takes the two halves and then the whole, in the one loop, so
 * that the kernel has one copy of the step. */
INLINE void sample_fixed(model m, const struct batch *b, const struct launch *job, int first) {
    const int is_trial = job->source == FROM_NONE || job->source == FROM_EVENTS;
    if (is_trial && !any(lanes_to_step(b, job, first))) {
        return;
    }
    if (HAS_CHAOS(m) && is_trial) {
        start_tangents(m, b, job, first);
    }
    const real h = splat((scalar)job->length);
    stepped at = make_stepped(start_of_side_step(m, b, first, is_trial), no_lanes());
    state halves = at.s; /* with its tangent, which the record cannot keep */
    NO_UNROLL for (int leg = is_trial ? 0 : job->length != 0 ? 2 : 3; leg < 3; leg++) {
        const real t = times_reached(m, b, job, afresh(first));
        const real length = leg < 2 ? K(0.5) * h : h;
        at = side_step(m, at.s, leg == 1 ? t + length : t, length,
                       lanes_to_step(b, job, afresh(first)));
        RELOAD();
        if (leg < 2) { /* a half that fails leaves a NaN */
            at.s.q.w = choose(at.failed, undefined(), at.s.q.w);
        }
        if (leg == 1) {
            halves = HAS_TANGENTS(m) ? at.s : halves;
            park_state(m, sample_tile(m, b, afresh(first)), at.s);
            at.s = start_of_side_step(m, b, afresh(first), is_trial);
        }
    }
    first = afresh(first);
    if (is_trial) {
        note_fast_drive(m, block_tile(m, b, first, BLOCK_STEP_ERROR), lanes_to_step(b, job, first),
                        h);
        note_step_error(
            m, block_tile(m, b, first, BLOCK_STEP_ERROR), lanes_to_step(b, job, first),
            start_of_side_step(m, b, first, is_trial), times_reached(m, b, job, first), h, at,
            parked_state(m, sample_tile(m, b, first)),
            HAS_TANGENTS(m)
                ? tangent_step_error(m, block_tile(m, b, first, BLOCK_TANGENTS), at.s, halves)
                : K(0));
    } else {
        store_sample(m, b, job, first, at, times_reached(m, b, job, first), h);
    }
}

/* The same, as it stands or at the launch's time. */
INLINE void sample_by_clocks(model m, const struct batch *b, const struct launch *job, int first) {
    const real t = times_reached(m, b, job, first);
    const int is_between =
        PLAN(m)->keeps_terms && (job->source == FROM_TIME || job->source == FROM_PEEK);
    real offset = is_between ? splat((scalar)job->time) - t : K(0);
    if (HAS_TICKS(m)) { /* a member may stand a rounding beyond that time */
        offset = choose(less(offset * t, K(0)), K(0), offset);
    }
    state s = current_state(m, b, first);
    if (is_between) {
        s = state_between(m, interpolant_of(m, b, first), s, offset);
    }
    store_sample(m, b, job, first, make_stepped(s, no_lanes()), t, offset);
}

INLINE void sample(const struct plan *plan, const struct batch *b, const struct launch *job,
                   int first) {
    const model m = model_of(plan, b, job, first);
    if (HAS_TICKS(m) && job->source == FROM_START) {
        take_first_tick(m, b, job, first);
    }
    if (SHOOTS(m) && job->source == FROM_START) {
        start_shot(m, b, job, first);
    }
    if (IS_ADAPTIVE(m)) {
        sample_by_clocks(m, b, job, first);
    }
    if (HAS_FIXED_STEP(m)) {
        sample_fixed(m, b, job, first);
    }
}

#endif
