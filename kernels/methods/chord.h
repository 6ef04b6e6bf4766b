/* The free flow of free_flow.h by the chord method, for the Cayley map. With
 * (b, a) = (h/2) (v - t p, w), the equations are
 *
 *     p + a × p = p_k          l + a × l + a (a·l) + b × p_k = l_k.
 *
 * With s = 1 + a·a, the first gives u = s p outright. The second then needs no division:
 *
 *     s² l = n - a × n          n = s l_k + p_k × (s b).
 *
 * Its unknown y is l for a diagonal mass matrix. For a full one it is w, since v and l follow from
 * p and w (mass.h). One plain sweep predicts y, and one Jacobian serves every correction. At a turn
 * of 0.06 a step, each correction gains five digits. */
#ifndef TUMBLE_KERNELS_METHODS_CHORD_H
#define TUMBLE_KERNELS_METHODS_CHORD_H

#include "groups/cayley.h"
#include "methods/solver.h"

typedef struct {
    screw start;        /* (p_k, l_k) */
    real half;          /* h/2 */
    screw gains;        /* the diagonal of (h/2) M⁻¹, with D in place of T (mass.h) */
    vec3 ahead, behind; /* with a diagonal M, the entries of the matrix that takes p to p_k × b */
} chord_problem;

INLINE chord_problem chord_problem_of(model m, screw start, real h) {
    chord_problem of;
    of.start = start;
    of.half = K(0.5) * h;
    of.gains = scale_screw(m, of.half,
                           make_screw(m, anisotropic_gains(m), inverse_mass_diagonal(m).angular));
    of.ahead = entrywise(cycled(start.linear, 1), cycled(of.gains.linear, 2));
    of.behind = entrywise(cycled(start.linear, 2), cycled(of.gains.linear, 1));
    return of;
}

/* The a of a y. */
INLINE vec3 half_turn(model m, chord_problem of, vec3 y) {
    return PLAN(m)->full_mass ? scale(of.half, y) : entrywise(of.gains.angular, y);
}

/* The b of a p and a y. */
INLINE vec3 half_shift(model m, chord_problem of, vec3 p, vec3 y) {
    return PLAN(m)->full_mass ? scale(of.half, mixed_mass_times(m, p, y).linear)
                              : entrywise(of.gains.linear, p);
}

/* c + p_k × b, for that b. */
INLINE vec3 add_lever(model m, chord_problem of, vec3 c, vec3 p, vec3 y) {
    if (!PLAN(m)->vehicle) {
        return c;
    }
    if (PLAN(m)->full_mass) {
        return add_cross(c, scale(of.half, of.start.linear), mixed_mass_times(m, p, y).linear);
    }
    return add_entrywise(add_entrywise(c, of.ahead, cycled(p, 2)), negate(of.behind), cycled(p, 1));
}

INLINE vec3 chord_guess(model m, chord_problem of) {
    const screw mu = of.start;
    const vec3 y = PLAN(m)->full_mass ? inverse_mass_times(m, mu).angular : mu.angular;
    const vec3 a = half_turn(m, of, y);
    const vec3 p = add_cross(mu.linear, mu.linear, a);
    const vec3 turned = add_scaled(add_cross(mu.angular, mu.angular, a), -dot(a, mu.angular), a);
    const vec3 l = add_lever(m, of, turned, p, y);
    return PLAN(m)->full_mass ? inverse_mass_times(m, make_screw(m, p, l)).angular : l;
}

/* The terms of the equation at some y. */
typedef struct {
    vec3 a, u, n;
    vec3 l; /* times s, for a full mass matrix */
    real s;
} chord_point;

INLINE chord_point chord_point_at(model m, chord_problem of, vec3 y) {
    chord_point at;
    at.a = half_turn(m, of, y);
    at.s = cayley_stretch(at.a);
    at.u = cayley_resolved(of.start.linear, negate(at.a));
    at.n = add_lever(m, of, scale(at.s, of.start.angular), at.u, scale(at.s, y));
    at.l = PLAN(m)->full_mass ? mixed_mass_times(m, at.u, scale(at.s, y)).angular : y;
    return at;
}

/* A column of the Jacobian there, to second order in h. */
INLINE vec3 diagonal_column(model m, chord_problem of, chord_point at, int axis) {
    const real k = cycled(of.gains.angular, axis).x;
    const real twice = 2 * cycled(at.a, axis).x;
    const vec3 l = cycled(at.l, axis);
    const vec3 n = cycled(at.n, axis);
    vec3 slope = vec(twice * l.x, madd(twice, l.y, -n.z), madd(twice, l.z, n.y));
    if (PLAN(m)->vehicle) {
        const vec3 u = cycled(at.u, axis);
        const vec3 ahead = cycled(of.ahead, axis);
        const vec3 behind = cycled(of.behind, axis);
        slope = vec(madd(ahead.x, u.y, madd(behind.x, u.z, slope.x)), madd(-behind.y, u.y, slope.y),
                    madd(-ahead.z, u.z, slope.z));
    }
    return cycled(vec(madd(k, slope.x, at.s * at.s), k * slope.y, k * slope.z), (3 - axis) % 3);
}

