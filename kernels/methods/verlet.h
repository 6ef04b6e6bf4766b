/* Störmer-Verlet on a Lie group (Bou-Rabee and Marsden, 2009, 4.15-4.18): half a kick, a drift,
 * half a kick. With the Cayley map and (b, a) = (h/2) M⁻¹ (p, l), the drift solves
 *
 *     p + a × p = p_k
 *     l + a × l + a (a·l) + b × p_k = l_k
 *
 * and moves by cay(2b, 2a). The momentum moves by Ad* of that element, not by 4.18, which would
 * pass the solver's residual into the Casimirs. */
#ifndef TUMBLE_KERNELS_METHODS_VERLET_H
#define TUMBLE_KERNELS_METHODS_VERLET_H

#include "groups/cayley.h"
#include "methods/solver.h"

INLINE screw verlet_sweep(model m, screw start, screw mu, real half_step) {
    const screw half = scale_screw(m, half_step, velocity(m, mu));
    const vec3 a = half.angular;
    vec3 l = start.angular;
    if (PLAN(m)->vehicle) {
        l = add_cross(l, start.linear, half.linear);
    }
    l = add_scaled(add_cross(l, mu.angular, a), -dot(a, mu.angular), a);
    return make_screw(m, add_cross(start.linear, mu.linear, a), l);
}

INLINE outcome verlet_drift(model m, state s, real h, mask live) {
    const real half_step = K(0.5) * h;
    screw mu = s.mu;
    NO_UNROLL for (int i = 0; i < 4; i++) { mu = verlet_sweep(m, s.mu, mu, half_step); }
    const real size = pairing(m, s.mu, velocity(m, s.mu));
    solver solve = start_solve(live);
    while (unfinished(solve)) {
        const screw last = verlet_sweep(m, s.mu, mu, half_step);
        const screw next = verlet_sweep(m, s.mu, last, half_step);
        const screw change = sub_screws(m, next, last);
        mu = choose_screw(m, solve.active, next, mu);
        solve = judged(solve, pairing(m, change, velocity(m, change)), size);
    }
    return make_outcome(cayley_moved(m, s, scale_screw(m, half_step, velocity(m, mu))),
                        solve.active);
}

INLINE outcome verlet_step(model m, state s, real t, real h, mask live) {
    outcome result = verlet_drift(m, kicked(m, s, t, K(0.5) * h), h, live);
    result.s = kicked(m, result.s, t + h, K(0.5) * h);
    return result;
}

#endif
