/* The other elementary functions that a user's force may call, to a few ulps. */
#ifndef TUMBLE_KERNELS_MATH_FUNCTIONS_H
#define TUMBLE_KERNELS_MATH_FUNCTIONS_H

#include "math/logarithm.h"

/* 2^k, for a whole k within the range of exponents. */
INLINE real two_to_the(real k) {
    real left = absolute(k);
    real power = K(1);
    for (int i = 0; i < POWERS_OF_TWO; i++) {
        const real exponent = splat((scalar)(1 << (POWERS_OF_TWO - 1 - i)));
        const mask fits = at_most(exponent, left);
        power = choose(fits, power * splat(powers_of_two[i]), power);
        left = choose(fits, left - exponent, left);
    }
    return choose(less(k, K(0)), 1 / power, power);
}

/* e^r - 1, where x = k log 2 + r. */
INLINE real reduced_growth(real x, real k) {
    const real r = madd(k, K(2.1219444005469058e-4), madd(k, K(-0.693359375), x));
    real sum = K(1);
    UNROLL for (int n = BY_PRECISION(14, 8); n > 1; n--) { sum = madd(sum * r, K(1.0 / n), K(1)); }
    return sum * r;
}

INLINE real exponential(real x) {
    const real reach = K(BY_PRECISION(800, 110));
    x = least_of(most_of(x, -reach), reach);
    const real k = nearest_whole(x * K(1.4426950408889634));
    const real half = nearest_whole(k * K(0.5));
    return (1 + reduced_growth(x, k)) * two_to_the(half) * two_to_the(k - half);
}

INLINE real hyperbolic_tangent(real x) {
    const real twice = least_of(absolute(x + x), K(40));
    const real k = nearest_whole(twice * K(1.4426950408889634));
    const real power = two_to_the(k);
    const real growth = madd(power, reduced_growth(twice, k), power - 1);
    return choose(less(x, K(0)), -growth, growth) / (growth + 2);
}

/* The angle of the point (x, y). Two halvings bring its tangent below 0.2, for the series. */
INLINE real angle_of(real y, real x) {
    const mask steep = less(absolute(x), absolute(y));
    real t = absolute(choose(steep, x / y, choose(at_most(absolute(y), K(0)), y, y / x)));
    t = t / (1 + root(madd(t, t, K(1))));
    t = t / (1 + root(madd(t, t, K(1))));
    real angle = madd(-t * t * t, 2 * polynomial(atanh_series, BY_PRECISION(10, 5), -t * t), 4 * t);
    angle = choose(steep, K(PI / 2) - angle, angle);
    angle = choose(less(x, K(0)), K(PI) - angle, angle);
    return choose(less(y, K(0)), -angle, angle);
}

#endif
