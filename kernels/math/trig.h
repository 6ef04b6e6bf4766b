/* Sine and cosine, to an ulp or two: reduction by π/2 in three parts (Cody and Waite, 1980), then
 * Taylor series on [-π/4, π/4]. */
#ifndef TUMBLE_KERNELS_MATH_TRIG_H
#define TUMBLE_KERNELS_MATH_TRIG_H

#include "math/vector.h"

typedef struct {
    real sin, cos;
} phase;

/* The nearest whole number, for |a| below a quarter of 1/EPSILON. */
INLINE real nearest_whole(real a) {
    const real shift = K(1.5 / EPSILON);
    return value_part((a + shift) - shift);
}

/* (-1)^k / n! for n = 2k + 1 and n = 2k, from k = 1. */
TABLE scalar sine_series[] = {(scalar)(-1.0 / 6),
                              (scalar)(1.0 / 120),
                              (scalar)(-1.0 / 5040),
                              (scalar)(1.0 / 362880),
                              (scalar)(-1.0 / 39916800),
                              (scalar)(1.0 / 6227020800),
                              (scalar)(-1.0 / 1307674368000),
                              (scalar)(1.0 / 355687428096000)};
TABLE scalar cosine_series[] = {(scalar)(-1.0 / 2),           (scalar)(1.0 / 24),
                                (scalar)(-1.0 / 720),         (scalar)(1.0 / 40320),
                                (scalar)(-1.0 / 3628800),     (scalar)(1.0 / 479001600),
                                (scalar)(-1.0 / 87178291200), (scalar)(1.0 / 20922789888000)};

/* c[0] + c[1] x + ... + c[terms - 1] x^(terms - 1) */
INLINE real polynomial(const scalar *c, int terms, real x) {
    real sum = splat(c[terms - 1]);
    UNROLL for (int i = terms - 2; i >= 0; i--) { sum = madd(sum, x, splat(c[i])); }
    return sum;
}

INLINE phase sincos_series(real a, int terms) {
    const real square = a * a;
    phase result;
    result.sin = madd(a * square, polynomial(sine_series, terms, square), a);
    result.cos = madd(square, polynomial(cosine_series, terms, square), K(1));
    return result;
}

INLINE phase angle_sum(phase a, phase b) {
    phase sum;
    sum.sin = madd(b.cos, a.sin, b.sin * a.cos);
    sum.cos = madd(b.cos, a.cos, -(b.sin * a.sin));
    return sum;
}

/* Accurate for |a| up to 1e14 (1e5 in single precision). */
INLINE phase sine_cosine(real angle) {
    real a = value_part(angle);
    const real turns = nearest_whole(a * K(2 / PI));
    a = madd(-turns, K(BY_PRECISION(1.5707963267948966, 1.5707963705062866)), a);
    a = madd(-turns, K(BY_PRECISION(6.123233995736766e-17, -4.371138828673793e-8)), a);
    a = madd(-turns, K(BY_PRECISION(-1.4973849048591698e-33, -1.7151245100058819e-15)), a);
    const phase reduced = sincos_series(a, BY_PRECISION(8, 5));

    /* The quadrant, from -2 to 2, has the exact cosine 1 - |quadrant|. */
    const real quadrant = madd(K(-4), nearest_whole(turns * K(0.25)), turns);
    phase corner;
    corner.cos = 1 - absolute(quadrant);
    corner.sin = quadrant * (1 + corner.cos) * (1 - corner.cos);
    const phase at = angle_sum(reduced, corner);
    const phase varied = {from_parts(at.sin, chained(at.cos, angle)),
                          from_parts(at.cos, chained(-at.sin, angle))};
    return varied;
}

/* The same, faster where |a| is small, as the turn of one step mostly is. Each lane's own angle
 * picks its formula. */
INLINE phase small_sine_cosine(real a) {
    phase result = sincos_series(a, BY_PRECISION(5, 3));
    const mask large = less(K(0.1875), absolute(a));
    if (any(large)) {
        const phase general = sine_cosine(a);
        result.sin = choose(large, general.sin, result.sin);
        result.cos = choose(large, general.cos, result.cos);
    }
    return result;
}

#endif
