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

INLINE void clear_queues(const struct batch *b, int first) {
    for (int i = 0; i < LANES; i++) {
        b->queued[first + i] = 0;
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

/* Queues the lanes that cross the section in step k, of length h, from s to `next`. Returns whether
 * a queue is now full. */
INLINE int queue_crossings_of_step(model m, const struct batch *b, int first, mask lanes, state s,
                                   real t, state next, real until, real h, long long k) {
    const real before = section_event(m, s, t).value;
    const real after = section_event(m, next, until).value;
    const unsigned crossed = lanes_of(both(lanes, crosses(m, before, after)));
    return crossed && enqueue(m, b, afresh(first), 0, crossed, s, k, before, after,
                              section_slope(m, next, until, h));
}

/* The lanes whose count of crossings is full if so many more are kept. */
INLINE mask may_end_by(model m, const struct batch *b, const struct launch *job, int first,
                       real more) {
    const real kept = load_row(block_tile(m, b, first, BLOCK_COUNT), COUNT_KEPT);
    return both(less(K(0), more), at_most(splat((scalar)job->section.count), kept + more));
}

/* Whether a crossing in the queue may end its member. The pack then waits for `record`, so that a
 * member never gets beyond the step of its last crossing. */
INLINE int may_have_ended(model m, const struct batch *b, const struct launch *job, int first) {
    return HAS_COUNT(PLAN(m)) &&
           any(may_end_by(m, b, job, first, load_integers(b->queued + first)));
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
