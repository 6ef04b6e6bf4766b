/* Seeing within a fixed step. Its arcs come from the ends of the last steps, so the block WATCH
 * carries them on, and a checkpoint keeps them. */
#ifndef TUMBLE_KERNELS_WITHIN_FIXED_H
#define TUMBLE_KERNELS_WITHIN_FIXED_H

#include "measures/follow.h"
#include "within/crossings.h"
#include "within/glance.h"
#include "within/missed.h"
#include "within/stops.h"

enum { PARKED_TIME = STATE_ROWS, PARKED_UNTIL };

/* Members that have no earlier steps get bends so large that two steps are searched. */
OUTLINE void start_arcs(model m, scalar *watch, mask lanes, state s, real t) {
    real values[ARC_ROOM];
    find_arc_values(m, s, t, values);
    EACH_ARC(m, i) {
        const real far = IS_STEADY_ARC(m, i) ? K(0) : K(BY_PRECISION(1e100, 1e15));
        store_live(watch, WATCH_ARC(i) + ARC_FIRST, lanes, values[i] + far);
        store_live(watch, WATCH_ARC(i) + ARC_LAST, lanes, values[i]);
    }
    store_live(watch, WATCH_BEGUN, lanes, K(1));
}

/* Those of the step that ends in this state. The block gets what the next step needs of them. */
INLINE void extend_arcs(model m, scalar *watch, state next, real until, arc *arcs) {
    real values[ARC_ROOM];
    find_arc_values(m, next, until, values);
    EACH_ARC(m, i) {
        const arc held = {values[i], values[i], K(0), K(0)};
        arcs[i] = IS_STEADY_ARC(m, i) ? held : arc_after(load_arc(watch, i), values[i]);
        if (!IS_STEADY_ARC(m, i)) {
            store_row(watch, WATCH_ARC(i) + ARC_FIRST, arcs[i].first);
            store_row(watch, WATCH_ARC(i) + ARC_LAST, arcs[i].last);
            store_row(watch, WATCH_ARC(i) + ARC_LATE, arcs[i].late);
        }
    }
}

/* A tick may make a value jump. That is no bend. */
INLINE void shift_arcs(model m, scalar *watch, state s, real t) {
    real values[ARC_ROOM];
    find_arc_values(m, s, t, values);
    UNROLL for (int i = 0; i < TRACK_ARC(PLAN(m), 0); i++) {
        const arc a = load_arc(watch, i);
        store_row(watch, WATCH_ARC(i) + ARC_FIRST, a.first + (values[i] - a.last));
        store_row(watch, WATCH_ARC(i) + ARC_LAST, values[i]);
    }
}

/* What watching a step leads to. */
enum step_verdict {
    GO_ON,
    WAIT_AFTER, /* a queue is full, so the pack waits for `record` after the step */
    WAIT_BEFORE /* its crossings need more room, so the step is taken again after `record` */
};

/* Of step k, in the lanes that are not suspect. */
INLINE int queue_by_ends(model m, const struct batch *b, int first, mask lanes, step_ends step,
                         arc section, long long k) {
    return PLAN(m)->section_senses &&
                   queue_plain_crossing(m, b, first, lanes, step.s, step.next, step.until, step.h,
                                        k, section.first, section.last)
               ? WAIT_AFTER
               : GO_ON;
}

/* Queues the stops and the crossings of the lanes that are suspect. A crossing that ends a member
 * must come with its step, so those start on an empty queue. Returns whether there was room. */
