/* The main loop: steps a pack, retires the members that fail, and queues the states that precede a
 * crossing for locate.h. It returns early when a member's queue is full, so none is dropped. */
#ifndef TUMBLE_KERNELS_ADVANCE_H
#define TUMBLE_KERNELS_ADVANCE_H

#include "columns.h"
#include "methods/step.h"
#include "pack.h"

/* Writes the state and step count of the given lanes back to the batch. */
OUTLINE void park(model m, const struct batch *b, int first, mask lanes, state s, long long k) {
    scalar *tile = tile_of(b->state, STATE_ROWS, first);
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

/* Returns whether a queue is now full. */
INLINE int enqueue(const struct batch *b, int first, unsigned lanes, state s, long long k,
                   real before, real after) {
    scalar bracket[(BRACKET_AFTER + 1) * TILE];
    store_state(bracket, s);
    store_row(bracket, BRACKET_BEFORE, before);
    store_row(bracket, BRACKET_AFTER, after);
    int full = 0;
    NO_UNROLL for (int i = 0; i < LANES; i++) {
        if (lanes >> i & 1) {
            const int slot = b->queued[first + i]++;
            scalar *record = crossing_tile(b, slot, first);
            UNROLL for (int row = 0; row <= BRACKET_AFTER; row++) {
                record[row * TILE + i] = bracket[row * TILE + i];
            }
            b->crossing_step[(long long)slot * b->capacity + first + i] = k;
            full |= slot + 1 == b->slots;
        }
    }
    return full;
}

INLINE void advance(const struct plan *plan, const struct batch *b, const struct launch *job,
                    int first) {
    const model m = model_of(plan, b, first);
    const real h = splat((scalar)job->length);
    mask live = live_lanes(b, first);
    int left = any(live) ? (int)(job->until - pack_step(b, first)) : 0; /* steps */
    state s = load_state(m, tile_of(b->state, STATE_ROWS, first));
    for (int i = 0; i < LANES; i++) {
        b->queued[first + i] = 0;
    }

    NO_UNROLL for (int full = 0; left > 0 && !full && any(live); left--) {
        const long long k = job->until - left;
        const outcome next = step(m, s, splat(time_at(job, k)), h, live);
        RELOAD();
        const mask finite = is_finite(m, next.s);
        const mask lost = but_not(live, but_not(finite, next.failed));
        if (any(lost)) {
            park(m, b, afresh(first), lost, s, k);
            flag(b, afresh(first), lost, status_of(finite, next.failed));
            live = but_not(live, lost);
        }
        if (PLAN(m)->section_senses) {
            const real before = section_level(m, s, splat(time_at(job, k))).value;
            const real after = section_level(m, next.s, splat(time_at(job, k + 1))).value;
            const unsigned crossed = lanes_of(both(live, crosses(m, before, after)));
            if (crossed) {
                full = enqueue(b, afresh(first), crossed, s, k, before, after);
            }
        }
        s = next.s;
    }
    park(m, b, afresh(first), live, s, job->until - left);
}

#endif
