/* The entry `locate`: the states at crossings and stops. Each is a partial step of
 * the plan's own method, taken on the side, so it keeps the method's invariants and leaves the
 * orbit alone. */
#ifndef TUMBLE_KERNELS_LOCATE_H
#define TUMBLE_KERNELS_LOCATE_H

#include "measures/follow.h"
#include "queue.h"
#include "search.h"
#include "tangents/shot.h"

OUTLINE void store_columns(model m, scalar *tile, state s, real t) {
    const state_columns all = columns_of(m, s, energy_for(m, EVERY_COLUMN, s, t), EVERY_COLUMN);
    UNROLL for (int c = 0; c < COLUMNS; c++) {
        store_row(tile, RECORD_COLUMNS + c, column_of(&all, c));
    }
    store_users(m, tile, RECORD_USER, &s.user);
}

INLINE void store_record(model m, scalar *tile, stepped at, real t, real offset) {
    store_columns(m, tile, at.s, t + offset);
    store_row(tile, RECORD_OFFSET, offset);
    store_row(tile, RECORD_STATUS, status_of(is_finite(m, at.s), at.failed));
}

/* The square of a correction this small is lost in rounding, so a straight line serves for it. */
INLINE mask is_slight(const scalar *tile, real u, real correction) {
    return both(less(correction * correction, K(EPSILON)), in_bracket(tile, u + correction));
}

/* A bracket of length h, in a step from the time t. */
typedef struct {
    real t, h;
    real conditions; /* of a stop */
} span_of_root;

/* The time since the step's start, at the fraction u of the bracket. */
INLINE real offset_at(const scalar *tile, span_of_root span, real u) {
    return load_row(tile, BRACKET_FROM) + u * span.h;
}

/* The state at the fraction u of the bracket. */
INLINE stepped probed(model m, const struct batch *b, int slot, int first, span_of_root span,
                      real u, mask lanes) {
    const scalar *tile = event_tile(m, b, slot, afresh(first));
    return side_step(m, parked_state(m, tile), span.t, offset_at(tile, span, u), lanes);
}

/* The same. Where the last probe is near, at `last`, a brief step
 * leads on from it. The first guess is off by a share of order h³, so that adds an error of order
 * h¹². */
INLINE stepped probed_again(model m, const struct batch *b, int slot, int first, span_of_root span,
                            real u, real last, mask lanes) {
    const mask near = both(lanes, less(absolute(u - last), K(1.0 / 128)));
    const mask far = but_not(lanes, near);
    state s = parked_state(m, sample_tile(m, b, afresh(first)));
    if (any(near)) {
        s = choose_state(m, near,
                         brief_step(m, s,
                                    span.t + offset_at(event_tile(m, b, slot, first), span, last),
                                    (u - last) * span.h),
                         s);
    }
    if (any(far)) {
        s = choose_state(m, far, probed(m, b, slot, first, span, u, far).s, s);
    }
    return make_stepped(s, no_lanes());
}

/* Finds the fraction u of the bracket at which the event function is zero. A lane that is done
 * keeps its u, and so finds the same state again. That state waits in the sample array. */
