/* Seeing within an adaptive step that has passed its test. A pulse that its stages missed rejects
 * it after all. A switch or a stop ends it early. The section and the measures change no step, so
 * the block WATCH only notes whether they need a search once it is taken. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_LOOK_H
#define TUMBLE_KERNELS_ADAPTIVE_LOOK_H

#include "adaptive/kinks.h"
#include "adaptive/switches.h"
#include "tangents/follow.h"
#include "within/crossings.h"
#include "within/glance.h"
#include "within/pulses.h"
#include "within/stops.h"

/* From the step's ends, and the states of two stages between them. */
INLINE void find_arcs(model m, step_ends step, const rkmk_stages *stages, arc *arcs) {
    const real h = step.h;
    real values[4][ARC_ROOM];
    RELOAD();
    find_arc_values(m, step.s, step.t, values[0]);
    find_arc_values(m, step.next, step.until, values[1]);
    UNROLL for (int j = 0; j < 2; j++) {
        const int stage = inner_stage(m, j);
        find_arc_values(m, state_of_stage(m, step.s, h, stages, stage),
                        m.start + stage_time(m, stage, h), values[2 + j]);
    }
    EACH_ARC(m, i) {
        arc a = {values[0][i], values[1][i], K(0), K(0)};
        if (!IS_STEADY_ARC(m, i)) {
            a.early = bend_through(a.first, a.last, TABLEAU(m)->c[inner_stage(m, 0)], values[2][i]);
            a.late = bend_through(a.first, a.last, TABLEAU(m)->c[inner_stage(m, 1)], values[3][i]);
        }
        arcs[i] = a;
    }
}

/* Returns the lanes whose step it rejects. The walk may also run out of pieces: then the part that
 * it has settled is tried, unless that is next to nothing. */
INLINE mask reject_for_pulses(model m, const step_path *path, scalar *clock, scalar *watch,
                              struct step_limits limits, mask lanes, const real *allowed) {
    const real length = absolute(path->h);
    missed_pushes missed;
    find_missed_pushes(m, path, watch, lanes, allowed, &missed);
    mask misses = no_lanes();
    EACH_PUSH(m, i) {
        misses = either(
            misses, less(K(8) * allowed[i], most_of(absolute(missed.impulse[i]), missed.stray[i])));
    }
    const mask settled = at_most(length, missed.reached);
    const mask is_stuck = but_not(
        lanes, at_most(most_of(K(1e-4) * length, splat((scalar)limits.shortest)), missed.reached));
    const mask rejected =
        both(both(lanes, less(K(16) * grain_of(path), length)),
             either(both(settled, misses), but_not(lanes, either(settled, is_stuck))));
    note_doubt(watch, DOUBT_UNSETTLED, but_not(is_stuck, settled), missed.unsettled);
    store_live(clock, CLOCK_UNTIL, rejected, path->t);
    store_live(clock, CLOCK_WANTED, rejected, K(0.4) * missed.reached);
    store_live(clock, CLOCK_CUT, rejected, K(0));
    store_live(clock, CLOCK_LAST_ERROR, rejected, K(0));
    store_live(clock, CLOCK_REJECTED, rejected, load_row(clock, CLOCK_REJECTED) + 1);
    return rejected;
}

/* Ends the step in this state, where that is before its end. Returns those lanes. */
INLINE mask cut_step(model m, const struct batch *b, int first, step_path *path, mask lanes,
                     real length, state there) {
    scalar *clock = block_tile(m, b, first, BLOCK_CLOCK);
    const real until = path->t + with_sense(path, most_of(length, grain_of(path)));
    lanes = both(lanes, less(absolute(until - path->t), absolute(path->h)));
    path->h = choose(lanes, until - path->t, path->h);
    path->until = choose(lanes, until, path->until);
    path->next = choose_state(m, lanes, there, path->next);
    set_waiting(m, b, first, lanes, there);
    store_live(clock, CLOCK_UNTIL, lanes, until);
    if (PLAN(m)->finds_kinks) {
        store_signs(m, clock, CLOCK_NEXT_SIGNS, lanes, velocity(m, there.mu));
    }
    return lanes;
}

