/* The functions of a state whose zeros are events: the section's, and the stop conditions'. */
#ifndef TUMBLE_KERNELS_EVENTS_H
#define TUMBLE_KERNELS_EVENTS_H

#include "equations.h"

typedef struct {
    real value;
    real size; /* of the terms that make it, which sets its rounding error */
} event_value;

INLINE event_value gap_between(const real *sides) {
    const event_value g = {sides[0] - sides[1], absolute(sides[0]) + absolute(sides[1])};
    return g;
}

/* start + Σ weight × column */
INLINE event_value weighted_columns(model m, state s, real t, real start) {
    const int wanted = PLAN(m)->section_columns;
    const state_columns all = columns_of(m, s, energy_for(m, wanted, s, t), wanted);
    int at = PLAN(m)->section_at;
    event_value g = {start, absolute(start)};
    UNROLL for (int c = 0; c < COLUMNS; c++) {
        if (PLAN(m)->section_columns >> c & 1) {
            const real term = parameter(m, ++at) * column_of(&all, c);
            g.value = g.value + term;
            g.size = g.size + absolute(term);
        }
    }
    return g;
}

/* Σ weight × column - value, or else that of its program. */
INLINE event_value section_event(model m, state s, real t) {
    if (HAS_PROGRAM(m, PROGRAM_SECTION)) {
        real sides[2] = {K(0)};
        work_out(m, PROGRAM_SECTION, s, t, sides);
        return gap_between(sides);
    }
    return weighted_columns(m, s, t, -parameter(m, PLAN(m)->section_at));
}

/* Whether the equations of motion tell how the section function changes along a partial step: it
 * must be linear in the state, and the method must follow them closely. */
INLINE int has_slope(model m) {
    const int used = PLAN(m)->section_columns;
    return PLAN(m)->order > 2 && used && !(used >> COLUMN_ENERGY & 1) && is_quadratic(m);
}

/* That change, over a step of length h at the present rate. */
INLINE real section_slope(model m, state s, real t, real h) {
    return has_slope(m) ? h * weighted_columns(m, rates_at(m, s, t), t, K(0)).value : K(0);
}

INLINE int has_stops(model m) { return HAS_PROGRAM(m, PROGRAM_STOPS); }

typedef struct {
    event_value g; /* above zero once a condition holds */
    real cause;    /* the condition that it belongs to, from 1 */
} nearest_stop;

/* Of each condition, into `sides`. */
INLINE void stop_sides(model m, state s, real t, real *sides) {
    if (HAS_PROGRAM(m, PROGRAM_STOPS)) {
        work_out(m, PROGRAM_STOPS, s, t, sides);
    }
}

/* Sets of conditions, as the bits of a whole number; and the value of a set in which none is a
 * number. */
#define EVERY_STOP K((1 << MAX_STOPS) - 1)
#define NO_STOP K(BY_PRECISION(-1e300, -1e37))

INLINE mask has_condition(model m, real conditions, int i) {
    const real half = conditions * splat((scalar)0.5 / (scalar)(1 << i));
    return PLAN(m)->stops == 1 ? every_lane() : at_most(K(0.5), half - rounded_down(half));
}

/* The largest of these conditions' functions, whose first zero is the first passage. */
INLINE nearest_stop stop_event(model m, state s, real t, real conditions) {
    nearest_stop nearest = {{NO_STOP, K(0)}, K(0)};
    real sides[2 * MAX_STOPS] = {K(0)};
    stop_sides(m, s, t, sides);
    const int count = has_stops(m) ? PLAN(m)->stops : 0;
    UNROLL for (int i = 0; i < count; i++) {
        const event_value g = gap_between(sides + 2 * i);
        const mask nearer = both(has_condition(m, conditions, i), less(nearest.g.value, g.value));
        nearest.g.value = choose(nearer, g.value, nearest.g.value);
        nearest.g.size = choose(nearer, g.size, nearest.g.size);
        nearest.cause = choose(nearer, splat((scalar)(i + 1)), nearest.cause);
    }
    return nearest;
}

INLINE real stop_margin(model m, state s, real t) {
    return has_stops(m) ? stop_event(m, s, t, EVERY_STOP).g.value : K(0);
}

#endif