/* The same from the changes of p, l and n for a unit change of w. */
INLINE vec3 full_column(model m, chord_problem of, chord_point at, int axis) {
    const int back = (3 - axis) % 3;
    const vec3 unit = cycled(vec(K(1), K(0), K(0)), back);
    const vec3 u = scale(of.half, cycled(at.u, axis));
    const vec3 n = scale(of.half, cycled(at.n, axis));
    const vec3 p = cycled(vec(K(0), u.z, -u.y), back);
    const vec3 lever = add_lever(m, of, no_vector(), p, unit);
    const vec3 column = add_scaled(cycled(vec(NOTHING, -n.z, n.y), back), at.s * at.s,
                                   mixed_mass_times(m, p, unit).angular);
    const vec3 stretched = add_scaled(column, (of.half + of.half) * cycled(at.a, axis).x, at.l);
    return PLAN(m)->vehicle ? sub(stretched, add_cross(lever, lever, at.a)) : stretched;
}

/* The columns of the Jacobian's inverse. It multiplies a residual that goes to zero, so it needs no
 * tangent. The cube of an inertia may be beyond the range of a float. */
INLINE mat3 chord_inverse(model m, chord_problem of, chord_point at) {
    const real unit =
        PLAN(m)->full_mass && PLAN(m)->single ? inverse_mass_diagonal(m).angular.x : K(1);
    vec3 columns[3];
    UNROLL for (int axis = 0; axis < 3; axis++) {
        columns[axis] =
            scale(unit, vector_value(PLAN(m)->full_mass ? full_column(m, of, at, axis)
                                                        : diagonal_column(m, of, at, axis)));
    }
    const mat3 inverse = inverse_of(matrix(columns[0], columns[1], columns[2]));
    return matrix(scale(unit, inverse.x), scale(unit, inverse.y), scale(unit, inverse.z));
}

INLINE vec3 chord_correction(model m, chord_problem of, mat3 inverse, vec3 y) {
    const chord_point at = chord_point_at(m, of, y);
    const real stretch = PLAN(m)->full_mass ? at.s : at.s * at.s;
    return transposed_times(inverse, add_cross(add_scaled(at.n, -stretch, at.l), at.n, at.a));
}

INLINE stepped chord_flow(model m, state s, real h, mask live) {
    const chord_problem of = chord_problem_of(m, s.mu, h);
    vec3 y = chord_guess(m, of);
    const chord_point guessed = chord_point_at(m, of, y);
    mat3 inverse = chord_inverse(m, of, guessed);
    /* The Jacobian of a wild guess, beyond 140° a step, makes any correction look small. */
    const mask wild = but_not(live, at_most(guessed.s, K(8)));
    /* (b, a) is the move of half a step, as a velocity is over two. */
    solver solve = start_solve(m, K(2), live);
    live = but_not(live, wild);
    const int unjudged = PLAN(m)->full_mass || PLAN(m)->single ? 2 : 3;
    UNROLL for (int i = 0; i < unjudged; i++) {
        const vec3 correction = chord_correction(m, of, inverse, y);
        y = add(y, correction);
        solve.earlier = solve.change;
        solve.change = squared_parts(half_turn(m, of, correction));
    }
    real size = velocity_norm(
        m, solve, make_screw(m, half_shift(m, of, s.mu.linear, y), half_turn(m, of, y)));
    if (PLAN(m)->vehicle && PLAN(m)->full_mass) { /* Then w has the rounding errors of p too. */
        const real way = of.half * isotropic_gain(m);
        size =
            madd((anisotropy(m) * solve.leverage) * (way * way), squared_parts(s.mu.linear), size);
    }
    solve.active = tangents_too(but_not(live, is_settled(m, solve.earlier, solve.change, size)));
    while (RARELY(unfinished(solve))) {
        if (RARELY(solve.rounds > 2)) { /* a long step needs Newton's method */
            inverse = chord_inverse(m, of, chord_point_at(m, of, y));
        }
        const vec3 correction = chord_correction(m, of, inverse, y);
        y = choose_vector(solve.active, add(y, correction), y);
        solve.earlier = solve.change; /* these corrections shrink in every round, or never */
        solve = judged(m, solve, squared_parts(half_turn(m, of, correction)), size);
    }
    const vec3 a = half_turn(m, of, y);
    const vec3 p = cayley_turned_back(s.mu.linear, a, K(0.5) * cayley_gain(a));
    const screw half = make_screw(m, half_shift(m, of, p, y), a);
    return make_stepped(cayley_moved(m, s, half, coast_of(m, s.mu.linear, h)),
                        either(wild, solve.active));
}

#endif
