/* The natural logarithm, to two ulps. */
#ifndef TUMBLE_KERNELS_MATH_LOGARITHM_H
#define TUMBLE_KERNELS_MATH_LOGARITHM_H

#include "math/trig.h"

/* 2^(2^i), from the largest that the precision holds. */
TABLE scalar powers_of_two[] = {
#ifndef KERNEL_SINGLE
    0x1p512,        0x1p256,        0x1p128,
#endif
    (scalar)0x1p64, (scalar)0x1p32, 65536,   256, 16, 4, 2};
enum { POWERS_OF_TWO = BY_PRECISION(10, 7) };

TABLE scalar atanh_series[] = {(scalar)(2.0 / 3),  (scalar)(2.0 / 5),  (scalar)(2.0 / 7),
                               (scalar)(2.0 / 9),  (scalar)(2.0 / 11), (scalar)(2.0 / 13),
                               (scalar)(2.0 / 15), (scalar)(2.0 / 17), (scalar)(2.0 / 19),
                               (scalar)(2.0 / 21)};

/* With x = 2^e m and s = (m - 1)/(m + 1), log x = e log 2 + 2 atanh s. The power of two is found by
 * comparisons, which every target has. Not a number for x < 0. */
INLINE real logarithm(real x) {
    const real top = K(1.4142135623730951);
    real m = x;
    real e = K(0);
    if (any(either(less(top, x), less(x * top, K(1))))) {
        /* The largest power is tried twice, for numbers below the normal range. */
        for (int i = -1; i < POWERS_OF_TWO; i++) {
            const real power = splat(powers_of_two[i < 0 ? 0 : i]);
            const real exponent = splat((scalar)(1 << (POWERS_OF_TWO - 1 - (i < 0 ? 0 : i))));
            const mask high = less(power, m * top);
            const mask low = less(m * power, top);
            m = choose(high, m / power, choose(low, m * power, m));
            e = choose(high, e + exponent, choose(low, e - exponent, e));
        }
    }
    const real f = m - 1;
    const real s = f / (m + 1);
    const real rest = madd(s * s, polynomial(atanh_series, BY_PRECISION(10, 4), s * s), -f);
    const real log = madd(e, K(0.693359375), madd(e, K(-2.1219444005469058e-4), madd(s, rest, f)));
    /* The same value, but for x of zero, below zero or infinite. */
    return choose(both(less(K(0), x), at_most(x * K(0), K(0))), log,
                  choose(less(K(0), x), x, -1 / root(x + K(0))));
}

#endif
