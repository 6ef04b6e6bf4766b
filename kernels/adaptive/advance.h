/* The entry `advance` where each member has its own clock and step.
 *
 * A step that has passed its test waits until the launch's time is beyond its end. So a member
 * stops within a tested step of that time, `sample` interpolates, and no step depends on
 * what is recorded. All that a try hands to the next is in the block CLOCK. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_ADVANCE_H
#define TUMBLE_KERNELS_ADAPTIVE_ADVANCE_H

#include "adaptive/try.h"
#include "measures/follow.h"

/* The first try is a guess, which a few rejections mend. */
INLINE void start_clocks(model m, scalar *clock, const struct launch *job, mask lanes, state s) {
    const real guess =
        least_of(K(1e-3) * absolute(splat((scalar)job->end)), splat((scalar)job->limits.longest));
    store_live(clock, CLOCK_WANTED, lanes, guess);
    store_live(clock, CLOCK_LAST_ERROR, lanes, K(1));
    store_signs(m, clock, CLOCK_SIGNS, lanes, velocity(m, s.mu));
}

/* Returns the lanes that have no room for all of them. */
APART mask queue_suspect_crossings(model m, const struct batch *b, int first, mask lanes,
                                   step_ends step) {
    step_path path;
    start_path(m, &path, interpolant_of(m, b, first), lanes, step);
    return queue_in_parts(m, b, first, &path, lanes, 0, absolute(step.h));
}

/* Of the step that waits. Returns the same lanes. */
INLINE mask queue_crossings(model m, const struct batch *b, int first, mask lanes, step_ends step,
                            real tolerance) {
    scalar *watch = watch_tile(m, b, first);
    const mask suspect = both(lanes, less(K(0), load_row(watch, WATCH_SECTION_SUSPECT)));
    const arc section = load_arc(watch, 0);
    const real farthest = load_row(watch, WATCH_FARTHEST);
    const mask has_root = both(lanes, less(section.first * section.last, K(0)));
    const mask is_level = both(has_root, has_settled(tolerance, section.last - section.first,
                                                     step.h, step.until, farthest));
    raise_row(watch, WATCH_FARTHEST, both(lanes, is_bounded(section.last)), absolute(section.last));
    if (RARELY(any(is_level))) {
        note_doubt(watch, DOUBT_LEVEL, is_level, K(0));
    }
    queue_plain_crossing(m, b, first, but_not(lanes, suspect), step.s, step.next, step.until,
                         step.h, 0, section.first, section.last);
    if (RARELY(any(suspect))) {
        const struct batch arrays = *b; /* which a device has among its constants */
        return queue_suspect_crossings(m, &arrays, first, suspect, step);
    }
    return no_lanes();
}

/* Returns the lanes whose states then meet a stop, or are not finite. */
INLINE mask take_tick(model m, const struct batch *b, const struct launch *job, int first,
                      mask lanes, state s, real t, const tick *now) {
    s = ticked(m, b, job, first, s, now);
    set_current_state(m, b, first, lanes, s);
    const mask lost = but_not(lanes, is_finite(m, s));
    if (RARELY(any(lost))) {
        flag(b, first, lost, K(STATUS_NOT_FINITE));
    }
    return either(lost, stop_at_once(m, b, first, but_not(lanes, lost), s, t));
}

/* Takes the steps that wait in the lanes that are `due`, but for those whose crossings need more
 * room: they stay so. Returns the lanes that have ended instead. */
