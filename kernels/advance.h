/* The entry `advance`, and its loop for a fixed step: steps a pack, retires the members that fail,
 * and queues the states that precede a crossing or a stop for locate.h. It returns early when a
 * member's queue is full, so none is dropped. */
#ifndef TUMBLE_KERNELS_ADVANCE_H
#define TUMBLE_KERNELS_ADVANCE_H

#include "adaptive/advance.h"
#include "within/fixed.h"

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

/* What watching a step has led to. */
typedef struct {
    mask stopped;
    int is_full;    /* the pack must wait for `record` after this step */
    int is_held_up; /* or before it, and then take it again */
} watched_step;

INLINE watched_step watch_step(model m, const struct batch *b, const struct launch *job, int first,
                               mask live, step_ends step, long long k) {
    range ranges[WATCHED_ROOM];
    const suspects suspect = glance(m, b, job, first, live, step.until, ranges);
    watched_step watched = {no_lanes(), 0, 0};
    if (RARELY(any(either(suspect.section, suspect.stops)))) {
        const fixed_findings found = search_fixed_step(m, b, first, suspect, step, k);
        if (found.is_held_up) {
            watched.is_held_up = 1;
            return watched;
        }
        watched.is_full = PLAN(m)->section_senses &&
                          any(at_most(splat((scalar)b->slots), load_integers(b->queued + first)));
        watched.stopped = found.stop.is_met;
        if (has_stops(m) && any(watched.stopped)) {
            enqueue_stops(m, b, first, watched.stopped, step.s, found.stop.within);
            save_lanes(m, b, afresh(first), watched.stopped, step.s, k);
        }
    }
    if (PLAN(m)->section_senses) {
        const arc section = load_arc(watch_tile(m, b, first), 0);
        watched.is_full |=
            queue_plain_crossing(m, b, first, but_not(live, suspect.section), step.s, step.next,
                                 step.until, step.h, k, section.first, section.last) ||
            may_have_ended(m, b, job, first);
    }
    if (HAS_PUSHES(m) && RARELY(any(suspect.pushes))) {
        note_missed_pushes(m, b, first, but_not(suspect.pushes, watched.stopped), step, ranges);
    }
    if (HAS_MEASURES(m)) {
        follow_measures(m, b, job, first, live, watched.stopped, step, suspect.gauges,
                        suspect.rough_gauges);
    }
    return watched;
}

/* Returns whether the arcs are those of the next step already. */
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

INLINE void advance_together(model m, const struct batch *b, const struct launch *job, int first) {
    const real h = splat((scalar)job->length);
    mask live = live_lanes(b, first);
    int left = any(live) ? (int)(job->until - pack_step(b, first)) : 0; /* steps */
    state s = current_state(m, b, first);
    int has_arcs = IS_WATCHED(m) && left > 0 &&
                   start_watching(m, b, first, live, s, splat(time_at(job, job->until - left)));

    if (has_stops(m) && left > 0 && left == job->until) {
        live = not_stopped(m, b, first, live, s, 0, K(0));
    }

    NO_UNROLL while (left > 0 && any(live)) {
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
        const step_ends taken = {s, next.s, splat(time_at(job, k)), h, splat(time_at(job, k + 1))};
        watched_step watched = {no_lanes(), 0, 0};
        if (IS_WATCHED(m)) {
            if (!has_arcs) {
                extend_arcs(m, watch_tile(m, b, first), next.s, taken.until);
            }
            has_arcs = 0;
            watched = watch_step(m, b, job, first, live, taken, k);
        }
        if (watched.is_held_up) {
            store_row(watch_tile(m, b, first), WATCH_HELD_UP, K(1));
            break;
        }
        live = but_not(live, watched.stopped);
        tick now; /* the shorter last step ends at none */
        tick_at_step(m, job, job->length == job->spacing ? live : no_lanes(), k + 1, &now);
        follow_step(m, b, first, live, taken, &now);
        s = next.s;
        if (STOPS_ON_CHAOS(m) || (HAS_TICKS(m) && any(now.any_due))) {
            s = ticked(m, b, job, afresh(first), s, &now);
            live = going_on_after_tick(m, b, first, live, s, k + 1, taken.until);
        }
        left--;
        if (watched.is_full) {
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
