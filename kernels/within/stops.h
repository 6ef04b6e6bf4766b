/* The first stop within a step, as a bracket for locate.h. The search is on the step's path, and
 * partial steps confirm the ends of the bracket, since they are what locate.h will take. */
#ifndef TUMBLE_KERNELS_WITHIN_STOPS_H
#define TUMBLE_KERNELS_WITHIN_STOPS_H

#include "within/roots.h"

typedef struct {
    mask is_met;
    root_bracket within;
    state end; /* at the end of the bracket */
} found_stop;

/* The value of these conditions so long after the step's start. */
INLINE real stop_value_at(model m, const step_path *path, mask lanes, real length, real conditions,
                          state *there) {
    *there = state_by_step(m, path, lanes, length);
    return stop_event(m, *there, time_on_path(path, length), conditions).g.value;
}

INLINE mask is_clear_of(real value, real noise) {
    return both(less(NO_STOP, value), less(value, -noise));
}

/* A chord must start from below zero. Where the condition starts on its threshold, or is no number,
 * the bracket starts later: amid the nodes before the root or, if need be, at the root itself. */
INLINE void find_start(model m, const step_path *path, const excursion *x, real most_noise,
                       found_stop *stop) {
    root_bracket *within = &stop->within;
    mask open = stop->is_met;
    NO_UNROLL for (int round = 0; round < 2 && any(open); round++) {
        state there;
        within->from = choose(round ? open : no_lanes(), middle_of(x->before), within->from);
        within->before =
            choose(open, stop_value_at(m, path, open, within->from, within->conditions, &there),
                   within->before);
        open = but_not(both(open, x->is_found), is_clear_of(within->before, most_noise));
    }
    if (any(open)) {
        real which = K(0);
        real none[MAX_STOPS] = {K(0)};
        within->from = choose(
            open,
            first_holding(m, path, WATCH_STOPS, open, x->before.to, x->found.from, none, &which),
            within->from);
    }
    within->before = choose(but_not(less(NO_STOP, within->before), open), within->before, K(0));
}

APART found_stop first_stop(model m, const step_path *path, scalar *watch, mask lanes) {
    const real length = absolute(path->h);
    real noise[WATCHED_ROOM];
    real most_noise = K(0);
    find_noise(m, WATCH_STOPS, path->next, path->until, noise);
    NO_UNROLL for (int i = 0; i < PLAN(m)->stops; i++) {
        most_noise = most_of(most_noise, noise[i]);
    }

    found_stop stop = {no_lanes(), {K(0), length, K(0), K(0), K(0), EVERY_STOP}, path->next};
    root_bracket *within = &stop.within;
    excursion x;
    mask brief = no_lanes();
    NO_UNROLL for (int round = 0; any(lanes); round++) { /* again, if a partial step denies it */
        const excursion next =
            find_excursion(m, path, WATCH_STOPS, watch, lanes, within->from, noise);
        const mask fresh = round ? lanes : every_lane();
        x = round ? x : next;
        x.before = choose_stretch(fresh, next.before, x.before);
        x.found = choose_stretch(fresh, next.found, x.found);
        x.is_found = either(both(fresh, next.is_found), but_not(x.is_found, fresh));
        within->to = choose(lanes, choose(next.is_over, middle_of(next.found), length), within->to);
        within->conditions =
            choose(lanes, choose(next.is_found, next.found.side, EVERY_STOP), within->conditions);
        state there;
        const real after = stop_value_at(m, path, lanes, within->to, within->conditions, &there);
        within->after = choose(lanes, after, within->after);
        stop.end = choose_state(m, lanes, there, stop.end);
        /* A condition may hold for so short a time before a jump that a partial step is past it. */
        const mask is_brief =
            PLAN(m)->may_jump ? but_not(both(lanes, next.is_over), less(K(0), after)) : no_lanes();
        brief = either(brief, is_brief);
        stop.is_met = either(stop.is_met, either(is_brief, both(lanes, less(K(0), after))));
        lanes = but_not(both(lanes, less(within->to, length)), stop.is_met);
        within->from = choose(lanes, within->to, within->from);
    }
    if (any(stop.is_met)) {
        find_start(m, path, &x, most_noise, &stop);
        const mask is_level =
            but_not(but_not(stop.is_met, x.is_found), less(within->before, -most_noise));
        const real cause = stop_event(m, stop.end, path->until, EVERY_STOP).cause;
        note_doubt(watch, DOUBT_LEVEL, both(is_level, at_most(within->after, most_noise)),
                   cause + K(WATCHED_AT(m, WATCH_STOPS) - 1));
        within->from = choose(brief, within->to, within->from);
        within->before = choose(brief, K(0), within->before);
        within->after = choose(brief, K(1), within->after);
    }
    return stop;
}

#endif