INLINE int search_fixed_step(model m, const struct batch *b, int first, suspects suspect,
                             const step_path *path, long long k) {
    found_stop stop = {no_lanes(), {K(0), K(0), K(0), K(0), K(0), K(0)}, path->next};
    if (has_stops(m) && any(suspect.stops)) {
        stop = first_stop(m, path, watch_tile(m, b, first), suspect.stops);
    }
    if (PLAN(m)->section_senses && any(suspect.section)) {
        const mask has_queue = both(suspect.section, less(K(0), load_integers(b->queued + first)));
        const real reach = choose(stop.is_met, stop.within.to, absolute(path->h));
        if ((HAS_COUNT(PLAN(m)) && any(has_queue)) ||
            any(queue_in_parts(m, b, first, path, suspect.section, k, reach))) {
            return 0;
        }
    }
    if (has_stops(m) && any(stop.is_met)) {
        enqueue_stops(m, b, first, stop.is_met, path->s, along(m, path, stop.within));
        set_steps(b, first, stop.is_met, k);
    }
    return 1;
}

/* The step of the live lanes, while its end waits in the sample array. */
INLINE step_ends parked_step(model m, const struct batch *b, int first, real h) {
    const scalar *record = sample_tile(m, b, first);
    RELOAD();
    const step_ends step = {current_state(m, b, first), parked_state(m, record),
                            load_row(record, PARKED_TIME), h, load_row(record, PARKED_UNTIL)};
    return step;
}

/* All the watching of that step, if a glance has not cleared it. It is a call with nothing else in
 * registers, to leave them all to the loop of steps. */
APART int watch_closely(model m, const struct batch *b, int first, real h, long long k) {
    const mask live = live_lanes(b, first);
    range ranges[WATCHED_ROOM];
    const suspects suspect =
        find_suspects(m, b, first, live, load_row(sample_tile(m, b, first), PARKED_UNTIL), ranges);
    if (any(either(suspect.section, suspect.stops))) {
        step_path path;
        start_path(m, &path, interpolant_of(m, b, first), either(suspect.section, suspect.stops),
                   parked_step(m, b, first, h));
        if (!search_fixed_step(m, b, first, suspect, &path, k)) {
            return WAIT_BEFORE;
        }
    }
    const step_ends step = parked_step(m, b, first, h);
    const mask stopped = but_not(live, live_lanes(b, first));
    queue_by_ends(m, b, first, but_not(live, suspect.section), step,
                  load_arc(watch_tile(m, b, first), 0), k);
    if (HAS_PUSHES(m) && any(suspect.pushes)) {
        note_missed_pushes(m, b, first, but_not(suspect.pushes, stopped), step);
    }
    if (HAS_MEASURES(m)) {
        follow_measures(m, b, first, live, stopped, step, suspect.gauges, suspect.rough_gauges);
    }
    const mask is_full = at_most(splat((scalar)b->slots), load_integers(b->queued + first));
    return PLAN(m)->section_senses && any(is_full) ? WAIT_AFTER : GO_ON;
}

/* For a sample between steps: the lanes that have stopped on the way to it. */
APART mask stops_on_the_way(model m, const struct batch *b, int first, mask lanes, step_ends way) {
    scalar *watch = watch_tile(m, b, first);
    real values[ARC_ROOM];
    range box[TRACK_ROOM];
    range ranges[WATCHED_ROOM];
    find_arc_values(m, way.next, way.until, values);
    NO_UNROLL for (int i = 0; i < PLAN(m)->tracks + PLAN(m)->inner_tracks; i++) {
        box[i] = whole_line();
        if (i < PLAN(m)->tracks) {
            arc so_far = load_arc(watch, TRACK_ARC(PLAN(m), i));
            so_far.first = so_far.last;
            so_far.early = K(0);
            so_far.last = values[TRACK_ARC(PLAN(m), i)];
            box[i] = i < PLAN(m)->moving_tracks ? range_of_arc(so_far) : point(so_far.last);
        }
    }
    find_ranges(m, box, ranges);
    lanes = both(lanes, either(any_above_zero(m, ranges, WATCH_STOPS, 0),
                               at_most(load_row(watch, WATCH_BEGUN), K(0))));
    if (!any(lanes)) {
        return lanes;
    }
    scalar doubts[DOUBTS * TILE] = {0}; /* what is recorded must leave no trace */
    step_path path;
    start_path(m, &path, interpolant_of(m, b, first), lanes, way);
    return first_stop(m, &path, doubts, lanes).is_met;
}

#endif
