/* The exponential, the logarithm, and the functions made from them. A power magnifies the error
 * of its logarithm, so logarithms are carried as sums of two doubles (Dekker, 1971). */
#include <math.h>

#include "base/error.h"
#include "math/elementary.h"

typedef struct {
    double head, tail;
} wide;

static const wide ln2 = {0.6931471805599453, 2.3190468138462996e-17};

static wide exact_sum(double a, double b) {
    const double sum = a + b;
    const double from_b = sum - a;
    return (wide){sum, (a - (sum - from_b)) + (b - from_b)};
}

static wide wide_sum(wide a, wide b) {
    const wide sum = exact_sum(a.head, b.head);
    return exact_sum(sum.head, sum.tail + (a.tail + b.tail));
}

static wide wide_product(wide a, wide b) {
    const double head = a.head * b.head;
    return exact_sum(head, fma(a.head, b.head, -head) + (a.head * b.tail + a.tail * b.head));
}

/* For finite x > 0. With x = 2^e m and s = (m - 1)/(m + 1), log x = e log 2 + 2 atanh s. */
static wide wide_log(double x) {
    static const double series[] = {2.0 / 5,  2.0 / 7,  2.0 / 9,  2.0 / 11, 2.0 / 13, 2.0 / 15,
                                    2.0 / 17, 2.0 / 19, 2.0 / 21, 2.0 / 23, 2.0 / 25};
    static const wide two_thirds = {0.6666666666666666, 3.700743415417188e-17};
    int e = 0;
    double m = frexp(x, &e);
    if (m < 0.7071) {
        m *= 2;
        e--;
    }
    const wide below = exact_sum(m, 1);
    wide s = {(m - 1) / below.head, 0};
    s.tail = (fma(-s.head, below.head, m - 1) - s.head * below.tail) / below.head;
    const wide square = wide_product(s, s);
    const wide rest = {square.head * horner(series, COUNT(series), square.head), 0};
    const wide factor = wide_sum((wide){2, 0}, wide_product(square, wide_sum(two_thirds, rest)));
    return wide_sum(wide_product((wide){e, 0}, ln2), wide_product(s, factor));
}

/* exp(r) - 1 - r, for |r| <= 0.35. */
static double exp_rest(double r) {
    static const double series[] = {
        1.0 / 2,         1.0 / 6,          1.0 / 24,         1.0 / 120,     1.0 / 720,
        1.0 / 5040,      1.0 / 40320,      1.0 / 362880,     1.0 / 3628800, 1.0 / 39916800,
        1.0 / 479001600, 1.0 / 6227020800, 1.0 / 87178291200};
    return r * r * horner(series, COUNT(series), r);
}

/* exp(x) / 2^k, for the k that brings it near 1. */
static wide reduced_exp(wide x, int *k) {
    *k = (int)floor(x.head / ln2.head + 0.5);
    const wide r = wide_sum(x, wide_product((wide){-*k, 0}, ln2));
    return wide_sum(exact_sum(1, r.head), (wide){exp_rest(r.head), r.tail * (1 + r.head)});
}

static double wide_exp(wide x) {
    if (!(fabs(x.head) < 800)) {
        return x.head < 0 ? 0 : x.head * INFINITY;
    }
    int k = 0;
    const double near_one = reduced_exp(x, &k).head;
    return ldexp(near_one, k);
}

/* For 0 <= x <= 80. */
static double exp_minus_one(double x) {
    if (x < 0.34) {
        return x + exp_rest(x);
    }
    int k = 0;
    const wide near_one = reduced_exp((wide){x, 0}, &k);
    return (ldexp(near_one.head, k) - 1) + ldexp(near_one.tail, k);
}

static bool has_finite_log(double x) { return x > 0 && x < INFINITY; }

static double scaled_log(double x, wide factor) {
    if (!has_finite_log(x)) {
        return x == 0 ? -INFINITY : x > 0 ? x : NAN;
    }
    return wide_product(wide_log(x), factor).head;
}

static double log_one_plus(double x) {
    const wide sum = exact_sum(1, x);
    return has_finite_log(sum.head)
               ? wide_sum(wide_log(sum.head), (wide){sum.tail / sum.head, 0}).head
               : own_log(sum.head);
}

double own_exp(double x) { return wide_exp((wide){x, 0}); }
double own_log(double x) { return scaled_log(x, (wide){1, 0}); }
double own_log2(double x) {
    return scaled_log(x, (wide){1.4426950408889634, 2.0355273740931033e-17});
}
double own_log10(double x) {
    return scaled_log(x, (wide){0.4342944819032518, 1.098319650216765e-17});
}

static double positive_power(double x, wide y) {
    const wide log = has_finite_log(x) ? wide_log(x) : (wide){own_log(x), 0};
    const double rough = log.head * y.head;
    return wide_exp(fabs(rough) < 800 ? wide_product(log, y) : (wide){rough, 0});
}

double own_pow(double x, double y) {
    if (y == 2) {
        return x * x;
    }
    if (y == 0 || x == 1) {
        return 1;
    }
    if (x < 0 && y != floor(y)) {
        return NAN;
    }
    const double size = positive_power(fabs(x), (wide){y, 0});
    return fabs(fmod(y, 2)) == 1 ? copysign(size, x) : size;
}

double own_cbrt(double x) {
    return copysign(positive_power(fabs(x), (wide){0.3333333333333333, 1.850371707708594e-17}), x);
}

static double half_exp(double x) {
    return x < 800 ? wide_exp(wide_sum((wide){x, 0}, (wide){-ln2.head, -ln2.tail})) : x * INFINITY;
}

double own_sinh(double x) {
    if (!(fabs(x) < 40)) {
        return copysign(half_exp(fabs(x)), x);
    }
    const double e = exp_minus_one(fabs(x));
    return copysign(0.5 * (e + e / (e + 1)), x);
}

double own_cosh(double x) {
    const double half = half_exp(fabs(x));
    return half + 0.25 / half;
}

double own_tanh(double x) {
    if (!(fabs(x) < 40)) {
        return isnan(x) ? x : copysign(1, x);
    }
    const double e = exp_minus_one(2 * fabs(x));
    return copysign(e / (e + 2), x);
}

double own_asinh(double x) {
    const double a = fabs(x);
    return copysign(
        a > 1e9 ? own_log(a) + ln2.head : log_one_plus(a + a * a / (1 + sqrt(1 + a * a))), x);
}

double own_acosh(double x) {
    const double a = x - 1;
    return x > 1e9 ? own_log(x) + ln2.head : x >= 1 ? log_one_plus(a + sqrt(a * (a + 2))) : NAN;
}

double own_atanh(double x) { return copysign(0.5 * log_one_plus(2 * fabs(x) / (1 - fabs(x))), x); }
