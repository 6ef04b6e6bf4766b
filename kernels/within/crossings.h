/* A step that may cross the section more than once is queued in parts with one root each. The parts
 * meet halfway between roots, where a partial step gives the section's value.
 *
 * A step may have more parts than the queue has room for. It is then not taken, and the block WATCH
 * keeps how far it has been queued, for the next launch. */
#ifndef TUMBLE_KERNELS_WITHIN_CROSSINGS_H
#define TUMBLE_KERNELS_WITHIN_CROSSINGS_H

#include "within/roots.h"

INLINE real section_noise(model m, const step_path *path) {
    real noise[WATCHED_ROOM];
    find_noise(m, WATCH_SECTION, path->next, path->until, noise);
    return noise[0];
}

/* The end of the part that starts at the length `from`. Its side on the path, or 0 at the step's
 * end, waits in the row for its value. */
INLINE real end_of_part(model m, const step_path *path, scalar *watch, mask lanes, real from) {
    const real noise = section_noise(m, path);
    const excursion x = find_excursion(m, path, WATCH_SECTION, watch, lanes, from, &noise);
    store_live(watch, WATCH_PART_AFTER, lanes, choose(x.is_over, x.found.side, K(0)));
    return choose(x.is_over, middle_of(x.found), absolute(path->h));
}

INLINE root_bracket present_part(const scalar *watch) {
    const root_bracket within = {
        load_row(watch, WATCH_PART_FROM),   load_row(watch, WATCH_PART_TO),
        load_row(watch, WATCH_PART_BEFORE), load_row(watch, WATCH_PART_AFTER),
        load_row(watch, WATCH_PART_SLOPE),  K(0)};
    return within;
}

/* Gives the present part its end. Returns the lanes in which it is the last that matters: a stop
 * may lie in it, whose bracket ends at `reach`. */
APART mask end_part(model m, const step_path *path, scalar *watch, mask lanes, real reach) {
    const state there = state_by_step(m, path, lanes, load_row(watch, WATCH_PART_TO));
    RELOAD();
    const real to = load_row(watch, WATCH_PART_TO);
    const real until = time_on_path(path, to);
    const real h = with_sense(path, to - load_row(watch, WATCH_PART_FROM));
    const real after = section_event(m, there, until).value;
    if (PLAN(m)->may_jump) { /* A root may lie too near a jump for the two to agree on. */
        const real side = load_row(watch, WATCH_PART_AFTER);
        note_doubt(watch, DOUBT_LEVEL, both(lanes, less(side * after, K(0))), K(0));
    }
    store_live(watch, WATCH_PART_AFTER, lanes, after);
    store_live(watch, WATCH_PART_SLOPE, lanes, section_slope(m, there, until, h));
    return either(at_most(reach, to), less(K(0), stop_margin(m, there, until)));
}

APART void queue_part(model m, const struct batch *b, int first, const step_path *path, mask lanes,
                      long long k) {
    scalar *watch = watch_tile(m, b, first);
    const root_bracket within = present_part(watch);
    const mask is_level =
        at_most(most_of(absolute(within.before), absolute(within.after)), section_noise(m, path));
    note_doubt(watch, DOUBT_LEVEL, both(both(lanes, is_level), crosses(m, within)), K(0));
    queue_crossing(m, b, first, lanes, path->s, k, along(m, path, within));
    store_live(watch, WATCH_PART_FROM, lanes, within.to);
    store_live(watch, WATCH_PART_BEFORE, lanes, within.after);
}

/* Step k, in these lanes. Returns those that have run out of room. The last part may reach beyond a
 * stop, so it is queued only as the step is taken; at a fixed step, that waits for every lane. */
INLINE mask queue_in_parts(model m, const struct batch *b, int first, const step_path *path,
                           mask lanes, long long k, real reach) {
    scalar *watch = watch_tile(m, b, first);
    store_live(watch, WATCH_PART_BEFORE,
               both(lanes, at_most(load_row(watch, WATCH_PART_FROM), K(0))),
               section_event(m, path->s, path->t).value);
    mask open = lanes;
    mask held_up = no_lanes();
    NO_UNROLL for (int queued = 0; any(open); queued++) {
        real to = end_of_part(m, path, watch, open, load_row(watch, WATCH_PART_FROM));
        if (HAS_COUNT(PLAN(m)) && queued == FEWEST_SLOTS - 1) { /* whose step cannot wait */
            note_doubt(watch, DOUBT_UNSETTLED, both(open, less(to, absolute(path->h))), K(0));
            to = absolute(path->h);
        }
        store_live(watch, WATCH_PART_TO, open, to);
        open = but_not(open, end_part(m, path, watch, open, reach));
        const mask is_full = less(splat((scalar)(b->slots - 2)), load_integers(b->queued + first));
        held_up = either(held_up, both(open, is_full));
        open = but_not(open, is_full);
        if (any(open)) {
            queue_part(m, b, first, path, open, k);
        }
    }
    const mask done = !IS_ADAPTIVE(m) && any(held_up) ? no_lanes() : but_not(lanes, held_up);
    queue_part(m, b, first, path, done, k);
    store_live(watch, WATCH_PART_FROM, done, K(0));
    return held_up;
}

#endif
