/* Tests a user's force against the slope of its potential, and a gradient against its Hamiltonian.
 * Only the scalar kernel has it. */
#ifndef TUMBLE_KERNELS_GRADIENT_CHECK_H
#define TUMBLE_KERNELS_GRADIENT_CHECK_H

#include "forces/total.h"

/* Along one of the six body axes: the linear ones first. */
INLINE screw unit_screw(model m, int axis) {
    return make_screw(m, vec(K(axis == 0), K(axis == 1), K(axis == 2)),
                      vec(K(axis == 3), K(axis == 4), K(axis == 5)));
}

/* The potential of force i at a pose `by` away, or for i < 0 the energy at such a momentum. */
INLINE real nearby_value(model m, int i, state s, real t, screw by) {
    if (i < 0) {
        return kinetic_energy(m, add_screws(m, s.mu, by));
    }
    const real angle = root(dot(by.angular, by.angular));
    const phase half = sine_cosine(angle / 2);
    s.x = add(s.x, rotate(s.q, by.linear));
    s.q = angle > 0 ? product(s.q, quaternion(half.cos, scale(half.sin / angle, by.angular))) : s.q;
    return effect_of(m, i, s, t).potential;
}

/* The mismatch beyond rounding, relative to the size of the slope, at the best of several steps. */
INLINE real mismatch_at(model m, int i, state s, real t) {
    const screw given = i < 0 ? velocity(m, s.mu) : negate_screw(m, effect_of(m, i, s, t).wrench);
    const real noise = K(4 * EPSILON) * absolute(nearby_value(m, i, s, t, zero_screw(m)));
    real best = root(K(-1));
    for (real h = K(0.1); h > K(BY_PRECISION(1e-6, 1e-3)); h /= 10) {
        real error = 0;
        real size = 0;
        for (int axis = 0; axis < 6; axis++) {
            const screw by = scale_screw(m, h, unit_screw(m, axis));
            const real slope =
                (nearby_value(m, i, s, t, by) - nearby_value(m, i, s, t, negate_screw(m, by))) /
                (2 * h);
            const real claimed = pairing(m, given, unit_screw(m, axis));
            error += absolute(slope - claimed);
            size += absolute(slope) + absolute(claimed);
        }
        const real mismatch = error <= noise ? 0 : 2 * error / size;
        best = best <= mismatch ? best : mismatch;
    }
    return best;
}

/* The worst mismatch of force i, or of the Hamiltonian, at 16 states and times near a member's
 * start. `member` is its parameters and then its state. */
double tumble_gradient_mismatch(const double *member, int i);
double tumble_gradient_mismatch(const double *member, int i) {
    const int rows = fixed_plan.parameters + STATE_ROWS + fixed_plan.user_states;
    scalar tile[rows * TILE];
    for (int row = 0; row < rows; row++) {
        tile[row * TILE] = (scalar)member[row];
    }
    const model m = {&fixed_plan, tile};
    real worst = 0;
    for (int k = 1; k <= 16; k++) {
        const vec3 away =
            vec(sine_cosine(K(k)).sin, sine_cosine(K(2.3 * k)).cos, sine_cosine(K(3.7 * k)).sin);
        state s = load_state(m, tile + fixed_plan.parameters * TILE, STATE_ROWS);
        s.q = normalise(product(s.q, quaternion(1, scale(K(0.3), away))));
        s.x = fixed_plan.vehicle ? add_scaled(s.x, K(0.3), away) : s.x;
        s.mu.angular = add_scaled(s.mu.angular, K(0.3), away);
        const real mismatch = mismatch_at(m, i, s, K(0.1 * k));
        worst = worst != worst || mismatch <= worst ? worst : mismatch;
    }
    return (double)worst;
}

#endif
