/* A collective integrator (Martín de Diego, 2018, 4.3): a symplectic Runge-Kutta method on C², from
 * which the Hopf map gives the momentum. The lifted equation is linear in the point z for a given
 * w, so z = Q* z_k for a quaternion Q, and no lift need be chosen:
 *
 *     Q' = Q (0, w)/2,     w = ∇H(Q* l_k Q),     Q(0) = 1.
 *
 * The stages leave the unit sphere and the step returns to it. Q also turns the attitude. */
#ifndef TUMBLE_KERNELS_METHODS_COLLECTIVE_H
#define TUMBLE_KERNELS_METHODS_COLLECTIVE_H

#include "methods/stages.h"

/* 1 + h Σ weights[j] rates[j] */
INLINE quat lifted_point(model m, const double *weights, real h, const quat *rates) {
    quat sum = quaternion(K(0), zero_vector());
    EACH_STAGE(m, j) {
        sum = add_scaled_quaternion(sum, K(weights[j]) * h, rates[j]);
    }
    return quaternion(1 + sum.w, sum.v);
}

INLINE real quaternion_parts(quat q) {
    return from_parts(norm_squared(q),
                      norm_squared(quaternion(tangent_part(q.w), vector_tangent(q.v))));
}

INLINE stepped collective_step(model m, state s, real h, mask live) {
    const vec3 l = s.mu.angular;
    quat rates[MAX_STAGES];
    EACH_STAGE(m, i) {
        rates[i] = quaternion(K(0), scale(K(0.5), velocity(m, s.mu).angular));
    }
    solver solve = start_solve(m, h, live);
    while (unfinished(solve)) {
        real change = K(0);
        real size = K(0);
        EACH_STAGE(m, i) {
            const quat q = lifted_point(m, TABLEAU(m)->a[i], h, rates);
            const screw mu =
                make_screw(m, zero_vector(), add_scaled(rotate_back(q, l), norm_squared(q) - 1, l));
            const quat rate = times_vector(q, scale(K(0.5), velocity(m, mu).angular));
            change += quaternion_parts(add_scaled_quaternion(rate, K(-1), rates[i]));
            size += quaternion_parts(rate);
            rates[i] = choose_quaternion(solve.active, rate, rates[i]);
        }
        solve = judged(m, solve, change, size);
    }
    const quat turn = renormalise(lifted_point(m, TABLEAU(m)->b, h, rates));
    return make_stepped(on_group(turned(m, s, turn)), solve.active);
}

#endif
