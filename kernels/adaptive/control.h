/* The error of a step, and the length that it calls for. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_CONTROL_H
#define TUMBLE_KERNELS_ADAPTIVE_CONTROL_H

#include "methods/adaptive.h"
#include "tangents/vectors.h"

/* The difference from an embedded method. In the chart it owes nothing to the position. */
INLINE rkmk_slope gap_from(model m, int which, const rkmk_stages *stages) {
    RELOAD();
    return slope_sum(m, TABLEAU(m)->errors[which], K(1), stages);
}

/* The same with the body's part squared, in the norm. */
typedef struct {
    real body;
    user_states user;
} embedded_gap;

INLINE embedded_gap weighed(model m, error_weights weights, rkmk_slope sum) {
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

INLINE int estimates_of(model m) { return PLAN(m)->order < 8 ? 1 : 2; }

/* Of squared gaps. At order 8 the estimates of orders 5 and 3 make one that falls as h⁸ (Hairer,
 * Nørsett and Wanner, 1993). */
INLINE real blended(model m, real fine, real coarse) {
    return PLAN(m)->order < 8 ? fine : fine * least_of(K(1), fine / madd(K(0.01), coarse, fine));
}

/* Squared, and in units of the tolerance. A motion that overflows gives NaN. */
INLINE real pair_error(model m, error_weights weights, const user_states *sizes, real tolerance,
                       const embedded_gap *gaps) {
    const real unit = 1 / (tolerance * tolerance);
    return blended(m, madd(unit, squared_gap(m, &gaps[0], sizes), weights.peak * K(0)),
                   unit * squared_gap(m, &gaps[estimates_of(m) - 1], sizes));
}

/* Whether the step is so short that a run of such steps would hardly advance. */
INLINE mask is_minute(const struct launch *job, real h) {
    return at_most(absolute(h), K(16) * splat((scalar)job->limits.shortest));
}

/* What the user's states are judged by at first: their values, and a thousandth of their largest
 * sizes so far. One that leaves zero as a high power of the time has the same relative error in any
 * step, so a minute step may take its rate over a thousandth of the run. Across a jump of the rate,
 * no step can be shorter than the clock resolves. */
INLINE user_states plain_user_sizes(model m, const scalar *clock, const struct launch *job, state s,
                                    state next, real h) {
    const mask unresolved = at_most(absolute(h), K(64 * EPSILON) * absolute(m.start));
    const real steps = choose(is_minute(job, h), splat((scalar)job->end) / h, K(0));
    user_states sizes = zero_users();
    EACH_CONTINUOUS_STATE(m, i) {
        const real peak =
            most_of(load_row(clock, CLOCK_USER_PEAKS(PLAN(m)) + i), absolute(s.user.of[i]));
        const real reach = choose(less(K(0), peak), peak, absolute(next.user.of[i] * steps));
        const real size = most_of(most_of(absolute(s.user.of[i]), absolute(next.user.of[i])),
                                  madd(K(1e-3), reach, LEAST_SIZE));
        sizes.of[i] = choose(unresolved,
                             most_of(size, absolute(next.user.of[i] - s.user.of[i]) /
                                               splat((scalar)job->limits.tolerance)),
                             size);
    }
    return sizes;
}

/* What the rounding of the formulas can add to a sum over the stages of a step from s, for each
 * result of PROGRAM_MOTION. */
APART void find_rounding(model m, state s, real h, real *rounding) {
    if (HAS_PROGRAM(m, PROGRAM_MOTION_SIZES)) {
        work_out(m, PROGRAM_MOTION_SIZES, s, madd(K(0.5), h, m.start), rounding);
    }
    NO_UNROLL for (int i = 0; i < 6 + USER_END(m); i++) {
        const real size = HAS_PROGRAM(m, PROGRAM_MOTION_SIZES) ? value_part(rounding[i]) : K(0);
        rounding[i] = choose(is_bounded(size), K(2 * EPSILON) * absolute(h) * size, K(0));
    }
}

INLINE real beyond(real gap, real floor) { return gap - least_of(most_of(gap, -floor), floor); }

INLINE vec3 vector_beyond(vec3 gap, vec3 floor) {
    return vec(beyond(gap.x, floor.x), beyond(gap.y, floor.y), beyond(gap.z, floor.z));
}

INLINE screw screw_beyond(model m, screw gap, screw floor) {
    return make_screw(m, vector_beyond(gap.linear, floor.linear),
                      vector_beyond(gap.angular, floor.angular));
}

/* The error without what that rounding may have caused, which no shorter step would mend. */
APART real error_beyond_rounding(model m, state s, real h, error_weights weights,
                                 const user_states *sizes, real tolerance,
                                 const rkmk_stages *stages) {
    real rounding[6 + USER_ROOM];
    embedded_gap gaps[2];
    find_rounding(m, s, h, rounding);
    const screw push = make_screw(m, vector_at(rounding), vector_at(rounding + 3));
    const screw move =
        scale_screw(m, K(4) * absolute(h), entrywise_screw(m, inverse_mass_diagonal(m), push));
    UNROLL for (int which = 0; which < estimates_of(m); which++) {
        rkmk_slope gap = gap_from(m, which, stages);
        gap.push = screw_beyond(m, gap.push, push);
        gap.rate = screw_beyond(m, gap.rate, move);
        EACH_CONTINUOUS(m, i) { gap.user.of[i] = beyond(gap.user.of[i], rounding[6 + i]); }
        gaps[which] = weighed(m, weights, gap);
    }
    return pair_error(m, weights, sizes, tolerance, gaps);
}

/* The rounding is worked out only after two failures in a row, and from then on if it was their
 * cause. */
INLINE real floored_error(model m, scalar *clock, mask trying, state s, real h,
                          error_weights weights, const user_states *sizes, real tolerance,
                          const rkmk_stages *stages, real error) {
    const mask again = both(less(K(1), error), at_most(load_row(clock, CLOCK_LAST_ERROR), K(0)));
    const mask lanes = both(trying, either(again, less(K(0), load_row(clock, CLOCK_NOISY))));
    if (!RARELY(any(lanes))) {
        return error;
    }
    const real floored = error_beyond_rounding(m, s, h, weights, sizes, tolerance, stages);
    const mask is_cause = both(lanes, less(K(4) * floored, error));
    store_live(clock, CLOCK_NOISY, is_cause, K(1));
    return choose(is_cause, floored, error);
}

/* The error of the step from s to next. The whole sizes of user_norm.h cost three more evaluations,
 * so only the lanes that would fail without them get them. They are those of the step's start,
 * since a trial that has blown up would excuse itself. */
INLINE real judge_step(model m, scalar *clock, const struct launch *job, mask trying, state s,
                       state next, real h, error_weights weights, user_states *sizes,
                       const rkmk_stages *stages) {
    const real tolerance = splat((scalar)job->limits.tolerance);
    embedded_gap gaps[2];
    UNROLL for (int which = 0; which < estimates_of(m); which++) {
        gaps[which] = weighed(m, weights, gap_from(m, which, stages));
    }
    real error = pair_error(m, weights, sizes, tolerance, gaps);
    user_states peaks = zero_users();
    const mask failing = both(trying, less(K(1), error));
    if (HAS_RATES(m) && any(failing)) {
        raise_user_sizes(m, s, K(0), h, weights, tolerance, &peaks);
        EACH_CONTINUOUS(m, i) {
            peaks.of[i] = choose(failing, peaks.of[i], K(0));
            sizes->of[i] = most_of(sizes->of[i], peaks.of[i]);
        }
        error = choose(failing, pair_error(m, weights, sizes, tolerance, gaps), error);
    }
    if (HAS_PROGRAM(m, PROGRAM_MOTION_SIZES)) {
        error = floored_error(m, clock, trying, s, h, weights, sizes, tolerance, stages, error);
    }
    EACH_CONTINUOUS_STATE(m, i) {
        raise_row(clock, CLOCK_USER_PEAKS(PLAN(m)) + i, both(trying, at_most(error, K(1))),
                  most_of(peaks.of[i], absolute(next.user.of[i])));
    }
    return error;
}

/* The larger of that error and the one of the tangent that the stages carry, whose length is about
 * 1. A tangent may be ten times as far off. It does not count in a minute step, since a force may
 * have a slope without bound. */
INLINE real with_tangent_error(model m, const scalar *block, const struct launch *job, real h,
                               real error, const rkmk_stages *stages) {
    const real tolerance = splat((scalar)job->limits.tolerance);
    const real allowed = least_of(K(10) * tolerance, most_of(tolerance, K(1e-3)));
    real squares[2];
    UNROLL for (int which = 0; which < estimates_of(m); which++) {
        const rkmk_slope gap = gap_from(m, which, stages);
        squares[which] =
            squared_tangent(m, block, gap.rate.angular, gap.rate.linear, gap.push, &gap.user);
    }
    const rkmk_slope first = slope_of_stage(stages, 0);
    const real rounding =
        K(4096 * EPSILON * EPSILON) *
        squared_tangent(m, block, first.rate.angular, first.rate.linear, first.push, &first.user);
    const real own =
        blended(m, squares[0], squares[estimates_of(m) - 1]) / madd(allowed, allowed, rounding);
    return choose(but_not(less(error, own), is_minute(job, h)), own, error);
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
