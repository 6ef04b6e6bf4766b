/* The exponential, the logarithm, and the functions made from them, to an ulp or two. A power
 * magnifies the error of its logarithm, so logarithms are carried as wide numbers. */
#ifndef TUMBLE_KERNELS_MATH_EXPONENTIAL_H
#define TUMBLE_KERNELS_MATH_EXPONENTIAL_H

#include "math/trig.h"
#include "math/wide.h"

#define WIDE_LN2 WIDE_CONSTANT(0.6931471805599453, 2.3190468138462996e-17)

/* Beyond this size an exponential is zero or infinite. */
#define EXP_REACH K(BY_PRECISION(800, 110))

TABLE double atanh_series[] = {2.0 / 5,  2.0 / 7,  2.0 / 9,  2.0 / 11, 2.0 / 13, 2.0 / 15,
                               2.0 / 17, 2.0 / 19, 2.0 / 21, 2.0 / 23, 2.0 / 25};
TABLE double exp_series[] = {1.0 / 2,
                             1.0 / 6,
                             1.0 / 24,
                             1.0 / 120,
                             1.0 / 720,
                             1.0 / 5040,
                             1.0 / 40320,
                             1.0 / 362880,
                             1.0 / 3628800,
                             1.0 / 39916800,
                             1.0 / 479001600,
                             1.0 / 6227020800,
                             1.0 / 87178291200,
                             1.0 / 1307674368000,
                             1.0 / 20922789888000,
                             1.0 / 355687428096000};

/* For finite x > 0. With x = 2^e m and s = (m - 1)/(m + 1), log x = e log 2 + 2 atanh s. */
INLINE wide_real wide_log(real x) {
    const mask tiny = less(x, K(BY_PRECISION(1e-300, 1e-30)));
    x = choose(tiny, x * K(0x1p60), x);
    const mask high = at_most(K(2 * 0.7071), significand_of(x));
    const real m = significand_of(x) * choose(high, K(0.5), K(1));
    const real e = exponent_of(x) + choose(high, K(1), K(0)) - choose(tiny, K(60), K(0));

    const wide_real below = exact_sum(m, K(1));
    wide_real s = wide_of((m - 1) / below.head, K(0));
    s.tail = (madd(-s.head, below.head, m - 1) - s.head * below.tail) / below.head;
    const wide_real square = wide_product(s, s);
    const real rest = square.head * horner(atanh_series, BY_PRECISION(11, 5), square.head);
    const wide_real series =
        wide_sum(WIDE_CONSTANT(0.6666666666666666, 3.700743415417188e-17), wide_of(rest, K(0)));
    const wide_real factor = wide_sum(wide_of(K(2), K(0)), wide_product(square, series));
    const wide_real sum =
        wide_sum(wide_product(wide_of(e, K(0)), WIDE_LN2), wide_product(s, factor));
    return wide_of(from_parts(sum.head, chained(1 / x, x)), value_part(sum.tail));
}

/* exp(r) - 1 - r, for |r| <= 0.35. */
INLINE real exp_rest(real r) { return r * r * horner(exp_series, BY_PRECISION(13, 7), r); }

/* exp(x) / 2^k, for the k that brings it near 1. */
INLINE wide_real reduced_exp(wide_real x, real *k) {
    *k = rounded_down(x.head / WIDE_LN2.head + K(0.5));
    const wide_real r = wide_sum(x, wide_product(wide_of(0 - *k, K(0)), WIDE_LN2));
    return wide_sum(exact_sum(K(1), r.head), wide_of(exp_rest(r.head), r.tail * (1 + r.head)));
}

/* Two factors reach the numbers below the normal range, with one rounding. */
INLINE real wide_exp(wide_real x) {
    real k = K(0);
    const real near_one = reduced_exp(x, &k).head;
    const real half = rounded_to_even(K(0.5) * k);
    return choose(less(absolute(x.head), EXP_REACH),
                  near_one * two_to_the(half) * two_to_the(k - half),
                  choose(less(x.head, K(0)), K(0), x.head * infinite()));
}

/* Polynomials by pairs of terms (Estrin, 1960), whose chain is shorter than Horner's. They are
 * written out, since clang leaves a loop over the pairs a loop, with its sums in memory. */
INLINE real four_terms(const double *c, real r) {
    return madd(madd(K(c[3]), r, K(c[2])), r * r, madd(K(c[1]), r, K(c[0])));
}

INLINE real eight_terms(const double *c, real r) {
    return madd(four_terms(c + 4, r), (r * r) * (r * r), four_terms(c, r));
}

INLINE real sixteen_terms(const double *c, real r) {
    const real fourth = (r * r) * (r * r);
    return madd(eight_terms(c + 8, r), fourth * fourth, eight_terms(c, r));
}

/* For 0 <= x <= 80. With x = k log 2 + r and r hardly below zero, no term cancels another. The
 * chain is kept short, since controllers often nest their tanh. */