INLINE mask take_waiting_steps(model m, const struct batch *b, const struct launch *job, int first,
                               mask *due) {
    scalar *clock = block_tile(m, b, first, BLOCK_CLOCK);
    const state s = current_state(m, b, first);
    const state next = waiting_state(m, clock);
    const real t = load_row(clock, CLOCK_TIME);
    const real until = load_row(clock, CLOCK_UNTIL);
    scalar *watch = watch_tile(m, b, first);
    step_ends step = {s, next, t, until - t, until};
    const mask held_up =
        PLAN(m)->section_senses
            ? queue_crossings(m, b, first, *due, step, splat((scalar)job->limits.tolerance))
            : no_lanes();
    mask lanes = but_not(*due, held_up);
    *due = held_up;
    const mask stopped =
        has_stops(m) ? both(lanes, less(K(0), waiting_stop(watch).after)) : no_lanes();
    if (has_stops(m) && RARELY(any(stopped))) {
        const root_bracket within = waiting_stop(watch);
        const mask is_level =
            has_settled(splat((scalar)job->limits.tolerance), within.after - within.before,
                        within.to - within.from, until, -load_row(watch, WATCH_FIRST_MARGIN));
        note_doubt(watch, DOUBT_LEVEL, both(both(stopped, less(within.before, K(0))), is_level),
                   stop_event(m, next, until, within.conditions).cause +
                       K(WATCHED_AT(m, WATCH_STOPS) - 1));
        enqueue_stops(m, b, first, stopped, s, within);
    }
    if (HAS_MEASURES(m)) {
        const real suspicion = load_row(watch, WATCH_GAUGES_SUSPECT);
        follow_measures(m, b, first, lanes, stopped, step, less(K(0), suspicion),
                        less(K(1), suspicion));
    }
    lanes = but_not(lanes, stopped);
    tick now;
    tick_at_time(m, job, lanes, t, until, &now);
    step.next = with_waiting_tangent(m, b, first, next);
    follow_step(m, b, first, lanes, step, &now);
    set_current_state(m, b, first, lanes, next);
    store_live(clock, CLOCK_TIME, lanes, until);
    const int signs = PLAN(m)->finds_kinks ? screw_size(m) : 0;
    UNROLL for (int i = 0; i < signs; i++) {
        store_live(clock, CLOCK_SIGNS + i, lanes, load_row(clock, CLOCK_NEXT_SIGNS + i));
    }
    const real pace = load_row(clock, CLOCK_PACE);
    store_live(clock, CLOCK_PACE, lanes, madd(K(0.125), absolute(until - t) - pace, pace));
    const unsigned taken = lanes_of(lanes);
    for (int i = 0; i < LANES; i++) {
        b->step[first + i] += taken >> i & 1;
    }
    const mask changed = STOPS_ON_CHAOS(m) ? lanes : now.any_due;
    return (STOPS_ON_CHAOS(m) || HAS_TICKS(m)) && any(changed)
               ? either(stopped, take_tick(m, b, job, first, changed, next, until, &now))
               : stopped;
}

/* Tells the host how far the lanes are from the launch's time, and from the end. */
INLINE void report_clocks(const struct batch *b, const struct launch *job, int first,
                          const scalar *clock, mask live, mask behind) {
    const real reached = absolute(load_row(clock, CLOCK_TIME));
    const real end = absolute(splat((scalar)job->end));
    const real pace = load_row(clock, CLOCK_PACE);
    const real gap = (absolute(splat((scalar)job->time)) - reached) / (K(SHORTFALL_UNIT) * end);
    scalar figures[2 * TILE];
    store_row(figures, 0, choose(both(live, less(K(0), pace)), (end - reached) / pace, K(0)));
    store_row(figures, 1, choose(behind, gap, K(0)));
    scalar shortfall = 0;
    for (int i = 0; i < LANES; i++) {
        b->steps_left[first + i] = (float)figures[i];
        shortfall += figures[TILE + i];
    }
    if (any(behind)) {
        b->findings->behind = 1;
        add_to(&b->findings->shortfall, (int)shortfall);
    }
    if (job->ends && any(but_not(live, behind))) {
        flag(b, first, but_not(live, behind), K(STATUS_ARRIVED));
    }
}

INLINE void advance_by_clocks(model m, const struct batch *b, const struct launch *job, int first) {
    scalar *clock = block_tile(m, b, first, BLOCK_CLOCK);
    const real target = absolute(splat((scalar)job->time));
    mask live = live_lanes(b, first);
    const mask starting = both(live, at_most(load_row(clock, CLOCK_WANTED), K(0)));
    m = within_span(m, clock);
    if (any(starting)) {
        const state s = current_state(m, b, first);
        start_clocks(m, clock, job, starting, s);
        if (has_stops(m)) {
            const real margin = stop_margin(m, s, K(0));
            store_live(watch_tile(m, b, first), WATCH_FIRST_MARGIN,
                       both(starting, less(NO_STOP, margin)), margin);
        }
        live = but_not(live, stop_at_once(m, b, first, starting, s, K(0)));
    }
    NO_UNROLL for (int tries = 0;; tries++) {
        const real until = absolute(load_row(clock, CLOCK_UNTIL));
        const mask waiting = less(absolute(load_row(clock, CLOCK_TIME)), until);
        mask due =
            both(live, both(waiting, at_most(until, HAS_TICKS(m) ? target * SAME_TIME : target)));
        /* A step that is queued in parts needs room for two. */
        int must_end = PLAN(m)->section_senses &&
                       any(less(splat((scalar)(b->slots - 2)), load_integers(b->queued + first)));
        must_end |= HAS_RANGES(m) && read_shared(b->urgency) >= URGENCY_HURRY;
        if (!must_end && any(due)) {
            live = but_not(live, take_waiting_steps(m, b, job, first, &due));
            must_end = any(due) || may_have_ended(m, b, job, first);
        }
        const mask behind = either(due, both(live, less(until, target)));
        if (must_end || !any(behind) || tries == job->tries) {
            if (any(behind) && !must_end) {
                b->findings->spent = 1;
            }
            report_clocks(b, job, first, clock, live, behind);
            return;
        }
        RELOAD();
        live = but_not(live, try_next_step(m, b, job, first, behind));
        RELOAD();
    }
}

#endif
