/* A long step may pass a threshold and come back. A parabola through an event function at both ends
 * and in the middle tells where to take a closer look. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_TURNING_H
#define TUMBLE_KERNELS_ADAPTIVE_TURNING_H

#include "events.h"
#include "methods/adaptive.h"

/* By Hermite's cubic in the chart. */
INLINE state middle_state(model m, state s, real h, const rkmk_stages *stages) {
    RELOAD();
    const rkmk_slope bend = add_scaled_slope(m, slope_of_stage(stages, 0), K(-1),
                                             slope_of_stage(stages, closing_stage(m)));
    const rkmk_slope sum =
        add_scaled_slope(m, slope_sum(m, TABLEAU(m)->b, K(0.5), stages), K(0.125), bend);
    return carried(m, rkmk_state(m, s, sum), K(0.5) * h);
}

/* The share of the step at which a function that is below zero at both ends may be above it, or 1.
 */
INLINE real share_at_top(real first, real middle, real last) {
    const real bulge = madd(K(4), middle, -2 * (first + last));
    const real u = madd(K(0.5), (last - first) / bulge, K(0.5));
    const real top = madd(u, madd(bulge, 1 - u, last - first), first);
    const mask inside = both(less(K(0), bulge), both(less(K(0), u), less(u, K(1))));
    const mask reaches = both(at_most(most_of(first, last), K(0)), less(K(-0.05) * bulge, top));
    return choose(both(inside, reaches), u, K(1));
}

INLINE real section_turning(model m, state s, state middle, state next, real t, real h) {
    const real last = section_event(m, next, t + h).value;
    const real side = choose(less(K(0), last), K(-1), K(1));
    return share_at_top(side * section_event(m, s, t).value,
                        side * section_event(m, middle, madd(K(0.5), h, t)).value, side * last);
}

/* The earliest of any condition. */
INLINE real stop_turning(model m, state s, state middle, state next, real t, real h) {
    real sides[3][2 * MAX_STOPS] = {{K(0)}};
    stop_sides(m, s, t, sides[0]);
    stop_sides(m, middle, madd(K(0.5), h, t), sides[1]);
    stop_sides(m, next, t + h, sides[2]);
    real share = K(1);
    UNROLL for (int i = 0; i < PLAN(m)->stops; i++) {
        share = least_of(share, share_at_top(gap_between(sides[0] + 2 * i).value,
                                             gap_between(sides[1] + 2 * i).value,
                                             gap_between(sides[2] + 2 * i).value));
    }
    return share;
}

#endif
