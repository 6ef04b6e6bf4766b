/* Trigonometric functions of any number, and their inverses, to a few ulps. */
#ifndef TUMBLE_KERNELS_MATH_ANGLES_H
#define TUMBLE_KERNELS_MATH_ANGLES_H

#include "math/trig.h"
#include "math/wide.h"

/* Not a number beyond |x| = 1e14, where a double resolves no angle. */
INLINE phase phase_of(real x) {
    return sine_cosine(choose(at_most(absolute(x), K(1e14)), x, undefined()));
}

INLINE real sine_of(real x) { return choose(equals(x, K(0)), x, phase_of(x).sin); }
INLINE real cosine_of(real x) { return phase_of(x).cos; }

INLINE real tangent_of(real x) {
    const phase at = phase_of(x);
    return at.sin / at.cos;
}

/* atan(k/8) from k = 1, as a leading and a trailing part. */
TABLE double atan_of_eighths[8][2] = {
    {0.12435499454676144, -3.1253241424539383e-18}, {0.24497866312686414, 1.0698755618734451e-17},
    {0.35877067027057225, -2.4623815582638635e-17}, {0.4636476090008061, 2.2698777452961687e-17},
    {0.5585993153435624, -5.4556305485916264e-18},  {0.6435011087932844, 1.5834785051444286e-17},
    {0.7188299996216245, -2.1478388444456983e-17},  {0.7853981633974483, 3.061616997868383e-17}};
TABLE double atan_series[] = {-1.0 / 3, 1.0 / 5, -1.0 / 7, 1.0 / 9, -1.0 / 11, 1.0 / 13, -1.0 / 15};

/* atan(y/x) for 0 <= y <= x: atan(c) + atan((y - c x)/(x + c y)), with c the nearest eighth. */
INLINE real first_octant(real y, real x) {
    const real factor = choose(less(K(BY_PRECISION(1e300, 1e30)), x), K(0x1p-2),
                               choose(less(x, K(BY_PRECISION(1e-290, 1e-25))), K(0x1p100), K(1)));
    x = x * factor;
    y = y * factor;
    const real k = rounded_down(8 * (y / x) + K(0.375));
    wide_real base = wide_of(K(0), K(0));
    UNROLL for (int i = 0; i < 8; i++) {
        const mask reached = less(K(i), k);
        base.head = choose(reached, K(atan_of_eighths[i][0]), base.head);
        base.tail =
            choose(reached, K(TAIL_OF(atan_of_eighths[i][0], atan_of_eighths[i][1])), base.tail);
    }
    const real c = k * K(0.125);
    const real u = madd(-c, x, y) / (x + c * y);
    const real rest = u * u * u * horner(atan_series, BY_PRECISION(7, 4), u * u);
    return choose(either(at_most(y, K(0)), at_most(infinite(), x)),
                  choose(at_most(infinite(), y), K(PI / 4), K(0)),
                  base.head + (u + (rest + base.tail)));
}

/* The angle of the point (x, y), as atan2(). */
INLINE real angle_of(real y, real x) {
    const wide_real quarter = WIDE_CONSTANT(PI / 2, 6.123233995736766e-17);
    const mask steep = less(absolute(x), absolute(y));
    const mask left = less(with_sign(K(1), x), K(0));
    const real angle = first_octant(choose(steep, absolute(x), absolute(y)),
                                    choose(steep, absolute(y), absolute(x)));
    const real quarters = choose(steep, K(1), choose(left, K(2), K(0)));
    const real rest = choose(either(but_not(steep, left), but_not(left, steep)), -angle, angle);
    const real whole = with_sign(quarters * quarter.head + (rest + quarters * quarter.tail), y);
    return from_parts(choose(both(is_defined(x), is_defined(y)), whole, undefined()),
                      chained(x / madd(x, x, y * y), y) - chained(y / madd(x, x, y * y), x));
}

INLINE real inverse_sine(real x) { return angle_of(x, root(madd(-x, x, K(1)))); }
INLINE real inverse_cosine(real x) { return angle_of(root(madd(-x, x, K(1))), x); }

/* Neither overflows nor underflows on the way. */
INLINE real hypotenuse_of(real x, real y) {
    const real larger = most_of(absolute(x), absolute(y));
    const real large = K(BY_PRECISION(0x1p600, 0x1p80));
    const real unit = choose(less(K(BY_PRECISION(1e150, 1e15)), larger), large,
                             choose(less(larger, K(BY_PRECISION(1e-150, 1e-15))), 1 / large, K(1)));
    x = x / unit;
    y = y / unit;
    return unit * root(madd(x, x, y * y));
}

#endif
