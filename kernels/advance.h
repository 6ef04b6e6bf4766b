/* The entry `advance`, and its loop for a fixed step: steps a pack, retires the members that fail,
 * and queues the states that precede a crossing or a stop for locate.h. It returns early when a
 * member's queue is full, so none is dropped. */
#ifndef TUMBLE_KERNELS_ADVANCE_H
#define TUMBLE_KERNELS_ADVANCE_H

#include "adaptive/advance.h"
#include "within/fixed.h"

/* Writes the state and step count of the given lanes back to the batch. A call would keep a copy
 * of the state on the stack at every step. */
INLINE void save_lanes(model m, const struct batch *b, int first, mask lanes, state s,
                       long long k) {
    set_current_state(m, b, first, lanes, s);
    set_steps(b, first, lanes, k);
}

/* Parks the lanes in which a condition holds now, and returns the rest. */
INLINE mask not_stopped(model m, const struct batch *b, int first, mask live, state s, long long k,
                        real t) {
    const mask stopped = stop_at_once(m, b, first, live, s, t);
    if (has_stops(m) && any(stopped)) {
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
    if (IS_WATCHED(m)) {
        shift_arcs(m, watch_tile(m, b, first), s, t);
    }
    return not_stopped(m, b, first, but_not(live, lost), s, k, t);
}

/* Returns an enum step_verdict, and takes the lanes that stop out of `live`. A record cannot keep a
 * tangent, so a step with one stays where it is. */
INLINE int watch_step(model m, const struct batch *b, const struct launch *job, int first,
                      mask *live, step_ends *step, long long k, int is_again) {
    int verdict = GO_ON;
    arc arcs[ARC_ROOM];
    if (!RARELY(is_again)) {
        extend_arcs(m, watch_tile(m, b, first), step->next, step->until, arcs);
    }
    if (RARELY(is_again || !is_clear_at_a_glance(m, b, first, *live, arcs, step->until))) {
        const struct batch arrays = *b; /* which a device has among its constants */
        first = afresh(first);
        scalar *record = sample_tile(m, b, first);
        if (!is_again) {
            EACH_ARC(m, i) { store_arc(watch_tile(m, b, first), i, every_lane(), arcs[i]); }
        }
        set_current_state(m, b, first, *live, step->s);
        park_state(m, record, step->next);
        store_row(record, PARKED_TIME,
                  splat(time_at(job, k))); /* anew, to keep it out of the loop */
        store_row(record, PARKED_UNTIL, splat(time_at(job, k + 1)));
        verdict = watch_closely(m, &arrays, first, step->h, k);
        if (LANES == 1 && !KERNEL_TANGENTS) {
            *step = parked_step(m, b, afresh(first), step->h);
        }
        *live = live_lanes(b, afresh(first));
    } else {
        verdict = queue_by_ends(m, b, first, *live, *step, arcs[0], k);
        if (HAS_MEASURES(m)) {
            follow_measures(m, b, first, *live, no_lanes(), *step, no_lanes(), no_lanes());
        }
    }
    return verdict == GO_ON && PLAN(m)->section_senses && may_have_ended(m, b, job, first)
               ? WAIT_AFTER
               : verdict;
}

/* Returns whether the next step is taken again, so that the arcs are its own already. */
INLINE int start_watching(model m, const struct batch *b, int first, mask live, state s, real t) {
    scalar *watch = watch_tile(m, b, first);
    const mask fresh = both(live, at_most(load_row(watch, WATCH_BEGUN), K(0)));
    const int is_held_up = any(both(live, less(K(0), load_row(watch, WATCH_HELD_UP))));
    if (any(fresh)) {
        start_arcs(m, watch, fresh, s, t);
    }
    store_row(watch, WATCH_HELD_UP, K(0));
    return is_held_up;
}

INLINE int is_abandoned(model m, const struct batch *b) {
    return HAS_RANGES(m) && RARELY(read_shared(b->urgency) == URGENCY_ABANDON);
}

INLINE void advance_together(model m, const struct batch *b, const struct launch *job, int first) {
    const real h = splat((scalar)job->length);
    mask live = live_lanes(b, first);
    int left = any(live) ? (int)(job->until - pack_step(b, first)) : 0; /* steps */
    state s = current_state(m, b, first);
    int is_again = IS_WATCHED(m) && left > 0 &&
                   start_watching(m, b, first, live, s, splat(time_at(job, job->until - left)));

    if (has_stops(m) && left > 0 && left == job->until) {
        live = not_stopped(m, b, first, live, s, 0, K(0));
    }

    NO_UNROLL while (left > 0 && any(live) && !is_abandoned(m, b)) {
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
        step_ends taken = {s, next.s, splat(time_at(job, k)), h, splat(time_at(job, k + 1))};
        int verdict = GO_ON;
        if (IS_WATCHED(m)) {
            verdict = watch_step(m, b, job, first, &live, &taken, k, is_again);
            is_again = 0;
        }
        if (verdict == WAIT_BEFORE) {
            s = taken.s;
            store_row(watch_tile(m, b, first), WATCH_HELD_UP, K(1));
            break;
        }
        tick now; /* the shorter last step ends at none */
        tick_at_step(m, job, job->length == job->spacing ? live : no_lanes(), k + 1, &now);
        follow_step(m, b, first, live, taken, &now);
        s = taken.next;
        if (STOPS_ON_CHAOS(m) || (HAS_TICKS(m) && any(now.any_due))) {
            s = ticked(m, b, job, afresh(first), s, &now);
            live = going_on_after_tick(m, b, first, live, s, k + 1, taken.until);
        }
        left--;
        if (verdict == WAIT_AFTER) {
            break;
        }
    }
    save_lanes(m, b, afresh(first), live, s, job->until - left);
}

INLINE void advance(const struct plan *plan, const struct batch *b, const struct launch *job,
                    int first) {
    const model m = model_of(plan, b, job, first);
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
