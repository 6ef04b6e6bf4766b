/* The classical Runge-Kutta method on the equations as they stand, with no projection:
 *
 *     q' = q (0, w) / 2     x' = R v     p' = p × w + f     l' = l × w + p × v + τ
 */
#ifndef TUMBLE_KERNELS_METHODS_RK4_H
#define TUMBLE_KERNELS_METHODS_RK4_H

#include "methods/solver.h"

INLINE state derivative(model m, state s, real elapsed) {
    const screw xi = velocity(m, s.mu);
    state rate;
    rate.q = times_vector(s.q, scale(K(0.5), xi.angular));
    rate.x = rotate(s.q, xi.linear);
    rate.mu = coadjoint(m, xi, s.mu);
    if (PLAN(m)->force_count > 0) {
        rate.mu = add_screws(m, rate.mu, wrench(m, s, elapsed, ALL_FORCES));
    }
    return rate;
}

INLINE outcome rk4_step(model m, state s, real h, mask live) {
    (void)live;
    const real half = K(0.5) * h;
    state rate = derivative(m, s, K(0));
    state sum = rate;
    UNROLL for (int stage = 1; stage < 4; stage++) {
        RELOAD();
        const real reach = stage < 3 ? half : h;
        rate = derivative(m, add_scaled_state(m, s, reach, rate), reach);
        sum = add_scaled_state(m, sum, stage < 3 ? K(2) : K(1), rate);
    }
    return make_outcome(add_scaled_state(m, s, h * K(1.0 / 6), sum),
                        spans_a_turn(velocity(m, s.mu).angular, h));
}

#endif
