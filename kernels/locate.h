/* States between steps: crossings, stops, and samples at output times. Each is a partial step of
 * the plan's own method, taken on the side, so it keeps the method's invariants and leaves the
 * orbit alone. */
#ifndef TUMBLE_KERNELS_LOCATE_H
#define TUMBLE_KERNELS_LOCATE_H

#include "chaos.h"
#include "levels.h"
#include "pack.h"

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

/* The search keeps its own numbers in spare rows of the record, to leave the step its registers. */
enum search_row {
    SEARCH_OLDER_G = BRACKET_BEFORE,
    SEARCH_OLD_G = BRACKET_AFTER,
    SEARCH_OLDER_U,
    SEARCH_OLD_U,
    SEARCH_LOW,
    SEARCH_HIGH,
    SEARCH_SWING /* g(0) - g(1) */
};

/* Returns the first guess. */
INLINE real start_search(scalar *tile) {
    const real swing = load_row(tile, BRACKET_BEFORE) - load_row(tile, BRACKET_AFTER);
    store_row(tile, SEARCH_OLDER_U, K(0));
    store_row(tile, SEARCH_OLD_U, K(1));
    store_row(tile, SEARCH_LOW, K(0));
    store_row(tile, SEARCH_HIGH, K(1));
    store_row(tile, SEARCH_SWING, swing);
    return load_row(tile, BRACKET_BEFORE) / swing;
}

/* Narrows the bracket to a probe, and returns the lanes that must search on. */
INLINE mask narrow_search(scalar *tile, real u, level g) {
    const real swing = load_row(tile, SEARCH_SWING);
    const mask early = less(K(0), choose(less(swing, K(0)), -g.value, g.value));
    const real low = choose(early, u, load_row(tile, SEARCH_LOW));
    const real high = choose(early, load_row(tile, SEARCH_HIGH), u);
    store_row(tile, SEARCH_LOW, low);
    store_row(tile, SEARCH_HIGH, high);
    return both(less(K(2 * EPSILON) * (absolute(swing) + g.size), absolute(g.value)),
                less(K(EPSILON), high - low));
}

/* Inverse quadratic interpolation through the last three probes; bisection where that leaves the
 * bracket, and every other time once the search drags on. */
INLINE real next_guess(scalar *tile, probe now, int probes) {
    const probe old = {load_row(tile, SEARCH_OLD_U), load_row(tile, SEARCH_OLD_G)};
    const probe older = {load_row(tile, SEARCH_OLDER_U), load_row(tile, SEARCH_OLDER_G)};
    store_row(tile, SEARCH_OLDER_U, old.u);
    store_row(tile, SEARCH_OLDER_G, old.g);
    store_row(tile, SEARCH_OLD_U, now.u);
    store_row(tile, SEARCH_OLD_G, now.g);
    const real slope = secant_slope(now, old);
    const real bend = (slope - secant_slope(old, older)) / (now.g - older.g);
    const real guess = madd(now.g, madd(bend, old.g, -slope), now.u);
    const real low = load_row(tile, SEARCH_LOW);
    const real high = load_row(tile, SEARCH_HIGH);
    const mask inside = both(less(low, guess), less(guess, high));
    return choose(probes < 8 || probes % 2 ? inside : no_lanes(), guess, K(0.5) * (low + high));
}

/* Finds the fraction u of the step at which the level is zero. A lane that is done
 * keeps its u, and so finds the same state again. That state waits in the sample array. */
