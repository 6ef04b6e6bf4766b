/* The range of a quantity over a piece of the motion, and the arithmetic of ranges (Moore, 1966).
 *
 * A range bounds the values that are numbers, but for rounding; if there are none, its ends are
 * NaNs. It also says how much of the quantity may be rough: a jump, a kink, a pole, or a feature so
 * narrow that a few even samples could miss it. The rest is smooth enough for a polynomial. */
#ifndef TUMBLE_KERNELS_FORMULA_RANGE_H
#define TUMBLE_KERNELS_FORMULA_RANGE_H

#include "math/exact.h"

typedef struct {
    real low, high;
    real rough; /* a bound on the height of that part */
} range;

/* It stands for an infinity, which would leave a NaN in a product with zero. */
#define VAST K(BY_PRECISION(1e300, 1e36))

INLINE range make_range(real low, real high, real rough) {
    const range a = {low, high, rough};
    return a;
}

INLINE range point(real a) { return make_range(a, a, K(0)); }
INLINE range whole_line(void) { return make_range(-VAST, VAST, VAST); }

INLINE real capped(real a) { return most_of(least_of(a, VAST), -VAST); }
INLINE real width_of(range a) { return a.high - a.low; }

/* The least and the greatest absolute value. */
INLINE real nearest_of(range a) { return most_of(most_of(a.low, -a.high), K(0)); }
INLINE real farthest_of(range a) { return most_of(a.high, -a.low); }

INLINE mask holds_zero(range a) { return both(at_most(a.low, K(0)), at_most(K(0), a.high)); }
INLINE mask straddles_zero(range a) { return both(less(a.low, K(0)), less(K(0), a.high)); }
INLINE mask is_zero_alone(range a) { return at_most(farthest_of(a), K(0)); }

INLINE range choose_range(mask where, range a, range otherwise) {
    return make_range(choose(where, a.low, otherwise.low), choose(where, a.high, otherwise.high),
                      choose(where, a.rough, otherwise.rough));
}

/* From one value to the other, in either order, and smooth. */
INLINE range spanning(real a, real b) {
    return make_range(capped(least_of(a, b)), capped(most_of(a, b)), K(0));
}

/* Of both, and smooth. One that has no numbers adds nothing. */
INLINE range hull_of(range a, range b) {
    return choose_range(is_defined(a.low),
                        make_range(least_of(a.low, b.low), most_of(a.high, b.high), K(0)),
                        make_range(b.low, b.high, K(0)));
}

/* No more can be rough than the whole width. */
INLINE range with_rough(range a, real rough) {
    return make_range(a.low, a.high, least_of(width_of(a), rough));
}

/* The share of a function's change that the roughness of this argument may cause. Its slope is
 * taken to be at most four times that of the chord. */
INLINE real rough_share(range a) {
    return choose(less(K(0), a.rough), K(4) * a.rough / width_of(a), K(0));
}

/* The result y of a function, all of which is rough in the lanes where the function itself is. */
INLINE range roughened(range y, mask is_rough, real share) {
    return with_rough(y, choose(is_rough, K(1), share) * width_of(y));
}

INLINE range negated(range a) { return make_range(-a.high, -a.low, a.rough); }

/* The absolute values, for a function that is even and smooth. */
INLINE range folded(range a) { return make_range(nearest_of(a), farthest_of(a), a.rough); }

INLINE range range_sum(range a, range b) {
    return make_range(a.low + b.low, a.high + b.high, a.rough + b.rough);
}

INLINE range range_product(range a, range b) {
    const range y =
        hull_of(spanning(a.low * b.low, a.high * b.high), spanning(a.low * b.high, a.high * b.low));
    return with_rough(y, madd(a.rough, farthest_of(b), b.rough * farthest_of(a)));
}

INLINE range range_square(range a) {
    const range size = folded(a);
    return with_rough(spanning(size.low * size.low, size.high * size.high),
                      K(2) * a.rough * size.high);
}

/* A divisor that changes by over a factor of three may hide a peak. */
INLINE range range_quotient(range a, range b) {
    const range y =
        hull_of(spanning(a.low / b.low, a.high / b.high), spanning(a.low / b.high, a.high / b.low));
    const real nearest = nearest_of(b);
    const real rough = madd(b.rough, farthest_of(y), a.rough) / nearest;
    return choose_range(
        holds_zero(b), choose_range(is_zero_alone(a), a, whole_line()),
        with_rough(y, choose(less(K(3) * nearest, farthest_of(b)), width_of(y), rough)));
}

/* What `a` shares with the range that samples of it have shown. */
INLINE range narrowed(range a, range sampled) {
    const real low = most_of(a.low, least_of(sampled.low - a.rough, a.high));
    const real high = least_of(a.high, most_of(sampled.high + a.rough, a.low));
    return with_rough(make_range(low, high, K(0)), a.rough);
}

#endif
