/* A pack is the LANES members, from member `first` of a batch, that one call of a kernel moves. */
#ifndef TUMBLE_KERNELS_PACK_H
#define TUMBLE_KERNELS_PACK_H

#include "groups/state.h"

INLINE scalar *tile_of(void *array, int rows, int first) {
    return (scalar *)array + TILED(rows, first);
}

INLINE scalar *state_tile(model m, const struct batch *b, int first) {
    return tile_of(b->state, PLAN(m)->state_rows, first);
}

/* Each member's state after its last step. */
INLINE state current_state(model m, const struct batch *b, int first) {
    return load_state(m, state_tile(m, b, first), STATE_ROWS);
}

INLINE void set_current_state(model m, const struct batch *b, int first, mask lanes, state s) {
    store_lanes(m, state_tile(m, b, first), STATE_ROWS, lanes, s);
}

/* A state that waits in a record. */
INLINE state parked_state(model m, const scalar *record) {
    return load_state(m, record, RECORD_USER);
}
INLINE void park_state(model m, scalar *record, state s) { store_state(m, record, RECORD_USER, s); }

INLINE scalar *sample_tile(model m, const struct batch *b, int first) {
    return tile_of(b->sample, PLAN(m)->record_rows, first);
}

/* The rows of a block that the study adds to the state. */
INLINE scalar *block_tile(model m, const struct batch *b, int first, int block) {
    return state_tile(m, b, first) + PLAN(m)->state_at[block] * TILE;
}

/* The slot -1 is that of a stop. */
INLINE scalar *event_tile(model m, const struct batch *b, int slot, int first) {
    const int rows = PLAN(m)->record_rows;
    if (slot < 0) {
        return tile_of(b->stops, rows, first);
    }
    return tile_of(b->crossings, rows, first) + (long long)slot * b->capacity * rows;
}

/* The state at the end of the step that waits in a block CLOCK. */
INLINE state waiting_state(model m, const scalar *clock) {
    return load_state(m, clock + CLOCK_NEXT * TILE, CLOCK_ROWS - CLOCK_NEXT);
}

INLINE void set_waiting_state(model m, scalar *clock, mask lanes, state s) {
    store_lanes(m, clock + CLOCK_NEXT * TILE, CLOCK_ROWS - CLOCK_NEXT, lanes, s);
}

/* The first rows of the block CLOCK, as they were for the step of that crossing or stop. */
INLINE scalar *span_tile(model m, const struct batch *b, int slot, int first) {
    if (slot < 0) {
        return block_tile(m, b, first, BLOCK_CLOCK);
    }
    return tile_of(b->spans, SPAN_ROWS, first) + (long long)slot * b->capacity * SPAN_ROWS;
}

/* For steps within that span. */
INLINE model within_span(model m, const scalar *span) {
    m.signs = PLAN(m)->finds_kinks ? span + CLOCK_SIGNS * TILE : 0;
    return m;
}

INLINE model model_of(const struct plan *plan, const struct batch *b, const struct launch *job,
                      int first) {
    model m;
    m.plan = plan;
    m.signs = 0;
    m.branches = 0;
    m.gauge_tolerance = (scalar)job->gauge_tolerance;
    m.end = (scalar)(job->end < 0 ? -job->end : job->end);
    m.numbers = (const scalar *)b->step_numbers;
    m.is_stiff = m.with_rotor = 0;
    m.start = K(0);
    m.parameters = tile_of(b->parameters, PLAN(m)->parameters, first);
#if KERNEL_TANGENTS
    m.chaos = block_tile(m, b, first, BLOCK_CHAOS);
#endif
    return m;
}

INLINE real load_integers(const int *from) {
    scalar lanes[LANES];
    for (int i = 0; i < LANES; i++) {
        lanes[i] = (scalar)from[i];
    }
    return load(lanes);
}

INLINE mask live_lanes(const struct batch *b, int first) {
    return at_most(load_integers(b->status + first), K(STATUS_OK));
}

INLINE mask stopping_lanes(const struct batch *b, int first) {
    return at_most(K(STATUS_STOPPING), load_integers(b->status + first));
}

/* The steps taken so far: the live members of a pack move together, and the others lag. */
INLINE long long pack_step(const struct batch *b, int first) {
    long long k = 0;
    for (int i = 0; i < LANES; i++) {
        k = b->step[first + i] > k ? b->step[first + i] : k;
    }
    return k;
}

OUTLINE void set_steps(const struct batch *b, int first, mask lanes, long long k) {
    for (int i = 0; i < LANES; i++) {
        if (lanes_of(lanes) >> i & 1) {
            b->step[first + i] = k;
        }
    }
}

INLINE scalar time_at(const struct launch *job, long long k) { return (scalar)TIME_AT(job, k); }

/* The time of each member's last step. */
INLINE real times_reached(model m, const struct batch *b, const struct launch *job, int first) {
    if (IS_ADAPTIVE(m)) {
        return load_row(block_tile(m, b, first, BLOCK_CLOCK), CLOCK_TIME);
    }
    scalar times[LANES];
    for (int i = 0; i < LANES; i++) {
        times[i] = time_at(job, b->step[first + i]);
    }
    return load(times);
}

INLINE real status_of(mask finite, mask failed) {
    return choose(failed, K(STATUS_NOT_CONVERGED),
                  choose(finite, K(STATUS_OK), K(STATUS_NOT_FINITE)));
}

#endif
