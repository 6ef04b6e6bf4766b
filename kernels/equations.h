/* The equations of motion, in the frame of the water:
 *
 *     q' = q (0, w) / 2     x' = R v     p' = p × w + f     l' = l × w + p × v + τ
 */
#ifndef TUMBLE_KERNELS_EQUATIONS_H
#define TUMBLE_KERNELS_EQUATIONS_H

#include "forces/total.h"

/* Of a state within the step under way. */
INLINE state derivative(model m, state s, real elapsed) {
    const screw xi = velocity(m, s.mu);
    state rate;
    rate.user = zero_users();
    rate.q = times_vector(s.q, scale(K(0.5), xi.angular));
    rate.x = rotate(s.q, xi.linear);
    rate.mu = coadjoint(m, xi, s.mu);
    if (is_driven(m)) {
        rate.mu = add_screws(m, rate.mu, wrench_and_rates(m, s, elapsed, &rate.user));
    }
    return rate;
}

/* In the world, at the time t. Outside a step, the switches have the state's own branches. */
INLINE state rates_at(model m, state s, real t) {
    real branches[BRANCH_ROOM];
    m.start = t;
    m = m.branches ? m : with_branches(m, s, branches);
    include_rotor(&m, &s.mu);
    return carried(m, derivative(m, s, K(0)), K(1));
}

#endif
