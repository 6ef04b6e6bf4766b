/* The midpoint rule and the discrete-gradient methods (Martín de Diego, 2018, 1.4 and 4.5):
 *
 *     l_(k+1) - l_k = h l × w,     l = (l_k + l_(k+1))/2,
 *
 * where w is ∇H(l), or a discrete gradient, which has w·(l_(k+1) - l_k) = H(l_(k+1)) - H(l_k). For
 * a given w that is the Cayley rotation by h w, which also turns the attitude. */
#ifndef TUMBLE_KERNELS_METHODS_MIDPOINT_H
#define TUMBLE_KERNELS_METHODS_MIDPOINT_H

#include "groups/cayley.h"
#include "methods/solver.h"

INLINE screw spin(model m, vec3 l) { return make_screw(m, zero_vector(), l); }
INLINE vec3 gradient_at(model m, vec3 l) { return velocity(m, spin(m, l)).angular; }

/* From l - half to l + half. */
INLINE vec3 discrete_gradient(model m, vec3 l, vec3 half) {
    const vec3 middle = gradient_at(m, l);
    if (PLAN(m)->gradient == GRADIENT_MEAN_VALUE) {
        /* Gauss's three points: exact for a Hamiltonian of degree 6 or less. */
        const vec3 reach = scale(K(0.7745966692414834), half);
        const vec3 sides = add(gradient_at(m, add(l, reach)), gradient_at(m, sub(l, reach)));
        return add_scaled(middle, K(5.0 / 18), add_scaled(sides, K(-2), middle));
    }
    const real before = kinetic_energy(m, spin(m, sub(l, half)));
    const real defect =
        madd(K(-2), dot(middle, half), kinetic_energy(m, spin(m, add(l, half))) - before);
    /* A defect that is only rounding would be magnified without bound on a short step. */
    const mask real_defect = less(K(8 * EPSILON) * absolute(before), absolute(defect));
    return add_scaled(middle, choose(real_defect, K(0.5) * defect / dot(half, half), K(0)), half);
}

INLINE stepped rotating_step(model m, state s, real h, mask live, int discrete) {
    const vec3 start = s.mu.angular;
    vec3 half = zero_vector();
    vec3 w = gradient_at(m, start);
    solver solve = start_solve(m, h, live);
    while (unfinished(solve)) {
        const vec3 last = half;
        half = cross(add(start, half), scale(K(0.5) * h, w));
        const vec3 next = discrete ? discrete_gradient(m, add(start, half), half)
                                   : gradient_at(m, add(start, half));
        /* The midpoint gradient divides roundings of H by the change in l, so its w cannot settle.
         * It is judged by what it does to l. */
        const int noisy = discrete && PLAN(m)->gradient == GRADIENT_MIDPOINT;
        const vec3 shift = sub(next, w);
        const vec3 effect_on_l = cross(add(start, half), scale(K(0.5) * h, shift));
        const real change =
            (noisy ? momentum_norm(m, solve, spin(m, effect_on_l)) : squared_parts(shift)) +
            momentum_norm(m, solve, spin(m, sub(half, last)));
        w = choose_vector(solve.active, next, w);
        solve = judged(m, solve, change, squared_parts(next));
    }
    return make_stepped(cayley_moved(m, s, spin(m, scale(K(0.5) * h, w)), no_vector()),
                        solve.active);
}

INLINE stepped midpoint_step(model m, state s, real h, mask live) {
    return rotating_step(m, s, h, live, 0);
}
INLINE stepped discrete_gradient_step(model m, state s, real h, mask live) {
    return rotating_step(m, s, h, live, 1);
}

#endif
