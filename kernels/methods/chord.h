/* The free flow of free_flow.h by the chord method, for the Cayley map and a diagonal mass matrix.
 * With (b, a) = (h/2) M⁻¹ (p, l), the equations are
 *
 *     p + a × p = p_k          l + a × l + a (a·l) + b × p_k = l_k.
 *
 * The first gives p outright. One plain sweep predicts l, and one Jacobian of the second equation
 * serves every correction. At a turn of 0.06 a step, each correction gains five digits. */
#ifndef TUMBLE_KERNELS_METHODS_CHORD_H
#define TUMBLE_KERNELS_METHODS_CHORD_H

#include "groups/cayley.h"
#include "methods/solver.h"

typedef struct {
    screw start;        /* (p_k, l_k) */
    screw gains;        /* the diagonal of (h/2) M⁻¹ */
    vec3 ahead, behind; /* the entries of the matrix that takes p to p_k × b */
} chord_problem;

INLINE chord_problem chord_problem_of(model m, screw start, real h) {
    chord_problem of;
    of.start = start;
    of.gains = scale_screw(m, K(0.5) * h, inverse_mass_diagonal(m));
    of.ahead = entrywise(cycled(start.linear, 1), cycled(of.gains.linear, 2));
    of.behind = entrywise(cycled(start.linear, 2), cycled(of.gains.linear, 1));
    return of;
}

/* c + k (p_k × b) - a × l - a (a·l) */
INLINE vec3 add_cayley_terms(model m, chord_problem of, vec3 c, real k, vec3 p, vec3 l) {
    const vec3 a = entrywise(of.gains.angular, l);
    const vec3 lever =
        add_entrywise(entrywise(of.ahead, cycled(p, 2)), negate(of.behind), cycled(p, 1));
    c = add_cross(c, l, a);
    return add_scaled(PLAN(m)->vehicle ? add_scaled(c, k, lever) : c, -dot(a, l), a);
}

INLINE screw chord_sweep(model m, chord_problem of, screw mu) {
    const vec3 p = add_cross(of.start.linear, mu.linear, entrywise(of.gains.angular, mu.angular));
    return make_screw(m, p, add_cayley_terms(m, of, of.start.angular, K(1), p, mu.angular));
}

/* A column of the Jacobian at μ, to second order in h. */
INLINE vec3 chord_column(model m, chord_problem of, screw mu, int axis) {
    const vec3 half = entrywise(of.gains.angular, mu.angular);
    const vec3 a = cycled(half, axis);
    const real k = cycled(of.gains.angular, axis).x;
    const vec3 u = add_scaled(a, -k, cycled(mu.angular, axis));
    vec3 column = add_scaled(vec(madd(k, dot(half, mu.angular), K(1)), u.z, -u.y), a.x + a.x, a);
    if (PLAN(m)->vehicle) {
        const vec3 p = scale(k, cycled(mu.linear, axis));
        const vec3 ahead = cycled(of.ahead, axis);
        const vec3 behind = cycled(of.behind, axis);
        column = vec(madd(ahead.x, p.y, madd(behind.x, p.z, column.x)),
                     madd(-behind.y, p.y, column.y), madd(-ahead.z, p.z, column.z));
    }
    return cycled(column, (3 - axis) % 3);
}

/* `inverse` holds the columns of the Jacobian's inverse. */
INLINE vec3 chord_correction(model m, chord_problem of, mat3 inverse, vec3 l) {
    const vec3 a = entrywise(of.gains.angular, l);
    const vec3 stretched = cayley_resolved(of.start.linear, negate(a));
    return transposed_times(inverse, add_cayley_terms(m, of, sub(of.start.angular, l),
                                                      1 / cayley_stretch(a), stretched, l));
}

/* The square of what a correction of l does to a. */
INLINE real turn_change(chord_problem of, vec3 correction) {
    return squared_parts(entrywise(of.gains.angular, correction));
}

INLINE stepped chord_flow(model m, state s, real h, mask live) {
    const chord_problem of = chord_problem_of(m, s.mu, h);
    const screw rough = chord_sweep(m, of, s.mu);
    const mat3 varied =
        inverse_of(matrix(chord_column(m, of, rough, 0), chord_column(m, of, rough, 1),
                          chord_column(m, of, rough, 2)));
    /* It multiplies a residual that goes to zero, so it needs no tangent. */
    const mat3 inverse =
        matrix(vector_value(varied.x), vector_value(varied.y), vector_value(varied.z));
    /* (b, a) is the move of half a step, as a velocity is over two. */
    solver solve = start_solve(m, K(2), live);
    vec3 l = rough.angular;
    UNROLL for (int i = 0; i < BY_PRECISION(3, 2); i++) {
        const vec3 correction = chord_correction(m, of, inverse, l);
        l = add(l, correction);
        solve.earlier = solve.change;
        solve.change = turn_change(of, correction);
    }
    const real size =
        velocity_norm(m, solve, entrywise_screw(m, of.gains, make_screw(m, s.mu.linear, l)));
    solve.active = tangents_too(but_not(live, is_settled(m, solve.earlier, solve.change, size)));
    while (RARELY(unfinished(solve))) {
        const vec3 correction = chord_correction(m, of, inverse, l);
        l = choose_vector(solve.active, add(l, correction), l);
        solve.earlier = solve.change; /* these corrections shrink in every round, or never */
        solve = judged(m, solve, turn_change(of, correction), size);
    }
    const vec3 a = entrywise(of.gains.angular, l);
    const vec3 p = cayley_turned_back(s.mu.linear, a, K(0.5) * cayley_gain(a));
    return make_stepped(cayley_moved(m, s, make_screw(m, entrywise(of.gains.linear, p), a)),
                        solve.active);
}

#endif
