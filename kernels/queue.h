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

/* A part of a step with one root of an event function, and the values at its ends. */
typedef struct {
    real from, to; /* since the step's start */
    real before, after;
    real slope;      /* of the section at its end, over its whole length */
    real conditions; /* of a stop: those that may be the first */
} root_bracket;

INLINE mask crosses(model m, root_bracket within) {
    const mask rising = both(less(within.before, K(0)), at_most(K(0), within.after));
    const mask falling = both(less(K(0), within.before), at_most(within.after, K(0)));
    const int senses = PLAN(m)->section_senses;
    return senses == SENSE_RISING    ? rising
           : senses == SENSE_FALLING ? falling
                                     : either(rising, falling);
}

/* Writes the brackets of the given lanes, in the step k from s: of a crossing, or of a stop.
 * Returns whether a queue is now full. */
INLINE int enqueue(model m, const struct batch *b, int first, int is_stop, unsigned lanes, state s,
                   long long k, root_bracket within) {
    enum { FROM_ROW = BRACKET_TO + 1, USER_ROW };
    scalar rows[(USER_ROW + USER_ROOM) * TILE];
    store_state(m, rows, USER_ROW, s);
    store_row(rows, BRACKET_BEFORE, within.before);
    store_row(rows, BRACKET_AFTER, within.after);
    store_row(rows, BRACKET_SLOPE, is_stop ? within.conditions : within.slope);
    store_row(rows, FROM_ROW, within.from);
    store_row(rows, BRACKET_TO, within.to);
    int full = 0;
    do {
        const int i = lowest_lane(lanes);
        const int slot = is_stop ? -1 : b->queued[first + i]++;
        scalar *record = event_tile(m, b, slot, first);
        UNROLL for (int row = 0; row <= BRACKET_TO; row++) {
            record[row * TILE + i] = rows[row * TILE + i];
        }
        record[BRACKET_FROM * TILE + i] = rows[FROM_ROW * TILE + i];
        EACH_USER_STATE(m, j) {
            record[(RECORD_USER + j) * TILE + i] = rows[(USER_ROW + j) * TILE + i];
        }
        if (!is_stop) {
            b->crossing_step[(long long)slot * b->capacity + first + i] = k;
            full |= slot + 1 == b->slots;
        }
    } while (LANES > 1 && (lanes &= lanes - 1));
    return full;
}

/* An adaptive step is known by its clock: its time, and the signs that it holds. */
INLINE void enqueue_spans(model m, const struct batch *b, int first, unsigned lanes) {
    const scalar *clock = block_tile(m, b, first, BLOCK_CLOCK);
    const int rows = PLAN(m)->finds_kinks ? SPAN_ROWS : CLOCK_TIME + 1;
    NO_UNROLL for (; lanes; lanes &= lanes - 1) {
        const int i = lowest_lane(lanes);
        scalar *span = span_tile(m, b, b->queued[first + i], first);
        UNROLL for (int row = 0; row < rows; row++) {
            span[row * TILE + i] = clock[row * TILE + i];
        }
    }
}

/* Queues the lanes that cross the section in a part of step k, from s. Returns whether a queue is
 * now full. */
INLINE int queue_crossing(model m, const struct batch *b, int first, mask lanes, state s,
                          long long k, root_bracket within) {
    const unsigned crossed = lanes_of(both(lanes, crosses(m, within)));
    if (crossed && IS_ADAPTIVE(m)) {
        enqueue_spans(m, b, first, crossed);
    }
    return crossed && enqueue(m, b, afresh(first), 0, crossed, s, k, within);
}

/* The same for a whole step of length h, to `next` at the time `until`, given the section's values
 * at its ends. */
INLINE int queue_plain_crossing(model m, const struct batch *b, int first, mask lanes, state s,
                                state next, real until, real h, long long k, real before,
                                real after) {
    root_bracket whole = {K(0), h, before, after, K(0), K(0)};
    if (!any(both(lanes, crosses(m, whole)))) {
        return 0;
    }
    whole.slope = section_slope(m, next, until, h);
    return queue_crossing(m, b, first, lanes, s, k, whole);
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

/* For lanes that meet a stop condition within the step from s. A condition that holds already at
 * the start of its bracket has its root there. */
INLINE void enqueue_stops(model m, const struct batch *b, int first, mask lanes, state s,
                          root_bracket within) {
    /* Never -0: NVRTC makes the choice below a minimum, which orders that below +0. */
    const real before = within.before + K(0);
    within.before = choose(less(before, K(0)), before, K(0));
    enqueue(m, b, afresh(first), 1, lanes_of(lanes), s, 0, within);
    flag(b, afresh(first), lanes, K(STATUS_STOPPING));
}

/* At the start or after a tick: queues the lanes in which a condition holds, and returns them. */
INLINE mask stop_at_once(model m, const struct batch *b, int first, mask lanes, state s, real t) {
    const root_bracket here = {K(0), K(0), K(0), stop_margin(m, s, t), K(0), EVERY_STOP};
    lanes = both(lanes, less(K(0), here.after));
    if (has_stops(m) && RARELY(any(lanes))) {
        enqueue_stops(m, b, first, lanes, s, here);
    }
    return lanes;
}

#endif