INLINE real exp_minus_one(real x) {
    const real k = nearest_whole(madd(x, K(1 / 0.6931471805599453), K(-0.49)));
    const real r = madd(-k, WIDE_LN2.tail, madd(-k, WIDE_LN2.head, x));
    const real series = BY_PRECISION(sixteen_terms, eight_terms)(exp_series, r);
    return madd(madd(r * r, series, r), two_to_the(k), two_to_the(k) - 1);
}

/* The given logarithm of x, unless x is zero, negative or not finite. */
INLINE real log_or_limit(real x, real given) {
    return choose(less(K(0), x), choose(less(x, infinite()), given, x),
                  choose(at_most(K(0), x), -infinite(), undefined()));
}

INLINE real exponential(real x) { return wide_exp(wide_of(x, K(0))); }
INLINE real logarithm(real x) { return log_or_limit(x, wide_log(x).head); }

INLINE real binary_logarithm(real x) {
    const wide_real factor = WIDE_CONSTANT(1.4426950408889634, 2.0355273740931033e-17);
    return log_or_limit(x, wide_product(wide_log(x), factor).head);
}

INLINE real decimal_logarithm(real x) {
    const wide_real factor = WIDE_CONSTANT(0.4342944819032518, 1.098319650216765e-17);
    return log_or_limit(x, wide_product(wide_log(x), factor).head);
}

INLINE real log_one_plus(real x) {
    const wide_real sum = exact_sum(K(1), x);
    return log_or_limit(sum.head,
                        wide_sum(wide_log(sum.head), wide_of(sum.tail / sum.head, K(0))).head);
}

/* |x|^y */
INLINE real size_raised_to(real x, wide_real y) {
    const wide_real of_x = wide_log(absolute(x));
    const real rough = log_or_limit(absolute(x), of_x.head) * y.head;
    const wide_real fine = wide_product(of_x, y);
    return wide_exp(wide_of(choose(less(absolute(rough), EXP_REACH), fine.head, rough), fine.tail));
}

/* The tangent of that power of x and y. */
INLINE real power_tangent(real x, real y, real power) {
    const real at_zero = choose(either(less(K(1), y), equals(y, K(0))), K(0),
                                choose(equals(y, K(1)), K(1), infinite()));
    return chained(choose(equals(x, K(0)), at_zero, y * (power / x)), x) +
           chained(choose(equals(power, K(0)), K(0), power * logarithm(x)), y);
}

INLINE real raised_to(real x, real y) {
    const real size = size_raised_to(x, wide_of(y, K(0)));
    const mask odd = equals(K(0.5) * y - rounded_down(K(0.5) * y), K(0.5));
    const real general = choose(but_not(less(x, K(0)), equals(y, rounded_down(y))), undefined(),
                                choose(odd, with_sign(size, x), size));
    const real power = choose(equals(y, K(2)), x * x,
                              choose(either(equals(y, K(0)), equals(x, K(1))), K(1), general));
    return from_parts(power, power_tangent(x, y, power));
}

INLINE real cube_root(real x) {
    return with_sign(size_raised_to(x, WIDE_CONSTANT(0.3333333333333333, 1.850371707708594e-17)),
                     x);
}

/* ---- Hyperbolic functions ---- */

/* exp(x) / 2, for x >= 0. */
INLINE real half_exp(real x) {
    const wide_real less_ln2 = wide_sum(wide_of(x, K(0)), wide_of(-WIDE_LN2.head, -WIDE_LN2.tail));
    return choose(less(x, EXP_REACH), wide_exp(less_ln2), x * infinite());
}

INLINE real hyperbolic_sine(real x) {
    const real e = exp_minus_one(absolute(x));
    return with_sign(
        choose(less(absolute(x), K(40)), K(0.5) * (e + e / (e + 1)), half_exp(absolute(x))), x);
}

INLINE real hyperbolic_cosine(real x) {
    const real half = half_exp(absolute(x));
    return half + K(0.25) / half;
}

INLINE real hyperbolic_tangent(real x) {
    const real e = exp_minus_one(2 * absolute(x));
    return with_sign(choose(at_most(K(40), absolute(x)), K(1), e / (e + 2)), x);
}

INLINE real inverse_hyperbolic_sine(real x) {
    const real a = absolute(x);
    return with_sign(choose(less(K(1e9), a), logarithm(a) + WIDE_LN2.head,
                            log_one_plus(a + a * a / (1 + root(1 + a * a)))),
                     x);
}

INLINE real inverse_hyperbolic_cosine(real x) {
    const real a = x - 1;
    return choose(less(K(1e9), x), logarithm(x) + WIDE_LN2.head,
                  choose(at_most(K(1), x), log_one_plus(a + root(a * (a + 2))), undefined()));
}

INLINE real inverse_hyperbolic_tangent(real x) {
    return with_sign(K(0.5) * log_one_plus(2 * absolute(x) / (1 - absolute(x))), x);
}

#endif
