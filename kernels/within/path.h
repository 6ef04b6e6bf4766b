/* The states within a step. An adaptive step has its own interpolant. A fixed one gets Hermite's,
 * number by number, in the form of adaptive/between.h: the cubic from its ends or, for the most
 * accurate methods, the quintic through a half step too. */
#ifndef TUMBLE_KERNELS_WITHIN_PATH_H
#define TUMBLE_KERNELS_WITHIN_PATH_H

#include "adaptive/between.h"
#include "equations.h"
#include "methods/step.h"

enum { CUBIC_TERMS = 3, QUINTIC_TERMS = 5 };

typedef struct {
    state s, next;
    real t, h, until;
} step_ends;

/* From s at the time t, to `next` at the time `until`, which is t + h but for rounding. */
typedef struct {
    state s, next;
    real t, h, until;
    interpolant between; /* if the step is adaptive */
    state terms[QUINTIC_TERMS];
    mask stiff; /* the lanes that no polynomial can follow */
} step_path;

INLINE state polynomial_at(model m, const step_path *path, int terms, real share) {
    state sum = path->terms[terms - 1];
    UNROLL for (int k = terms - 2; k >= 0; k--) {
        sum = add_scaled_state(m, path->terms[k], k % 2 ? share : 1 - share, sum);
    }
    return add_scaled_state(m, path->s, share, sum);
}

/* The last two terms mend what the cubic misses in the middle, of the state and of its slope. */
INLINE void add_quintic_terms(model m, step_path *path, mask lanes) {
    RELOAD();
    const state middle = shared_step(m, path->s, path->t, K(0.5) * path->h, lanes).s;
    RELOAD();
    const real half = K(0.5) * path->h;
    const state missed =
        add_scaled_state(m, middle, K(-1), polynomial_at(m, path, CUBIC_TERMS, K(0.5)));
    const state slope = add_scaled_state(m, path->terms[0], K(0.25), path->terms[2]);
    const state excess = add_scaled_state(m, slope, -path->h, rates_at(m, middle, path->t + half));
    const state sum = add_scaled_state(m, missed, K(0.5), excess);
    path->terms[3] = add_scaled_state(m, sum, K(15), sum);
    path->terms[4] = add_scaled_state(m, excess, K(-17), excess);
}

/* Under stiff drag, a momentum may start with a slope that it keeps for a small part of the step.
 * Its cubic term then outweighs the others. */
INLINE mask starts_steeply(model m, const step_path *path) {
    real size = K(0);
    mask steep = no_lanes();
    UNROLL for (int i = 0; i < screw_size(m); i++) {
        size = size + absolute(screw_entry(path->next.mu, i));
    }
    UNROLL for (int i = 0; i < screw_size(m); i++) {
        const real others = madd(K(0.5), absolute(screw_entry(path->terms[1].mu, i)),
                                 absolute(screw_entry(path->terms[0].mu, i)));
        steep = either(steep, less(madd(K(1e4 * EPSILON), size, others),
                                   absolute(screw_entry(path->terms[2].mu, i))));
    }
    return steep;
}

INLINE int may_start_steeply(model m) {
    enum { POSE_COLUMNS = 15 << COLUMN_Q | 7 << COLUMN_X };
    const int read = PLAN(m)->program_reads[PROGRAM_TRACKS] | PLAN(m)->section_columns;
    return MAY_BE_STIFF(m) && (read & ~POSE_COLUMNS);
}

/* Fills in the terms of a fixed step. A force that jumps at its end is taken from before. */
APART void fit_path(model m, step_path *path, mask lanes) {
    const real end = path->until * K(HAS_PROGRAM(m, PROGRAM_BREAKS) ? 1 - 16 * EPSILON : 1);
    path->terms[0] = add_scaled_state(m, path->next, K(-1), path->s);
    path->terms[1] = add_scaled_state(m, add_scaled_state(m, path->s, K(-1), path->next), path->h,
                                      rates_at(m, path->s, path->t));
    path->terms[2] = add_scaled_state(m, add_scaled_state(m, path->terms[0], K(-1), path->terms[1]),
                                      -path->h, rates_at(m, path->next, end));
    if (PLAN(m)->path_is_quintic) {
        add_quintic_terms(m, path, lanes);
    }
    path->stiff = may_start_steeply(m) ? both(lanes, starts_steeply(m, path)) : no_lanes();
}

/* `between` is for an adaptive step, and `lanes` for a fixed one. */
INLINE void start_path(model m, step_path *path, interpolant between, mask lanes, step_ends ends) {
    path->s = ends.s;
    path->next = ends.next;
    path->t = ends.t;
    path->h = ends.h;
    path->until = ends.until;
    path->between = between;
    if (!IS_ADAPTIVE(m)) {
        fit_path(m, path, lanes);
    }
}

/* The time since the step's start that lies at this length along it. */
INLINE real with_sense(const step_path *path, real length) {
    return choose(less(path->h, K(0)), -length, length);
}

INLINE real time_on_path(const step_path *path, real length) {
    return choose(less(length, absolute(path->h)), path->t + with_sense(path, length), path->until);
}

/* The quaternion gets the length that it has at the ends, which under rk4 is not 1. */
INLINE state state_on_fit(model m, const step_path *path, real elapsed) {
    const real share = elapsed * (1 / path->h);
    state s = PLAN(m)->path_is_quintic ? polynomial_at(m, path, QUINTIC_TERMS, share)
                                       : polynomial_at(m, path, CUBIC_TERMS, share);
    const real first = norm_squared(path->s.q);
    const real wanted = madd(share, norm_squared(path->next.q) - first, first);
    s.q = add_scaled_quaternion(s.q, K(0.5) * (wanted - norm_squared(s.q)), s.q);
    if (may_start_steeply(m) && RARELY(any(path->stiff))) {
        s = choose_state(m, path->stiff, side_step(m, path->s, path->t, elapsed, path->stiff).s, s);
    }
    return s;
}

INLINE state state_on_path(model m, const step_path *path, real elapsed) {
    const state s = IS_ADAPTIVE(m) ? state_between(m, path->between, path->s, elapsed)
                                   : state_on_fit(m, path, elapsed);
    return choose_state(m, less(absolute(elapsed), absolute(path->h)), s, path->next);
}

/* The same at this length by a partial step, which is the method's own and no polynomial's. */
INLINE state state_by_step(model m, const step_path *path, mask lanes, real length) {
    const mask has_left = less(K(0), length);
    lanes = both(lanes, both(has_left, less(length, absolute(path->h))));
    const state s =
        any(lanes) ? shared_step(m, path->s, path->t, with_sense(path, length), lanes).s : path->s;
    RELOAD();
    return choose_state(m, lanes, s, choose_state(m, has_left, path->next, path->s));
}

#endif
