/* States between steps: crossings, and samples at output times. Each is a partial step of the
 * plan's own method, taken on the side, so it keeps the method's invariants and leaves the orbit
 * alone. */
#ifndef TUMBLE_KERNELS_LOCATE_H
#define TUMBLE_KERNELS_LOCATE_H

#include "columns.h"
#include "methods/step.h"
#include "pack.h"

OUTLINE outcome side_step(model m, state s, real t, real h, mask live) {
    return step(m, s, t, h, live);
}

INLINE void store_record(model m, scalar *tile, outcome at, real t, real offset) {
    store_columns(m, tile, at.s, t + offset);
    store_row(tile, RECORD_OFFSET, offset);
    store_row(tile, RECORD_STATUS, status_of(is_finite(m, at.s), at.failed));
}

/* A point of the section function: g at the fraction u of the step. */
typedef struct {
    real u, g;
} probe;

INLINE real secant_slope(probe a, probe b) { return (a.u - b.u) / (a.g - b.g); }

enum { MAX_PROBES = 80 };

/* Finds the fraction of the step at which the section function is zero, by inverse quadratic
 * interpolation through the last three probes, and by bisection where that leaves the bracket. */
INLINE void locate_slot(model m, scalar *tile, real t, real h, mask active) {
    const state s = load_state(m, tile);
    probe older = {K(0), load_row(tile, BRACKET_BEFORE)};
    probe old = {K(1), load_row(tile, BRACKET_AFTER)};
    const real side = choose(less(older.g, K(0)), K(-1), K(1));
    const real swing = absolute(old.g - older.g);
    real low = K(0);
    real high = K(1);
    real u = madd(-old.g, secant_slope(old, older), old.u);
    outcome found = make_outcome(s, no_lanes());

    NO_UNROLL for (int probes = 1;; probes++) {
        const outcome at = side_step(m, s, t, u * h, active);
        const level g = section_level(m, at.s, madd(u, h, t));
        found.s = choose_state(m, active, at.s, found.s);
        found.failed = either(found.failed, both(active, at.failed));

        const mask early = less(K(0), side * g.value);
        low = choose(early, u, low);
        high = choose(early, high, u);
        const mask off_section = less(K(2 * EPSILON) * (swing + g.size), absolute(g.value));
        active = but_not(both(active, both(off_section, less(K(EPSILON), high - low))), at.failed);
        if (!any(active) || probes == MAX_PROBES) {
            break;
        }

        const probe now = {u, g.value};
        const real slope = secant_slope(now, old);
        const real bend = (slope - secant_slope(old, older)) / (now.g - older.g);
        const real guess = madd(now.g, madd(bend, old.g, -slope), u);
        const mask trusted =
            probes < 8 || probes % 2 ? both(less(low, guess), less(guess, high)) : no_lanes();
        u = choose(active, choose(trusted, guess, K(0.5) * (low + high)), u);
        older = old;
        old = now;
    }
    store_record(m, tile, found, t, u * h);
}

/* Turns the brackets that advance() queued into records, a slot of the whole pack at a time. */
INLINE void locate(const struct plan *plan, const struct batch *b, const struct launch *job,
                   int first) {
    const model m = model_of(plan, b, first);
    if (!PLAN(m)->section_senses) {
        return;
    }
    const real queued = load_integers(b->queued + first);
    NO_UNROLL for (int slot = 0; any(less(splat((scalar)slot), queued)); slot++) {
        scalar times[LANES];
        for (int i = 0; i < LANES; i++) {
            const long long at = (long long)slot * b->capacity + first + i;
            times[i] = slot < b->queued[first + i] ? time_at(job, b->crossing_step[at]) : 0;
        }
        locate_slot(m, crossing_tile(b, slot, first), load(times), splat((scalar)job->length),
                    less(splat((scalar)slot), queued));
    }
}

/* Records each member as it stands or, if the launch has a length, that much later. */
INLINE void sample(const struct plan *plan, const struct batch *b, const struct launch *job,
                   int first) {
    const model m = model_of(plan, b, first);
    scalar times[LANES];
    for (int i = 0; i < LANES; i++) {
        times[i] = time_at(job, b->step[first + i]);
    }
    const real t = load(times);
    const real offset = splat((scalar)job->length);
    outcome at = make_outcome(load_state(m, tile_of(b->state, STATE_ROWS, first)), no_lanes());
    if (job->length != 0) {
        at = side_step(m, at.s, t, offset, live_lanes(b, first));
    }
    store_record(m, tile_of(b->sample, RECORD_ROWS, first), at, t, offset);
}

#endif
