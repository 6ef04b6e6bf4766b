/* The functions of a state whose zeros are events: the section's, and the stop conditions'. */
#ifndef TUMBLE_KERNELS_EVENTS_H
#define TUMBLE_KERNELS_EVENTS_H

#include "columns.h"
#include "equations.h"
#include "math/trig.h"

typedef struct {
    real value;
    real size; /* of the terms that make it, which sets its rounding error */
} event_value;

INLINE real unary_result(int code, real a) {
    if (code >= CODE_SINE) {
        const phase angle = sine_cosine(a);
        return code == CODE_SINE ? angle.sin : angle.cos;
    }
    return code == CODE_NEGATE   ? -a
           : code == CODE_SQUARE ? a * a
           : code == CODE_ROOT   ? root(a)
                                 : absolute(a);
}

INLINE real binary_result(int code, real a, real b) {
    return code == CODE_ADD        ? a + b
           : code == CODE_SUBTRACT ? a - b
           : code == CODE_MULTIPLY ? a * b
           : code == CODE_DIVIDE   ? a / b
           : code == CODE_LEAST    ? least_of(b, a)
                                   : most_of(b, a);
}

/* Runs one of the plan's programs, whose last instruction subtracts a threshold. */
INLINE event_value program_event(model m, state s, real t, int program) {
    const columns all = columns_of(m, s, t, PLAN(m)->program_columns);
    real stack[MAX_DEPTH] = {K(0)};
    int depth = 0;
    UNROLL for (int i = PLAN(m)->program_at[program]; i < PLAN(m)->program_at[program + 1] - 1;
                i++) {
        const int code = PLAN(m)->code[i] % CODES;
        const int index = PLAN(m)->code[i] / CODES;
        if (code <= CODE_TIME) {
            stack[depth++] = code == CODE_PARAMETER ? parameter(m, index)
                             : code == CODE_TIME    ? t
                                                    : column_of(&all, index);
        } else if (code < CODE_ADD) {
            stack[depth - 1] = unary_result(code, stack[depth - 1]);
        } else {
            depth--;
            stack[depth - 1] = binary_result(code, stack[depth - 1], stack[depth]);
        }
    }
    const event_value g = {stack[0] - stack[1], absolute(stack[0]) + absolute(stack[1])};
    return g;
}

/* start + Σ weight × column */
INLINE event_value weighted_columns(model m, state s, real t, real start) {
    const columns all = columns_of(m, s, t, PLAN(m)->section_columns);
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

/* Σ weight × column - value, or else the program after those of the stops. */
INLINE event_value section_event(model m, state s, real t) {
    if (KERNEL_PROGRAMS && !PLAN(m)->section_columns) {
        return program_event(m, s, t, PLAN(m)->stops);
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

INLINE int has_stops(model m) { return KERNEL_PROGRAMS && PLAN(m)->stops > 0; }

typedef struct {
    event_value g; /* above zero once a condition holds */
    real cause;    /* the condition that it belongs to, from 1 */
} nearest_stop;

/* The largest of the conditions' functions, whose first zero is the first passage. */
INLINE nearest_stop stop_event(model m, state s, real t) {
    nearest_stop nearest = {{K(BY_PRECISION(-1e300, -1e37)), K(0)}, K(0)};
    UNROLL for (int i = 0; i < (KERNEL_PROGRAMS ? PLAN(m)->stops : 0); i++) {
        const event_value g = program_event(m, s, t, i);
        const mask nearer = less(nearest.g.value, g.value);
        nearest.g.value = choose(nearer, g.value, nearest.g.value);
        nearest.g.size = choose(nearer, g.size, nearest.g.size);
        nearest.cause = choose(nearer, splat((scalar)(i + 1)), nearest.cause);
    }
    return nearest;
}

#endif
