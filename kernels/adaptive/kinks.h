/* Quadratic drag, q |u| u, has a kink where a velocity u changes sign, and no method keeps its
 * order across one. So a step holds the signs fixed, which makes its force smooth. If it then finds
 * that some u had the other sign for long enough to matter, it is taken again, up to the root of u.
 */
#ifndef TUMBLE_KERNELS_ADAPTIVE_KINKS_H
#define TUMBLE_KERNELS_ADAPTIVE_KINKS_H

#include "adaptive/control.h"
#include "pack.h"

INLINE void store_signs(model m, scalar *clock, int row, mask lanes, screw u) {
    UNROLL for (int i = 0; i < screw_size(m); i++) {
        store_live(clock, row + i, lanes, choose(less(screw_entry(u, i), K(0)), K(-1), K(1)));
    }
}

/* y = sign × u over the step, from τ = 0 to 1: Hermite's cubic. */
typedef struct {
    real first, slope, bend, twist;
} speed_curve;

INLINE real speed_at(speed_curve y, real tau) {
    return madd(madd(madd(y.twist, tau, y.bend), tau, y.slope), tau, y.first);
}

INLINE real speed_root(speed_curve y, real low, real high) {
    real tau = K(0.5) * (low + high);
    NO_UNROLL for (int round = 0; round < 4; round++) {
        const real slope = madd(madd(3 * y.twist, tau, y.bend + y.bend), tau, y.slope);
        tau = least_of(high, most_of(low, tau - speed_at(y, tau) / slope));
    }
    return tau;
}

/* The last root before ∫ y² dτ over the negative parts exceeds `allowed`, or 1 if it never does. It
 * is 0 if the positive part before that root is as slight, so that the other sign would serve. */
OUTLINE real first_kink(speed_curve y, real allowed) {
    enum { PIECES = 8 };
    real wrong = K(0);
    real highest = K(0);
    real low = K(-1);
    real before = y.first;
    mask found = no_lanes();
    NO_UNROLL for (int i = 0; i < PIECES; i++) {
        const real after = speed_at(y, splat((scalar)(i + 1) / PIECES));
        const mask falls = but_not(both(less(K(0), before), at_most(after, K(0))), found);
        const real depth = least_of(before, after);
        const real share = depth / (depth - most_of(K(0), most_of(before, after)));
        low = choose(falls, splat((scalar)i / PIECES), low);
        highest = choose(found, highest, most_of(highest, before));
        wrong = choose(less(depth, K(0)), madd(depth * depth, share * K(1.0 / (3 * PIECES)), wrong),
                       wrong);
        found = less(allowed, wrong);
        before = after;
    }
    const real tau = speed_root(y, low, low + K(1.0 / PIECES));
    const mask worth_a_step = both(at_most(K(0), low), less(allowed, highest * highest * tau));
    return choose(found, choose(worth_a_step, tau, K(0)), K(1));
}

/* The change of each velocity in a unit of time, for a unit of its own square with the wrong sign.
 */
INLINE screw kink_gains(model m) {
    return entrywise_screw(m, scale_screw(m, K(2), all_damping(m).quadratic),
                           inverse_mass_diagonal(m));
}

/* The share of the step from s to `next` that has no kink to speak of: one whose impulse is above a
 * tenth of the tolerance. In the lanes of `trying`, it mends the signs that were wrong from the
 * start, and leaves those for the next step, which it takes from so many steps `ahead` of its end.
 * The clock cannot resolve less than `grain` of the step, so no kink that near an end counts.
 */
INLINE real smooth_share(model m, scalar *clock, mask trying, state s, state next, real h,
                         real ahead, real grain, error_weights weights, real tolerance,
                         const rkmk_stages *stages) {
    const screw first = velocity(m, s.mu);
    const screw last = velocity(m, next.mu);
    const screw first_slope = velocity(m, stages->pushes[0]);
    const screw last_slope = velocity(m, stages->pushes[closing_stage(m)]);
    const screw gains = kink_gains(m);
    const real turning = root(weights.rates.turning) * absolute(h);
    const real moving = root(weights.rates.moving * inverse_radius_squared(m)) * absolute(h);
    real share = K(1);
    store_signs(m, clock, CLOCK_NEXT_SIGNS, trying, add_scaled_screw(m, last, ahead, last_slope));
    UNROLL for (int i = 0; i < screw_size(m); i++) {
        const real sign = load_row(clock, CLOCK_SIGNS + i);
        const real start = sign * screw_entry(first, i);
        const real end = sign * screw_entry(last, i);
        const real out = sign * screw_entry(first_slope, i);
        const real in = sign * screw_entry(last_slope, i);

        /* The cubic stays above the least of its Bézier points. */
        const real depth = least_of(least_of(start, madd(K(1.0 / 3), out, start)),
                                    least_of(end, madd(K(-1.0 / 3), in, end)));
        const real gain = screw_entry(gains, i) * (i < 3 ? turning : moving);
        const mask suspect =
            both(both(trying, less(depth, K(0))), less(K(0.1) * tolerance, gain * (depth * depth)));
        if (any(suspect)) {
            const real twist = madd(K(2), start - end, out + in);
            const speed_curve y = {start, out, (end - start) - (out + twist), twist};
            const real blur = grain * (absolute(out) + absolute(in) + absolute(end - start));
            const real allowed = madd(blur * blur, grain, K(0.1) * tolerance / gain);
            const real tau = choose(suspect, first_kink(y, allowed), K(1));
            store_row(clock, CLOCK_SIGNS + i, choose(at_most(tau, K(0)), -sign, sign));
            share = least_of(share, tau);
        }
    }
    return share;
}

#endif