INLINE void locate_slot(model m, const struct batch *b, int slot, int first, span_of_root span,
                        mask queued) {
    const real t = span.t;
    const real h = span.h;
    const int is_stop = has_stops(m) && slot < 0;
    const int sloped = has_slope(m) && !is_stop;
    const int may_jump = PLAN(m)->may_jump && (is_stop || !PLAN(m)->section_columns);
    mask active = queued;
    mask nudged = no_lanes();
    scalar *tile = event_tile(m, b, slot, afresh(first));
    real branches[BRANCH_ROOM];
    m.start = t;
    m = with_branches(m, parked_state(m, tile), branches);
    real u = start_search(tile, may_jump);
    if (sloped) {
        u = cubic_guess(tile, u, section_slope(m, parked_state(m, tile), t, h));
    }
    const int is_brief = sloped && HAS_BRIEF_STEP(m);
    real last = K(-1);
    for (int probes = 1;; probes++) {
        RELOAD();
        const stepped at = is_brief ? probed_again(m, b, slot, first, span, u, last, active)
                                    : probed(m, b, slot, first, span, u, queued);
        last = u;
        tile = event_tile(m, b, slot, afresh(first));
        scalar *found = sample_tile(m, b, afresh(first));
        park_state(m, found, at.s);
        RELOAD();
        const real then = t + offset_at(tile, span, u); /* as its record will have it */
        const event_value g =
            is_stop ? stop_event(m, at.s, then, span.conditions).g : section_event(m, at.s, then);
        const probe now = {u, g.value};
        const mask searching = narrow_search(tile, u, g, may_jump);
        const mask short_of_jump =
            may_jump && is_stop ? but_not(is_short(tile, u, g), searching) : no_lanes();
        const mask goes_on = but_not(either(searching, short_of_jump), nudged);
        nudged = is_stop ? but_not(both(active, is_short_of_stop(u, g)), goes_on) : no_lanes();
        active = but_not(both(active, either(goes_on, nudged)), at.failed);
        const real correction =
            sloped ? sloped_correction(tile, now, section_slope(m, at.s, then, h)) : K(1);
        const mask slight = sloped ? is_slight(tile, u, correction) : no_lanes();
        active = but_not(active, slight);
        if (!any(active) || probes == MAX_PROBES) {
            state s = parked_state(m, found);
            if (sloped) {
                s = choose_state(m, slight,
                                 add_scaled_state(m, s, correction * h, rates_at(m, s, then)), s);
                u = choose(slight, u + correction, u);
            }
            if (sloped && HAS_MEASURES(m)) {
                park_state(m, found, s);
            }
            /* A stop's condition holds after a jump as well. */
            const mask kept =
                may_jump && !is_stop ? either(at.failed, passes_zero(tile, g)) : every_lane();
            store_record(m, tile, make_stepped(s, at.failed), t, offset_at(tile, span, u));
            if (may_jump) {
                store_row(tile, RECORD_STATUS,
                          choose(kept, load_row(tile, RECORD_STATUS), K(STATUS_JUMP)));
            }
            return;
        }
        const real guess = interpolated_guess(tile, now);
        const real next =
            guarded_guess(tile, sloped && probes < 3 ? u + correction : guess, probes);
        const real searched = choose(short_of_jump, load_row(tile, SEARCH_HIGH), next);
        u = choose(active, is_stop ? choose(nudged, nudge(tile, u, g, probes), searched) : searched,
                   u);
    }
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
INLINE void finish_stops(model m, const struct batch *b, int first, span_of_root span) {
    scalar *record = event_tile(m, b, -1, first);
    const state found = parked_state(m, sample_tile(m, b, first));
    store_row(
        record, RECORD_CAUSE,
        stop_event(m, found, span.t + load_row(record, RECORD_OFFSET), span.conditions).cause);
    for (int i = 0; i < LANES; i++) {
        if (b->status[first + i] == STATUS_STOPPING) {
            b->status[first + i] = STATUS_STOPPED;
        }
    }
}

/* The record of a stop may end a member, and so may that of a crossing where they are counted. */
INLINE void add_tangents(model m, const struct batch *b, const struct launch *job, int slot,
                         int first, real t, mask queued) {
    if (HAS_CHAOS(m) && (slot < 0 || HAS_COUNT(PLAN(m)))) {
        store_indicators(m, event_tile(m, b, slot, first), block_tile(m, b, first, BLOCK_CHAOS));
    }
    if (SHOOTS(m) && slot >= 0) {
        const mask last = both(queued, may_end_by(m, b, job, first, splat((scalar)(slot + 1))));
        if (any(last)) {
            end_shot(m, b, first, last, t + load_row(event_tile(m, b, slot, first), RECORD_OFFSET));
        }
    }
}

INLINE void add_measures(model m, const struct batch *b, const struct launch *job, int slot,
                         int first, real t, mask queued) {
    scalar *record = event_tile(m, b, slot, first);
    const state found = parked_state(m, sample_tile(m, b, first));
    const real offset = load_row(record, RECORD_OFFSET);
    if (has_stops(m) && slot < 0) {
        measure_up_to(m, b, first, record, queued, found, t, offset);
    } else if (HAS_COUNT(PLAN(m)) && job->source == FROM_EVENTS) {
        const mask last = both(queued, may_end_by(m, b, job, first, splat((scalar)(slot + 1))));
        measure_up_to_crossing(m, b, first, record, last, found, t + offset);
    }
}

/* Turns the brackets that advance() wrote into records, a slot of the whole pack at a time. */
INLINE void locate(const struct plan *plan, const struct batch *b, const struct launch *job,
                   int first) {
    const model m = model_of(plan, b, job, first);
    NO_UNROLL for (int slot = -has_stops(m); slot < (PLAN(m)->section_senses ? b->slots : 0);
                   slot++) {
        const int is_stop = has_stops(m) && slot < 0;
        const mask queued =
            is_stop ? stopping_lanes(b, first)
                    : less(splat((scalar)slot), load_integers(b->queued + afresh(first)));
        if (any(queued)) {
            const scalar *clock = span_tile(m, b, slot, first);
            const scalar *tile = event_tile(m, b, slot, first);
            const real t = IS_ADAPTIVE(m) ? load_row(clock, CLOCK_TIME)
                           : is_stop      ? times_reached(m, b, job, first)
                                          : times_queued(b, job, slot, first);
            const span_of_root span = {t, load_row(tile, BRACKET_TO) - load_row(tile, BRACKET_FROM),
                                       load_row(tile, BRACKET_CONDITIONS)};
            locate_slot(within_span(m, clock), b, slot, first, span, queued);
            if (is_stop) {
                finish_stops(m, b, first, span);
            }
            if (HAS_MEASURES(m)) {
                add_measures(m, b, job, slot, first, t, queued);
            }
            add_tangents(m, b, job, slot, first, t, queued);
        } else if (!is_stop) {
            break;
        }
    }
}

#endif
