/* A step that may cross the section more than once is queued in parts with one root each. The parts
 * meet halfway between roots, where a partial step gives the section's value.
 *
 * A step may have more parts than the queue has room for. It is then not taken, and the block WATCH
 * keeps how far it has been queued, for the next launch. */
#ifndef TUMBLE_KERNELS_WITHIN_CROSSINGS_H
#define TUMBLE_KERNELS_WITHIN_CROSSINGS_H

#include "within/roots.h"

/* The end of the part that starts at the length `from`. */
INLINE real end_of_part(model m, const step_path *path, scalar *watch, mask lanes, real from,
                        real noise) {
    const excursion x = find_excursion(m, path, WATCH_SECTION, watch, lanes, from, &noise);
    return choose(x.is_over, middle_of(x.found), absolute(path->h));
}

INLINE real section_noise(model m, const step_path *path) {
    real noise[WATCHED_ROOM];
    find_noise(m, WATCH_SECTION, path->next, path->until, noise);
    return noise[0];
}

/* A stop in the step ends the last part that matters. Its bracket ends at `reach`. */
INLINE mask is_last_part(model m, const step_path *path, state there, real to, real reach) {
    return either(at_most(reach, to), less(K(0), stop_margin(m, there, time_on_path(path, to))));
}

/* Step k, in these lanes. Returns those that have run out of room. The last part may lie beyond a
 * stop, so it is queued only as the step is taken; at a fixed step, that waits for every lane. */
APART mask queue_in_parts(model m, const struct batch *b, int first, const step_path *path,
                          mask lanes, long long k, real reach) {
    scalar *watch = watch_tile(m, b, first);
    const real noise = section_noise(m, path);
    const real queued_to = load_row(watch, WATCH_QUEUED_TO);
    root_bracket part = {queued_to, queued_to, load_row(watch, WATCH_QUEUED_VALUE),
                         K(0),      K(0),      K(0)};
    part.before =
        choose(less(K(0), queued_to), part.before, section_event(m, path->s, path->t).value);
    mask open = lanes;
    mask held_up = no_lanes();
    NO_UNROLL for (int queued = 0; any(open); queued++) {
        real to = end_of_part(m, path, watch, open, part.from, noise);
        if (HAS_COUNT(PLAN(m)) && queued == FEWEST_SLOTS - 1) { /* whose step cannot wait */
            note_doubt(watch, DOUBT_UNSETTLED, both(open, less(to, absolute(path->h))), K(0));
            to = absolute(path->h);
        }
        const state there = state_by_step(m, path, open, to);
        const real until = time_on_path(path, to);
        part.to = choose(open, to, part.to);
        part.after = choose(open, section_event(m, there, until).value, part.after);
        part.slope = choose(open, section_slope(m, there, until, with_sense(path, to - part.from)),
                            part.slope);
        open = but_not(open, is_last_part(m, path, there, to, reach));
        const mask is_full = less(splat((scalar)(b->slots - 2)), load_integers(b->queued + first));
        held_up = either(held_up, both(open, is_full));
        open = but_not(open, is_full);
        queue_crossing(m, b, first, open, path->s, k, along(m, path, part));
        part.from = choose(open, part.to, part.from);
        part.before = choose(open, part.after, part.before);
    }
    const mask done = !IS_ADAPTIVE(m) && any(held_up) ? no_lanes() : but_not(lanes, held_up);
    const mask is_level = at_most(most_of(absolute(part.before), absolute(part.after)), noise);
    note_doubt(watch, DOUBT_LEVEL, both(both(done, is_level), crosses(m, part)), K(0));
    queue_crossing(m, b, first, done, path->s, k, along(m, path, part));
    store_live(watch, WATCH_QUEUED_TO, lanes, choose(done, K(0), part.from));
    store_live(watch, WATCH_QUEUED_VALUE, lanes, part.before);
    return held_up;
}

#endif