/* A section that ends members is no mere record, and its steps hold one crossing at most. Returns
 * the lanes whose steps were cut. */
INLINE mask search_adaptive_step(model m, const struct batch *b, struct step_limits limits,
                                 int first, suspects suspect, step_ends step, const real *allowed) {
    scalar *clock = block_tile(m, b, first, BLOCK_CLOCK);
    scalar *watch = watch_tile(m, b, first);
    step_path path;
    start_path(m, &path, interpolant_of(m, b, first), no_lanes(), step);
    mask rejected = no_lanes();
    mask cut = no_lanes();
    if (HAS_PUSHES(m) && any(suspect.pushes)) {
        rejected = reject_for_pulses(m, &path, clock, watch, limits, suspect.pushes, allowed);
    }
    mask lanes = but_not(suspect.guards, rejected);
    if (HAS_GUARDS(m) && any(lanes)) {
        const real length = length_to_switch(m, &path, watch, limits, lanes);
        pace_chatter(m, clock, watch, limits, both(lanes, is_chattering(m, watch)), lanes);
        cut = cut_step(m, b, first, &path, lanes, length,
                       state_on_path(m, &path, with_sense(&path, length)));
    }
    lanes = but_not(suspect.section, rejected);
    if (HAS_COUNT(PLAN(m)) && PLAN(m)->section_senses && any(lanes)) {
        const real length = end_of_part(m, &path, watch, lanes, K(0));
        cut = either(cut, cut_step(m, b, first, &path, lanes, length,
                                   state_by_step(m, &path, lanes, length)));
    }
    lanes = but_not(suspect.stops, rejected);
    if (has_stops(m) && any(lanes)) {
        const found_stop stop = first_stop(m, &path, watch, lanes);
        const root_bracket within = along(m, &path, stop.within);
        const real rows[] = {within.from, within.to, within.before, within.after,
                             within.conditions};
        UNROLL for (int i = 0; i <= WATCH_STOP_CONDITIONS - WATCH_STOP_FROM; i++) {
            store_live(watch, WATCH_STOP_FROM + i, stop.is_met, rows[i]);
        }
        cut = either(cut, cut_step(m, b, first, &path, stop.is_met, stop.within.to, stop.end));
    }
    return cut;
}

/* A motion that settles on a threshold passes it by the steps' errors alone. It is then far slower
 * than it has been on average, since it was so far away. */
INLINE mask has_settled(real tolerance, real change, real h, real until, real farthest) {
    return less(absolute(change * until),
                least_of(K(300) * tolerance, K(1e-2)) * farthest * absolute(h));
}

/* The bracket of the stop in the step that waits. Its value `after` is zero if there is none. */
INLINE root_bracket waiting_stop(const scalar *watch) {
    const root_bracket within = {load_row(watch, WATCH_STOP_FROM),
                                 load_row(watch, WATCH_STOP_TO),
                                 load_row(watch, WATCH_STOP_BEFORE),
                                 load_row(watch, WATCH_STOP_AFTER),
                                 K(0),
                                 load_row(watch, WATCH_STOP_CONDITIONS)};
    return within;
}

/* What a closer look needs of a try. */
typedef struct {
    step_ends step;
    error_weights weights;
    user_states sizes;
    rkmk_stages *stages;
} tried_step;

/* The impulse that each push may miss: its share of the tolerance, and its rounding. */
INLINE void find_allowed(model m, real tolerance, const tried_step *tried, const range *ranges,
                         real *allowed) {
    real rounding[PUSH_ROOM];
    find_push_sizes(m, tried->weights, &tried->sizes, ranges, absolute(tried->step.h), allowed);
    find_rounding(m, tried->step.s, tried->step.h, rounding);
    EACH_PUSH(m, i) {
        allowed[i] =
            madd(i < FIRST_DRIVER(m) ? tolerance : most_of(tolerance, K(BY_PRECISION(1e-9, 1e-3))),
                 allowed[i], i < FIRST_DRIVER(m) ? rounding[i] : K(0));
    }
}

