/* The entry `advance`, and its loop for a fixed step: steps a pack, retires the members that fail,
 * and queues the states that precede a crossing or a stop for locate.h. It returns early when a
 * member's queue is full, so none is dropped. */
#ifndef TUMBLE_KERNELS_ADVANCE_H
#define TUMBLE_KERNELS_ADVANCE_H

#include "adaptive/advance.h"
#include "queue.h"
#include "tangents/follow.h"

/* Writes the state and step count of the given lanes back to the batch. */
OUTLINE void save_lanes(model m, const struct batch *b, int first, mask lanes, state s,
                        long long k) {
    set_current_state(m, b, first, lanes, s);
    for (int i = 0; i < LANES; i++) {
        if (lanes_of(lanes) >> i & 1) {
            b->step[first + i] = k;
        }
    }
}

/* Parks the live lanes that meet a stop condition by the end of the step from s, and returns the
 * rest. */
INLINE mask not_stopped(model m, const struct batch *b, int first, mask live, state s, long long k,
                        real t, real after) {
    const mask stopped = both(live, less(K(0), after));
    if (any(stopped)) {
        enqueue_stops(m, b, first, stopped, s, t, after);
        save_lanes(m, b, afresh(first), stopped, s, k);
    }
    return but_not(live, stopped);
}

/* A tick may leave a state that is not finite, or that meets a stop. Returns the other lanes. */
INLINE mask going_on_after_tick(model m, const struct batch *b, int first, mask live, state s,
                                long long k, real t) {
    const mask lost = but_not(live, is_finite(m, s));
    if (any(lost)) {
        save_lanes(m, b, afresh(first), lost, s, k);
        flag(b, afresh(first), lost, K(STATUS_NOT_FINITE));
    }
    live = but_not(live, lost);
    return has_stops(m) ? not_stopped(m, b, first, live, s, k, t, stop_event(m, s, t).g.value)
                        : live;
}

INLINE void advance_together(model m, const struct batch *b, const struct launch *job, int first) {
    const real h = splat((scalar)job->length);
    mask live = live_lanes(b, first);
    int left = any(live) ? (int)(job->until - pack_step(b, first)) : 0; /* steps */
    state s = current_state(m, b, first);

    if (has_stops(m) && left > 0 && left == job->until) {
        live = not_stopped(m, b, first, live, s, 0, K(0), stop_event(m, s, K(0)).g.value);
    }

    NO_UNROLL while (left > 0 && any(live)) {
        int full = 0;
        const long long k = job->until - left;
        s = with_first_tangent(m, b, first, s);
        const stepped next = SHOOTS(m) ? shared_step(m, s, splat(time_at(job, k)), h, live)
                                       : step(m, s, splat(time_at(job, k)), h, live);
        RELOAD();
        const mask finite = is_finite(m, next.s);
        const mask lost = but_not(live, but_not(finite, next.failed));
        if (any(lost)) {
            save_lanes(m, b, afresh(first), lost, s, k);
            flag(b, afresh(first), lost, status_of(finite, next.failed));
            live = but_not(live, lost);
        }
        if (PLAN(m)->section_senses) {
            full = queue_crossings_of_step(m, b, first, live, s, splat(time_at(job, k)), next.s,
                                           splat(time_at(job, k + 1)), h, k) ||
                   may_have_ended(m, b, job, first);
        }
        const mask moved = live;
        if (has_stops(m)) {
            live = not_stopped(m, b, first, live, s, k, splat(time_at(job, k)),
                               stop_event(m, next.s, splat(time_at(job, k + 1))).g.value);
        }
        follow_measures(m, b, job, first, moved, but_not(moved, live), s, next.s,
                        splat(time_at(job, k)), h);
        tick now; /* the shorter last step ends at none */
        tick_at_step(m, job, job->length == job->spacing ? live : no_lanes(), k + 1, &now);
        follow_step(m, b, first, live, s, next.s, splat(time_at(job, k)), h, &now);
        s = next.s;
        if (STOPS_ON_CHAOS(m) || (HAS_TICKS(m) && any(now.any_due))) {
            s = ticked(m, b, job, afresh(first), s, &now);
            live = going_on_after_tick(m, b, first, live, s, k + 1, splat(time_at(job, k + 1)));
        }
        left--;
        if (full) {
            break;
        }
    }
    save_lanes(m, b, afresh(first), live, s, job->until - left);
}

INLINE void advance(const struct plan *plan, const struct batch *b, const struct launch *job,
                    int first) {
    const model m = model_of(plan, b, first);
    clear_queues(b, first);
    if (HAS_CHAOS(m)) {
        start_tangents(m, b, job, first);
    }
    if (IS_ADAPTIVE(m)) {
        advance_by_clocks(m, b, job, first);
    }
    if (HAS_FIXED_STEP(m)) {
        advance_together(m, b, job, first);
    }
}

#endif
