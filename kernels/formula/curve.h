/* Curves: functions from data, in straight pieces. Their numbers start with the place of each
 * curve. There stand its count of points, then every x, every y, and the slope after each point.
 * Two points at one x make a jump: the slope after the first is 0, and at that x the second holds.
 */
#ifndef TUMBLE_KERNELS_FORMULA_CURVE_H
#define TUMBLE_KERNELS_FORMULA_CURVE_H

#include "formula/table.h"
#include "math/exact.h"

/* The last of the rising xs that is not beyond x, or -1. */
INLINE int last_point_up_to(const scalar *xs, int count, scalar x) {
    int low = -1;
    NO_UNROLL for (int high = count; high - low > 1;) {
        const int middle = (low + high) / 2;
        low = xs[middle] <= x ? middle : low;
        high = xs[middle] <= x ? high : middle;
    }
    return low;
}

/* An x that misses a point by a rounding counts as on it, as 3 × 0.7 does for 2.1. The lanes mostly
 * share one piece, so each round serves all that lie in the piece of the first. */
INLINE real read_curve(const scalar *curves, int curve, int wanted, real x) {
    const scalar *xs = curves + (int)curves[curve] + 1;
    const int count = (int)xs[-1];
    const real place = x * choose(less(x, K(0)), K(1 - 2 * EPSILON), K(1 + 2 * EPSILON));
    scalar places[LANES];
    store(places, place);
    real result = undefined();
    NO_UNROLL for (mask open = is_defined(x); any(open);) {
        const int i = last_point_up_to(xs, count, places[lowest_lane(lanes_of(open))]);
        const real before = i < 0 ? undefined() : splat(xs[i]);
        const real after = i + 1 < count ? splat(xs[i + 1]) : undefined();
        const int is_inside = i >= 0 && i + 1 < count;
        const real slope = is_inside ? splat(xs[2 * count + i]) : K(0);
        const real level = splat(xs[count + (i < 0 ? 0 : i)]);
        const real value = is_inside ? madd(x - before, slope, level) : level;
        const mask elsewhere = either(less(place, before), at_most(after, place));
        result = choose(but_not(open, elsewhere),
                        wanted == CURVE_VALUE    ? value
                        : wanted == CURVE_SLOPE  ? slope
                        : wanted == CURVE_BEFORE ? before
                                                 : after,
                        result);
        open = both(open, elsewhere);
    }
    return result;
}

APART real look_at_curve(const scalar *curves, int curve, int wanted, real x) {
    return read_curve(curves, curve, wanted, x);
}

/* For a short program within a step. A call would send every vector to the stack. */
INLINE real look_at_curve_in_place(const scalar *curves, int curve, int wanted, real x) {
    return LANES > 1 ? read_curve(curves, curve, wanted, x)
                     : look_at_curve(curves, curve, wanted, x);
}

#endif
