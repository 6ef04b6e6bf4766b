/* The user's continuous states within a step. A method with a tableau takes them through its
 * stages, at its own order. The others leave them alone, and half a step of theirs goes on either
 * side. */
#ifndef TUMBLE_KERNELS_METHODS_USER_STAGES_H
#define TUMBLE_KERNELS_METHODS_USER_STAGES_H

#include "methods/stages.h"
#include "user_norm.h"

INLINE void add_user_stage(model m, user_states *sum, double weight, real h,
                           const user_states *rates) {
    if (weight != 0) {
        add_rates(m, sum, K(weight) * h, rates);
    }
}

/* As stage_sum(). A pair has many such sums of many stages, which for many states would be slow
 * to compile in full. */
INLINE user_states user_sum(model m, const double *weights, real h, const user_states *rates) {
    user_states sum = zero_users();
    if (HAS_RATES(m) && IS_ADAPTIVE(m) && USER_NUMBERS(PLAN(m)) > 4) {
        NO_UNROLL for (int j = 0; j < TABLEAU(m)->stages; j++) {
            add_user_stage(m, &sum, weights[j], h, &rates[j]);
        }
    } else if (HAS_RATES(m)) {
        EACH_STAGE(m, j) {
            add_user_stage(m, &sum, weights[j], h, &rates[j]);
        }
    }
    return sum;
}

INLINE void add_user_sum(model m, user_states *users, const double *weights, real h,
                         const user_states *rates) {
    if (HAS_RATES(m)) {
        const user_states sum = user_sum(m, weights, h, rates);
        add_rates(m, users, K(1), &sum);
    }
}

/* How their part of an implicit solve stands. The changes are squared, and relative. */
typedef struct {
    user_states sizes;
    real change, last, earlier; /* in this round so far, and in the two before */
} user_solve;

INLINE void start_user_solve(model m, state s, real h, user_solve *solve) {
    solve->sizes = zero_users();
    solve->change = solve->last = solve->earlier = K(0);
    if (HAS_RATES(m)) {
        const screw mu = without_rotor(m, s.mu);
        const error_weights weights = error_weights_of(m, mu, mu, zero_vector(), h, K(0), K(1e-3));
        raise_user_sizes(m, s, K(0), h, weights, K(4 * EPSILON), &solve->sizes);
        EACH_CONTINUOUS(m, i) {
            solve->sizes.of[i] = from_parts(solve->sizes.of[i], tangent_part(s.user.of[i]));
        }
    }
}

/* Gives a stage new rates in these lanes, and notes the change. */
INLINE void renew_user_rates(model m, user_solve *solve, mask lanes, real h,
                             const user_states *next, user_states *rates) {
    EACH_CONTINUOUS(m, i) {
        const real change = h * (next->of[i] - rates->of[i]);
        const real size = solve->sizes.of[i] + absolute(h * next->of[i]);
        solve->change += from_parts(
            squared_share(change, size),
            squared_share(tangent_part(change), size + absolute(h * tangent_part(next->of[i])) +
                                                    absolute(tangent_part(solve->sizes.of[i]))));
        rates->of[i] = choose(lanes, next->of[i], rates->of[i]);
    }
}

INLINE mask is_users_settled(real earlier, real change) {
    return either(at_most(change, K(16 * EPSILON * EPSILON)),
                  both(less(change, NEGLIGIBLE), at_most(earlier, change)));
}

/* As judged(), but a lane goes on until the user's states have settled too. */
INLINE solver judged_with(model m, solver solve, real change, real size, user_solve *users) {
    const mask active = solve.active;
    solve = judged(m, solve, change, size);
    if (HAS_RATES(m)) {
        const mask lost = from_parts(no_lanes(), is_lost(users->change));
        const mask settled =
            either(BY_PARTS(is_users_settled, users->earlier, users->change), lost);
        solve.active =
            tangents_too(either(solve.active, but_not(active, either(settled, solve.given_up))));
        users->earlier = users->last;
        users->last = users->change;
        users->change = K(0);
    }
    return solve;
}

INLINE int splits_users(model m) { return HAS_RATES(m) && PLAN(m)->splits_users; }

/* Euler's half step opens, and its adjoint closes, which makes the whole of second order. For that
 * one correction of the adjoint is enough. */
INLINE state users_half_step(model m, state s, real elapsed, real h, int corrections) {
    const user_states start = s.user;
    NO_UNROLL for (int round = 0; round <= corrections; round++) {
        const user_states rates = user_rates(m, s, elapsed);
        s.user = start;
        add_rates(m, &s.user, K(0.5) * h, &rates);
    }
    return s;
}

#endif
