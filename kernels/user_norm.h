/* The size by which an error in one of the user's continuous states is judged. Its unit is not
 * known, and it may be zero or mere rounding, as is a rudder's on a straight course. So its size is
 * the larger of its value and of what it would gain in the step if the body, and the other states,
 * were off by their own sizes. No state need be more exact than what it is worked out from. */
#ifndef TUMBLE_KERNELS_USER_NORM_H
#define TUMBLE_KERNELS_USER_NORM_H

#include "error_norm.h"
#include "forces/total.h"

/* The share of those sizes that is tried. */
#define NUDGE BY_PRECISION(1e-6, 1e-3)

/* s, off by that share in no special direction. The size of its place is at least `reach` of its
 * distance from the origin. */
INLINE state nudged(model m, state s, error_weights weights, real reach) {
    const screw turning = scale_screw(m, K(NUDGE) / root(weights.rates.turning), odd_momentum(m));
    s.q = product(s.q, quaternion(K(1), vec(K(0.21 * NUDGE), K(0.34 * NUDGE), K(-0.29 * NUDGE))));
    s.mu.angular = add(s.mu.angular, turning.angular);
    if (PLAN(m)->vehicle) {
        const real place = madd(reach, root(dot(s.x, s.x)), 1 / root(inverse_radius_squared(m)));
        s.x = add_scaled(s.x, K(NUDGE) * place, vec(K(0.47), K(-0.66), K(0.59)));
        s.mu.linear =
            add_scaled(s.mu.linear, K(NUDGE) / root(weights.rates.moving), odd_momentum(m).linear);
    }
    return s;
}

/* Raises `sizes` to those at a state within the step under way. `precision` is the relative error
 * that is aimed at. The second pass reaches states that read only other states. Under a tolerance
 * it counts only where it finds far more, since a stiff state would raise its own size again. */
APART void raise_user_sizes(model m, state s, real elapsed, real h, error_weights weights,
                            real precision, user_states *sizes) {
    user_states rates = zero_users();
    EACH_CONTINUOUS(m, i) { sizes->of[i] = most_of(sizes->of[i], absolute(s.user.of[i])); }
    NO_UNROLL for (int pass = 0; pass <= 2; pass++) {
        state near = s;
        if (pass > 0) {
            near = nudged(m, s, weights, K(4 * EPSILON) / precision);
            EACH_USER_STATE(m, i) {
                near.user.of[i] = madd(K(NUDGE / (1 + 0.37 * (i % 7))), sizes->of[i], s.user.of[i]);
            }
        }
        const user_states there = user_rates(m, near, elapsed);
        rates = pass == 0 ? there : rates;
        EACH_CONTINUOUS(m, i) {
            const real gain = absolute(h * K(1 / NUDGE) * (there.of[i] - rates.of[i]));
            const real least = pass == 2 && IS_ADAPTIVE(m) ? K(30) * sizes->of[i] : sizes->of[i];
            sizes->of[i] = choose(both(is_bounded(gain), less(least, gain)), gain, sizes->of[i]);
        }
    }
}

#endif