INLINE void locate_slot(model m, const struct batch *b, int slot, int first, real t, real h,
                        mask queued) {
    mask active = queued;
    real u = start_search(event_tile(b, slot, afresh(first)));
    for (int probes = 1;; probes++) {
        RELOAD();
        const outcome at =
            side_step(m, load_state(m, event_tile(b, slot, afresh(first))), t, u * h, queued);
        scalar *tile = event_tile(b, slot, afresh(first));
        scalar *found = tile_of(b->sample, RECORD_ROWS, afresh(first));
        store_state(found, at.s);
        RELOAD();
        const level g = has_stops(m) && slot < 0 ? stop_level(m, at.s, madd(u, h, t)).g
                                                 : section_level(m, at.s, madd(u, h, t));
        active = but_not(both(active, narrow_search(tile, u, g)), at.failed);
        if (!any(active) || probes == MAX_PROBES) {
            store_record(m, tile, make_outcome(load_state(m, found), at.failed), t, u * h);
            return;
        }
        const probe now = {u, g.value};
        u = choose(active, next_guess(tile, now, probes), u);
    }
}

/* The time of each member's last step. */
INLINE real times_reached(const struct batch *b, const struct launch *job, int first) {
    scalar times[LANES];
    for (int i = 0; i < LANES; i++) {
        times[i] = time_at(job, b->step[first + i]);
    }
    return load(times);
}

INLINE real times_queued(const struct batch *b, const struct launch *job, int slot, int first) {
    scalar times[LANES];
    for (int i = 0; i < LANES; i++) {
        const long long at = (long long)slot * b->capacity + first + i;
        times[i] = slot < b->queued[first + i] ? time_at(job, b->crossing_step[at]) : 0;
    }
    return load(times);
}

/* Completes the records of the stops, from the states that locate_slot() found. */
INLINE void finish_stops(model m, const struct batch *b, int first, real t) {
    scalar *record = event_tile(b, -1, first);
    const state found = load_state(m, tile_of(b->sample, RECORD_ROWS, first));
    store_row(record, RECORD_CAUSE,
              stop_level(m, found, t + load_row(record, RECORD_OFFSET)).cause);
    if (PLAN(m)->chaos) {
        store_indicators(record, state_tile(m, b, first), t);
    }
    for (int i = 0; i < LANES; i++) {
        if (b->status[first + i] == STATUS_STOPPING) {
            b->status[first + i] = STATUS_STOPPED;
        }
    }
}

/* Turns the brackets that advance() wrote into records, a slot of the whole pack at a time. */
INLINE void locate(const struct plan *plan, const struct batch *b, const struct launch *job,
                   int first) {
    const model m = model_of(plan, b, first);
    NO_UNROLL for (int slot = -has_stops(m); slot < (PLAN(m)->section_senses ? b->slots : 0);
                   slot++) {
        const int is_stop = has_stops(m) && slot < 0;
        const mask queued =
            is_stop ? at_most(K(STATUS_STOPPING), load_integers(b->status + first))
                    : less(splat((scalar)slot), load_integers(b->queued + afresh(first)));
        if (any(queued)) {
            const real t =
                is_stop ? times_reached(b, job, first) : times_queued(b, job, slot, first);
            locate_slot(m, b, slot, first, t, splat((scalar)job->length), queued);
            if (is_stop) {
                finish_stops(m, b, first, t);
            }
        } else if (!is_stop) {
            break;
        }
    }
}

/* Records each member as it stands or, if the launch has a length, that much later. A member may
 * have stopped by then. */
INLINE void sample(const struct plan *plan, const struct batch *b, const struct launch *job,
                   int first) {
    const model m = model_of(plan, b, first);
    const real t = times_reached(b, job, first);
    const real offset = splat((scalar)job->length);
    scalar *record = tile_of(b->sample, RECORD_ROWS, first);
    outcome at = make_outcome(load_state(m, state_tile(m, b, first)), no_lanes());
    if (job->length != 0) {
        at = side_step(m, at.s, t, offset, live_lanes(b, first));
    }
    store_record(m, record, at, t, offset);
    if (has_stops(m)) {
        const mask beyond = but_not(less(K(0), stop_level(m, at.s, t + offset).g.value), at.failed);
        store_row(record, RECORD_STATUS,
                  choose(beyond, K(STATUS_STOPPED), load_row(record, RECORD_STATUS)));
    }
    if (PLAN(m)->chaos) {
        store_indicators(record, state_tile(m, b, first), t);
    }
}

#endif
