/* The error of a step, and the length that it calls for. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_CONTROL_H
#define TUMBLE_KERNELS_ADAPTIVE_CONTROL_H

#include "error_norm.h"
#include "methods/adaptive.h"

/* The squared difference from an embedded method. In the chart it owes nothing to the position. */
INLINE real embedded_error(model m, int which, error_weights weights, const rkmk_stages *stages) {
    RELOAD();
    const screw x = stage_sum(m, TABLEAU(m)->errors[which], K(1), stages->rates);
    const screw mu = stage_sum(m, TABLEAU(m)->errors[which], K(1), stages->pushes);
    return pose_error(weights, dot(x.angular, x.angular), x.linear) +
           motion_error(weights, rate_squares_of(m, mu));
}

/* Squared, and in units of the tolerance. At order 8 the estimates of orders 5 and 3 make one that
 * falls as h⁸ (Hairer, Nørsett and Wanner, 1993). A motion that overflows gives NaN. */
INLINE real pair_error(model m, error_weights weights, real tolerance, const rkmk_stages *stages) {
    const real unit = 1 / (tolerance * tolerance);
    const real fine = madd(unit, embedded_error(m, 0, weights, stages), weights.peak * K(0));
    if (PLAN(m)->order < 8) {
        return fine;
    }
    const real coarse = unit * embedded_error(m, 1, weights, stages);
    return fine * least_of(K(1), fine / madd(K(0.01), coarse, fine));
}

/* The 16th root of an error, given its square. Powers of it stand in for pow(). */
INLINE real error_root(real squared) {
    return root(root(root(root(root(most_of(squared, K(1e-30)))))));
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
