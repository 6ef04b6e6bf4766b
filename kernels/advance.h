/* The main loop: steps a pack, retires the members that fail, and queues the states that precede a
 * crossing or a stop for locate.h. It returns early when a member's queue is full, so none is
 * dropped. */
#ifndef TUMBLE_KERNELS_ADVANCE_H
#define TUMBLE_KERNELS_ADVANCE_H

#include "chaos.h"
#include "events.h"
#include "pack.h"

/* Writes the state and step count of the given lanes back to the batch. */
OUTLINE void save_lanes(model m, const struct batch *b, int first, mask lanes, state s,
                        long long k) {
    scalar *tile = state_tile(m, b, first);
    store_state(tile, choose_state(m, lanes, s, load_state(m, tile)));
    for (int i = 0; i < LANES; i++) {
        if (lanes_of(lanes) >> i & 1) {
            b->step[first + i] = k;
        }
    }
}

OUTLINE void flag(const struct batch *b, int first, mask lanes, real status) {
    scalar statuses[LANES];
    store(statuses, status);
    for (int i = 0; i < LANES; i++) {
        if (lanes_of(lanes) >> i & 1) {
            b->status[first + i] = (int)statuses[i];
        }
    }
}

INLINE mask crosses(model m, real before, real after) {
    const mask rising = both(less(before, K(0)), at_most(K(0), after));
    const mask falling = both(less(K(0), before), at_most(after, K(0)));
    const int senses = PLAN(m)->section_senses;
    return senses == SENSE_RISING    ? rising
           : senses == SENSE_FALLING ? falling
                                     : either(rising, falling);
}

/* Writes the brackets of the given lanes: of a crossing, or of a stop. Returns whether a queue is
 * now full. */
INLINE int enqueue(const struct batch *b, int first, int is_stop, unsigned lanes, state s,
                   long long k, real before, real after, real slope) {
    scalar bracket[(BRACKET_SLOPE + 1) * TILE];
    store_state(bracket, s);
    store_row(bracket, BRACKET_BEFORE, before);
    store_row(bracket, BRACKET_AFTER, after);
    store_row(bracket, BRACKET_SLOPE, slope);
    int full = 0;
    do {
        const int i = lowest_lane(lanes);
        const int slot = is_stop ? -1 : b->queued[first + i]++;
        scalar *record = event_tile(b, slot, first);
        UNROLL for (int row = 0; row <= BRACKET_SLOPE; row++) {
            record[row * TILE + i] = bracket[row * TILE + i];
        }
        if (!is_stop) {
            b->crossing_step[(long long)slot * b->capacity + first + i] = k;
            full |= slot + 1 == b->slots;
        }
    } while (LANES > 1 && (lanes &= lanes - 1));
    return full;
}

/* Parks the live lanes that meet a stop condition by the end of the step from s, and returns the
 * rest. A member that starts beyond a threshold gets a bracket whose root is its start. */
INLINE mask not_stopped(model m, const struct batch *b, int first, mask live, state s, long long k,
                        real t, real after) {
    const mask stopped = both(live, less(K(0), after));
    if (any(stopped)) {
        /* Never -0: NVRTC makes the choice below a minimum, which orders that below +0. */
        const real before = stop_event(m, s, t).g.value + K(0);
        enqueue(b, afresh(first), 1, lanes_of(stopped), s, k,
                choose(less(before, K(0)), before, K(0)), after, K(0));
        save_lanes(m, b, afresh(first), stopped, s, k);
        flag(b, afresh(first), stopped, K(STATUS_STOPPING));
    }
    return but_not(live, stopped);
}

INLINE void advance(const struct plan *plan, const struct batch *b, const struct launch *job,
                    int first) {
    const model m = model_of(plan, b, first);
    const real h = splat((scalar)job->length);
    mask live = live_lanes(b, first);
    int left = any(live) ? (int)(job->until - pack_step(b, first)) : 0; /* steps */
    state s = load_state(m, state_tile(m, b, first));
    for (int i = 0; i < LANES; i++) {
        b->queued[first + i] = 0;
    }

    if (has_stops(m) && left > 0 && left == job->until) {
        live = not_stopped(m, b, first, live, s, 0, K(0), stop_event(m, s, K(0)).g.value);
    }

    NO_UNROLL while (left > 0 && any(live)) {
        int full = 0;
        const long long k = job->until - left;
        const stepped next = step(m, s, splat(time_at(job, k)), h, live);
        RELOAD();
        const mask finite = is_finite(m, next.s);
        const mask lost = but_not(live, but_not(finite, next.failed));
        if (any(lost)) {
            save_lanes(m, b, afresh(first), lost, s, k);
            flag(b, afresh(first), lost, status_of(finite, next.failed));
            live = but_not(live, lost);
        }
        if (PLAN(m)->section_senses) {
            const real before = section_event(m, s, splat(time_at(job, k))).value;
            const real after = section_event(m, next.s, splat(time_at(job, k + 1))).value;
            const unsigned crossed = lanes_of(both(live, crosses(m, before, after)));
            if (crossed) {
                full = enqueue(b, afresh(first), 0, crossed, s, k, before, after,
                               section_slope(m, next.s, splat(time_at(job, k + 1)), h));
            }
        }
        if (has_stops(m)) {
            live = not_stopped(m, b, first, live, s, k, splat(time_at(job, k)),
                               stop_event(m, next.s, splat(time_at(job, k + 1))).g.value);
        }
        if (KERNEL_CHAOS && PLAN(m)->chaos) {
            track_chaos(m, block_tile(m, b, first, BLOCK_CHAOS), s, next.s, k,
                        splat(time_at(job, k)), h, live);
        }
        s = next.s;
        left--;
        if (full) {
            break;
        }
    }
    save_lanes(m, b, afresh(first), live, s, job->until - left);
}

#endif
