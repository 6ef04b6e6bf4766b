/* The error of a step, and the length that it calls for. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_CONTROL_H
#define TUMBLE_KERNELS_ADAPTIVE_CONTROL_H

#include "methods/adaptive.h"

/* The squared difference from an embedded method. In the chart it owes nothing to the position. */
INLINE real embedded_error(model m, int which, error_weights weights, const user_states *sizes,
                           const rkmk_stages *stages) {
    RELOAD();
    const rkmk_slope gap = slope_sum(m, TABLEAU(m)->errors[which], K(1), stages);
    real error = pose_error(weights, dot(gap.rate.angular, gap.rate.angular), gap.rate.linear) +
                 motion_error(weights, rate_squares_of(m, gap.push));
    if (IS_SHEARED(m)) {
        error = pose_error(weights, error, way_carried(m, &gap.user));
    }
    EACH_CONTINUOUS_STATE(m, i) { error += squared_share(gap.user.of[i], sizes->of[i]); }
    return error;
}

/* Squared, and in units of the tolerance. At order 8 the estimates of orders 5 and 3 make one that
 * falls as h⁸ (Hairer, Nørsett and Wanner, 1993). A motion that overflows gives NaN. */
INLINE real pair_error(model m, error_weights weights, const user_states *sizes, real tolerance,
                       const rkmk_stages *stages) {
    const real unit = 1 / (tolerance * tolerance);
    const real fine = madd(unit, embedded_error(m, 0, weights, sizes, stages), weights.peak * K(0));
    if (PLAN(m)->order < 8) {
        return fine;
    }
    const real coarse = unit * embedded_error(m, 1, weights, sizes, stages);
    return fine * least_of(K(1), fine / madd(K(0.01), coarse, fine));
}

/* What the user's states are judged by at first: their values, and a thousandth of their largest
 * sizes so far. One that leaves zero has only its rate, over a thousandth of the run. Across a jump
 * of the rate, no step can be shorter than the clock resolves. */
INLINE user_states plain_user_sizes(model m, const scalar *clock, const struct launch *job, state s,
                                    state next, real h) {
    const mask unresolved = at_most(absolute(h), K(64 * EPSILON) * absolute(m.start));
    user_states sizes = zero_users();
    EACH_CONTINUOUS_STATE(m, i) {
        const real peak =
            most_of(load_row(clock, CLOCK_USER_PEAKS(PLAN(m)) + i), absolute(s.user.of[i]));
        const real reach = choose(less(K(0), peak), peak,
                                  absolute(next.user.of[i] * (splat((scalar)job->end) / h)));
        const real size =
            most_of(most_of(absolute(s.user.of[i]), absolute(next.user.of[i])), K(1e-3) * reach);
        sizes.of[i] = choose(unresolved,
                             most_of(size, absolute(next.user.of[i] - s.user.of[i]) /
                                               splat((scalar)job->limits.tolerance)),
                             size);
    }
    return sizes;
}

/* The error of the step from s to next. The whole sizes of user_norm.h cost three more evaluations,
 * so only the lanes that would fail without them get them. */
INLINE real judge_step(model m, scalar *clock, const struct launch *job, mask trying, state s,
                       state next, real h, error_weights weights, const rkmk_stages *stages) {
    const real tolerance = splat((scalar)job->limits.tolerance);
    user_states sizes = plain_user_sizes(m, clock, job, s, next, h);
    real error = pair_error(m, weights, &sizes, tolerance, stages);
    if (!HAS_RATES(m)) {
        return error;
    }
    user_states peaks = zero_users();
    const mask failing = both(trying, less(K(1), error));
    if (any(failing)) {
        m.start = m.start + h;
        raise_user_sizes(m, next, K(0), h, weights, tolerance, &peaks);
        EACH_CONTINUOUS(m, i) { sizes.of[i] = most_of(sizes.of[i], peaks.of[i]); }
        error = choose(failing, pair_error(m, weights, &sizes, tolerance, stages), error);
    }
    EACH_CONTINUOUS_STATE(m, i) {
        raise_row(clock, CLOCK_USER_PEAKS(PLAN(m)) + i, both(trying, at_most(error, K(1))),
                  choose(failing, peaks.of[i], absolute(next.user.of[i])));
    }
    return error;
}

/* The 16th root of an error, given its square. Powers of it stand in for pow(). The first three of
 * the five square roots divide the exponent's bits by 8, which is right to 1.5% in the end. */
INLINE real error_root(real squared) {
    const word one = bits_of(K(1));
    return root(root(from_bits((bits_of(most_of(squared, K(1e-30))) >> 3) + (one - (one >> 3)))));
}

/* What to multiply the step by, given such roots. Where drag limits the step, the last error keeps
 * it from swinging about that limit (Gustafsson, 1991); one below 1e-4, whose root is 0.56, tells
 * nothing more. After a rejection `last` is 0, and the step does not grow. */
INLINE real step_factor(model m, real now, real last) {
    const real power = PLAN(m)->order < 8 ? now * now * now : now * now;
    const mask steady = less(K(0), last);
    const real factor = choose(steady, K(0.9) * root(most_of(last, K(0.56))), K(0.9)) / power;
    return least_of(most_of(K(0.1), factor), choose(steady, K(5), K(1)));
}

#endif
