/* The classical Runge-Kutta method on the equations as they stand, with no projection. */
#ifndef TUMBLE_KERNELS_METHODS_RK4_H
#define TUMBLE_KERNELS_METHODS_RK4_H

#include "equations.h"
#include "methods/solver.h"

INLINE stepped rk4_step(model m, state s, real h, mask live) {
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
    return make_stepped(add_scaled_state(m, s, h * K(1.0 / 6), sum),
                        spans_a_turn(velocity(m, s.mu).angular, h));
}

#endif
