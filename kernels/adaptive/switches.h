/* A formula that jumps or bends where the state passes a value keeps one branch for a whole step,
 * which makes it smooth (src/study/switches.c). Each branch has guards, which hold once it is no
 * longer the right one. The step then ends where the first does, on its interpolant.
 *
 * Where both branches drive the state back to the switch, the steps would have no length. The
 * member then chatters: it goes on in short even steps that are not cut, and the run says so. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_SWITCHES_H
#define TUMBLE_KERNELS_ADAPTIVE_SWITCHES_H

#include "within/roots.h"

/* Chatter begins after so many cuts at once, and ends after so many steps clear of every switch. */
#define FLIPS_TO_CHATTER(m) splat((scalar)(8 + 2 * WATCHED_COUNT(m, WATCH_GUARDS)))
enum { STEPS_TO_CALM = 64 };

INLINE mask is_chattering(model m, const scalar *watch) {
    return at_most(FLIPS_TO_CHATTER(m), load_row(watch, WATCH_FLIPS));
}

/* After a step has passed. `near`: the lanes in which it may have met a switch. */
INLINE void pace_chatter(model m, scalar *clock, scalar *watch, struct step_limits limits,
                         mask lanes, mask near) {
    const real left =
        choose(near, K(STEPS_TO_CALM), load_row(watch, WATCH_FLIPS) - FLIPS_TO_CHATTER(m) - 1);
    const real share =
        least_of(K(1e-4), most_of(K(1e-6), K(100) * splat((scalar)limits.tolerance)));
    store_live(watch, WATCH_FLIPS, lanes,
               choose(less(left, K(0)), K(0), FLIPS_TO_CHATTER(m) + left));
    store_live(clock, CLOCK_WANTED, lanes,
               least_of(load_row(clock, CLOCK_WANTED), share * splat(m.end)));
}

/* The length of the step up to its first switch, or its whole length. */
INLINE real length_to_switch(model m, const step_path *path, scalar *watch,
                             struct step_limits limits, mask lanes) {
    real noise[WATCHED_ROOM];
    find_noise(m, WATCH_GUARDS, path->next, path->until, noise);
    const excursion x = find_excursion(m, path, WATCH_GUARDS, watch, lanes, K(0), noise);
    if (!any(x.is_found)) {
        return absolute(path->h);
    }
    real near_root[WATCHED_ROOM];
    find_noise(m, WATCH_GUARDS, state_on_path(m, path, with_sense(path, x.found.from)),
               time_on_path(path, x.found.from), near_root);
    NO_UNROLL for (int i = 0; i < WATCHED_COUNT(m, WATCH_GUARDS); i++) {
        noise[i] = least_of(noise[i], near_root[i]);
    }
    real guard = K(0);
    const real length =
        first_holding(m, path, WATCH_GUARDS, x.is_found, x.before.to, x.found.from, noise, &guard);
    const real then = time_on_path(path, length);
    const real since = absolute(then - load_row(watch, WATCH_LAST_FLIP));
    store_live(watch, WATCH_LAST_FLIP, x.is_found, then);
    const mask at_once =
        less(since, most_of(K(10) * splat((scalar)limits.shortest), K(8) * grain_of(path)));
    store_live(watch, WATCH_FLIPS, x.is_found,
               choose(at_once, load_row(watch, WATCH_FLIPS) + 1, K(0)));
    note_doubt(watch, DOUBT_CHATTER, both(x.is_found, is_chattering(m, watch)),
               guard + K(WATCHED_AT(m, WATCH_GUARDS)));
    return choose(x.is_found, length, absolute(path->h));
}

#endif