/* For when the step is taken. It has no stop until one is found. */
INLINE void note_suspects(model m, scalar *watch, mask lanes, suspects suspect) {
    if (PLAN(m)->section_senses) {
        store_live(watch, WATCH_SECTION_SUSPECT, lanes, truth_of(suspect.section));
    }
    if (HAS_MEASURES(m)) {
        store_live(watch, WATCH_GAUGES_SUSPECT, lanes,
                   truth_of(suspect.gauges) + truth_of(suspect.rough_gauges));
    }
}

/* If a glance has not cleared the step. */
APART void look_closely(model m, const struct batch *b, struct step_limits limits, int first,
                        mask passed, mask entered, const tried_step *tried) {
    scalar *clock = block_tile(m, b, first, BLOCK_CLOCK);
    scalar *watch = watch_tile(m, b, first);
    range ranges[WATCHED_ROOM];
    real allowed[PUSH_ROOM];
    suspects suspect = find_suspects(m, b, first, passed, tried->step.until, ranges);
    if (HAS_PUSHES(m) && any(suspect.pushes)) {
        find_allowed(m, splat((scalar)limits.tolerance), tried, ranges, allowed);
        suspect.pushes =
            both(suspect.pushes, may_hide_a_pulse(m, ranges, absolute(tried->step.h), allowed));
    }
    if (HAS_GUARDS(m)) {
        const mask chattering = both(passed, is_chattering(m, watch));
        pace_chatter(m, clock, watch, limits, chattering, suspect.guards);
        suspect.guards = but_not(suspect.guards, chattering);
    }
    entered = either(entered, any_suspect(suspect));
    if (any(entered)) {
        keep_interpolant(m, interpolant_of(m, b, first), entered, tried->step.s, tried->step.h,
                         tried->stages);
    }
    if ((HAS_RANGES(m) || HAS_COUNT(PLAN(m))) && any(any_suspect(suspect))) {
        /* The arcs of a step that is cut no longer end where it does. */
        const mask cut = search_adaptive_step(m, b, limits, first, suspect, tried->step, allowed);
        suspect.section = either(suspect.section, cut);
        suspect.gauges = either(suspect.gauges, cut);
    }
    note_suspects(m, watch, passed, suspect);
}

/* In the lanes that have passed. Those that are `entered` need the interpolant in any case. */
INLINE void look_within(model m, const struct batch *b, const struct launch *job, int first,
                        mask passed, mask entered, step_ends step, error_weights weights,
                        const user_states *sizes, rkmk_stages *stages) {
    scalar *watch = watch_tile(m, b, first);
    arc arcs[ARC_ROOM];
    find_arcs(m, step, stages, arcs);
    UNROLL for (int i = 0; i < TRACK_ARC(PLAN(m), 0); i++) { store_arc(watch, i, passed, arcs[i]); }
    if (has_stops(m)) {
        store_live(watch, WATCH_STOP_AFTER, passed, K(0));
    }
    if (RARELY(!is_clear_at_a_glance(m, b, first, passed, arcs, step.until) ||
               (HAS_GUARDS(m) && any(both(passed, is_chattering(m, watch)))))) {
        const struct batch arrays = *b; /* which a device has among its constants */
        const tried_step tried = {step, weights, *sizes, stages};
        EACH_TRACK(m, i) {
            store_arc(watch, TRACK_ARC(PLAN(m), i), passed, arcs[TRACK_ARC(PLAN(m), i)]);
        }
        look_closely(m, &arrays, job->limits, first, passed, entered, &tried);
        return;
    }
    if (PLAN(m)->keeps_terms && any(entered)) {
        keep_interpolant(m, interpolant_of(m, b, first), entered, step.s, step.h, stages);
    }
    note_suspects(m, watch, passed, no_suspects());
}

#endif
