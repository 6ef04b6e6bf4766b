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
    const screw xi = velocity(m, s.mu);
    store_live(clock, CLOCK_WANTED, lanes, guess);
    store_live(clock, CLOCK_LAST_ERROR, lanes, K(1));
    UNROLL for (int i = 0; i < screw_size(m); i++) {
        store_live(clock, CLOCK_SIGNS + i, lanes,
                   choose(less(screw_entry(xi, i), K(0)), K(-1), K(1)));
    }
}

/* Queues the lanes that cross the section between two states of the step that waits. */
INLINE void queue_crossings(model m, const struct batch *b, int first, mask lanes, state s, real t,
                            state next, real until) {
    const real before = section_event(m, s, t).value;
    const real after = section_event(m, next, until).value;
    const unsigned crossed = lanes_of(both(lanes, crosses(m, before, after)));
    if (!crossed) {
        return;
    }
    const scalar *clock = block_tile(m, b, first, BLOCK_CLOCK);
    const int rows = PLAN(m)->finds_kinks ? SPAN_ROWS : CLOCK_SIGNS;
    scalar times[2 * TILE];
    store_row(times, CLOCK_TIME, t);
    store_row(times, CLOCK_UNTIL, until);
    NO_UNROLL for (unsigned rest = crossed; rest; rest &= rest - 1) {
        const int i = lowest_lane(rest);
        scalar *span = span_tile(m, b, b->queued[first + i], first);
        UNROLL for (int row = 0; row < rows; row++) {
            span[row * TILE + i] =
                row < CLOCK_SIGNS ? times[row * TILE + i] : clock[row * TILE + i];
        }
    }
    enqueue(m, b, first, 0, crossed, s, 0, before, after, section_slope(m, next, until, until - t));
}

/* A step in which the section function turns is taken in two parts. */
INLINE void watch_section(model m, const struct batch *b, int first, mask lanes, state s, real t,
                          state next, real until) {
    const real turning = load_row(block_tile(m, b, first, BLOCK_CLOCK), CLOCK_TURNING);
    const mask turns = both(lanes, both(less(absolute(t), absolute(turning)),
                                        less(absolute(turning), absolute(until))));
    if (RARELY(any(turns))) {
        const state there = side_step(m, s, t, turning - t, turns).s;
        queue_crossings(m, b, first, turns, s, t, there, turning);
        s = choose_state(m, turns, there, s);
        t = choose(turns, turning, t);
    }
    queue_crossings(m, b, first, lanes, s, t, next, until);
}

/* Returns the lanes whose states then meet a stop, or are not finite. */
INLINE mask take_tick(model m, const struct batch *b, const struct launch *job, int first,
                      mask lanes, state s, real t, const tick *now) {
    s = ticked(m, b, job, first, s, now);
    set_current_state(m, b, first, lanes, s);
    const mask lost = but_not(lanes, is_finite(m, s));
    const real margin = has_stops(m) ? stop_event(m, s, t).g.value : K(0);
    const mask stopped = but_not(both(lanes, less(K(0), margin)), lost);
    if (RARELY(any(lost))) {
        flag(b, first, lost, K(STATUS_NOT_FINITE));
    }
    if (has_stops(m) && RARELY(any(stopped))) {
        enqueue_stops(m, b, first, stopped, s, t, margin);
    }
    return either(lost, stopped);
}

/* Takes the steps that wait in these lanes, and returns those that have ended instead. */
INLINE mask take_waiting_steps(model m, const struct batch *b, const struct launch *job, int first,
                               mask lanes) {
    scalar *clock = block_tile(m, b, first, BLOCK_CLOCK);
    const state s = current_state(m, b, first);
    const state next = waiting_state(m, clock);
    const real t = load_row(clock, CLOCK_TIME);
    const real until = load_row(clock, CLOCK_UNTIL);
    if (PLAN(m)->section_senses) {
        watch_section(m, b, first, lanes, s, t, next, until);
    }
    const real after = has_stops(m) ? stop_event(m, next, until).g.value : K(0);
    const mask stopped = both(lanes, less(K(0), after));
    if (has_stops(m) && RARELY(any(stopped))) {
        enqueue_stops(m, b, first, stopped, s, t, after);
    }
    follow_measures(m, b, job, first, lanes, stopped, s, next, t, until - t);
    lanes = but_not(lanes, stopped);
    tick now;
    tick_at_time(m, job, lanes, t, until, &now);
    follow_step(m, b, first, lanes, s, with_waiting_tangent(m, b, first, next), t, until - t, &now);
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
        const real margin = has_stops(m) ? stop_event(m, s, K(0)).g.value : K(0);
        const mask stopped = both(starting, less(K(0), margin));
        start_clocks(m, clock, job, starting, s);
        if (has_stops(m) && any(stopped)) {
            enqueue_stops(m, b, first, stopped, s, K(0), margin);
        }
        live = but_not(live, stopped);
    }
    NO_UNROLL for (int tries = 0;; tries++) {
        const real until = absolute(load_row(clock, CLOCK_UNTIL));
        const mask waiting = less(absolute(load_row(clock, CLOCK_TIME)), until);
        mask due =
            both(live, both(waiting, at_most(until, HAS_TICKS(m) ? target * SAME_TIME : target)));
        /* A step may cross the section twice. */
        int full = PLAN(m)->section_senses &&
                   any(less(splat((scalar)(b->slots - 2)), load_integers(b->queued + first)));
        if (!full && any(due)) {
            live = but_not(live, take_waiting_steps(m, b, job, first, due));
            due = no_lanes();
            full = may_have_ended(m, b, job, first);
        }
        const mask behind = either(due, both(live, less(until, target)));
        if (full || !any(behind) || tries == job->tries) {
            if (any(behind) && !full) {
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
