/* What `advance` leaves for locate.h: the states that precede a crossing or a stop. */
#ifndef TUMBLE_KERNELS_QUEUE_H
#define TUMBLE_KERNELS_QUEUE_H

#include "events.h"
#include "pack.h"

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
INLINE int enqueue(model m, const struct batch *b, int first, int is_stop, unsigned lanes, state s,
                   long long k, real before, real after, real slope) {
    enum { USER_ROW = BRACKET_SLOPE + 1 };
    scalar bracket[(USER_ROW + USER_ROOM) * TILE];
    store_state(m, bracket, USER_ROW, s);
    store_row(bracket, BRACKET_BEFORE, before);
    store_row(bracket, BRACKET_AFTER, after);
    store_row(bracket, BRACKET_SLOPE, slope);
    int full = 0;
    do {
        const int i = lowest_lane(lanes);
        const int slot = is_stop ? -1 : b->queued[first + i]++;
        scalar *record = event_tile(m, b, slot, first);
        UNROLL for (int row = 0; row <= BRACKET_SLOPE; row++) {
            record[row * TILE + i] = bracket[row * TILE + i];
        }
        EACH_USER_STATE(m, j) {
            record[(RECORD_USER + j) * TILE + i] = bracket[(USER_ROW + j) * TILE + i];
        }
        if (!is_stop) {
            b->crossing_step[(long long)slot * b->capacity + first + i] = k;
            full |= slot + 1 == b->slots;
        }
    } while (LANES > 1 && (lanes &= lanes - 1));
    return full;
}

/* For lanes that meet a stop condition by the end of the step from s. A member that starts beyond a
 * threshold gets a bracket whose root is its start. */
INLINE void enqueue_stops(model m, const struct batch *b, int first, mask lanes, state s, real t,
                          real after) {
    /* Never -0: NVRTC makes the choice below a minimum, which orders that below +0. */
    const real before = stop_event(m, s, t).g.value + K(0);
    enqueue(m, b, afresh(first), 1, lanes_of(lanes), s, 0, choose(less(before, K(0)), before, K(0)),
            after, K(0));
    flag(b, afresh(first), lanes, K(STATUS_STOPPING));
}

#endif
