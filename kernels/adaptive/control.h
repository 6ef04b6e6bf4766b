/* The error of a step, and the length that it calls for. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_CONTROL_H
#define TUMBLE_KERNELS_ADAPTIVE_CONTROL_H

#include "methods/adaptive.h"

/* The difference from an embedded method. In the chart it owes nothing to the position. */
typedef struct {
    real body; /* squared, in the norm */
    user_states user;
} embedded_gap;

INLINE embedded_gap gap_from(model m, int which, error_weights weights, const rkmk_stages *stages) {
    RELOAD();
    const rkmk_slope sum = slope_sum(m, TABLEAU(m)->errors[which], K(1), stages);
    embedded_gap gap = {
        pose_error(weights, dot(sum.rate.angular, sum.rate.angular), sum.rate.linear) +
            motion_error(weights, rate_squares_of(m, sum.push)),
        sum.user};
    if (IS_SHEARED(m)) {
        gap.body = pose_error(weights, gap.body, way_carried(m, &sum.user));
    }
    return gap;
}

INLINE real squared_gap(model m, const embedded_gap *gap, const user_states *sizes) {
    real error = gap->body;
    EACH_CONTINUOUS_STATE(m, i) { error += squared_share(gap->user.of[i], sizes->of[i]); }
    return error;
}

/* Squared, and in units of the tolerance. At order 8 the estimates of orders 5 and 3 make one that
 * falls as h⁸ (Hairer, Nørsett and Wanner, 1993). A motion that overflows gives NaN. */
INLINE real pair_error(model m, error_weights weights, const user_states *sizes, real tolerance,
                       const embedded_gap *gaps) {
    const real unit = 1 / (tolerance * tolerance);
    const real fine = madd(unit, squared_gap(m, &gaps[0], sizes), weights.peak * K(0));
    if (PLAN(m)->order < 8) {
        return fine;
    }
    const real coarse = unit * squared_gap(m, &gaps[1], sizes);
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
    embedded_gap gaps[2];
    gaps[0] = gap_from(m, 0, weights, stages);
    gaps[1] = PLAN(m)->order < 8 ? gaps[0] : gap_from(m, 1, weights, stages);
    real error = pair_error(m, weights, &sizes, tolerance, gaps);
    if (!HAS_RATES(m)) {
        return error;
    }
    user_states peaks = zero_users();
    const mask failing = both(trying, less(K(1), error));
    if (any(failing)) {
        m.start = m.start + h;
        raise_user_sizes(m, next, K(0), h, weights, tolerance, &peaks);
        EACH_CONTINUOUS(m, i) { sizes.of[i] = most_of(sizes.of[i], peaks.of[i]); }
        error = choose(failing, pair_error(m, weights, &sizes, tolerance, gaps), error);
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
