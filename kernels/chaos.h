/* Chaos indicators, from a neighbour that starts each step a tiny distance from the orbit
 * (Benettin, Galgani and Strelcyn, 1976). With δ the growth of that distance so far:
 *
 *     lyapunov = log δ / t          Y = (2/t) ∫ t d(log δ)          megno = (1/t) ∫ Y dt
 *
 * (Cincotta and Simó, 2000). The distance counts the attitude in radians and the velocity against
 * its first size. It counts the position only where a force depends on it: otherwise that is a
 * drift that feeds nothing back. */
#ifndef TUMBLE_KERNELS_CHAOS_H
#define TUMBLE_KERNELS_CHAOS_H

#include "math/exponential.h"
#include "methods/step.h"
#include "pack.h"

#define SEPARATION BY_PRECISION(1e-8, 1e-3)

INLINE state state_difference(model m, state a, state b) {
    state gap = add_scaled_state(m, a, K(-1), b);
    if (!(PLAN(m)->traits & TRAIT_PLACED)) {
        gap.x = zero_vector();
    }
    return gap;
}

INLINE real length_of(model m, state gap, real speed_squared) {
    const solver norms = start_solve(m, K(0), no_lanes());
    return root(madd(
        K(4), norm_squared(gap.q),
        madd(norms.leverage, dot(gap.x, gap.x), momentum_norm(m, norms, gap.mu) / speed_squared)));
}

/* A change of the momentum in no special direction, as large in each velocity. */
INLINE state first_offset(model m, real speed_squared) {
    const screw k = inverse_mass_diagonal(m);
    const vec3 l = vec(K(0.53) / k.angular.x, K(-0.71) / k.angular.y, K(0.37) / k.angular.z);
    const vec3 p = vec(K(-0.43) / k.linear.x, K(0.29) / k.linear.y, K(0.61) / k.linear.z);
    const real radius = PLAN(m)->vehicle ? 1 / root(inverse_radius_squared(m)) : K(0);
    const state offset = {quaternion(K(0), zero_vector()), zero_vector(),
                          scale_screw(m, root(speed_squared), make_screw(m, scale(radius, p), l))};
    return offset;
}

/* Follows the step from s to next, in the pack's block CHAOS. */
OUTLINE void track_chaos(model m, scalar *tile, state s, state next, real t, real h, mask live) {
    scalar *offsets = tile + CHAOS_OFFSET * TILE;
    const mask starting = both(live, at_most(absolute(t), K(0)));
    if (any(starting)) {
        const real speed = momentum_norm(m, start_solve(m, h, live), s.mu);
        store_live(tile, CHAOS_SPEED, starting, choose(less(K(0), speed), speed, K(1)));
        store_lanes(m, offsets, starting, first_offset(m, load_row(tile, CHAOS_SPEED)));
    }
    const real speed = load_row(tile, CHAOS_SPEED);
    const state offset = load_state(m, offsets);
    const state neighbour =
        add_scaled_state(m, s, K(SEPARATION) / length_of(m, offset, speed), offset);
    const stepped moved_on = side_step(m, neighbour, t, h, live);
    const state gap = state_difference(m, moved_on.s, next);
    const real ratio =
        length_of(m, gap, speed) / length_of(m, state_difference(m, neighbour, s), speed);
    const real growth = logarithm(choose(moved_on.failed, K(-1), ratio));
    store_lanes(m, offsets, live, gap);

    const real moment = madd(absolute(madd(K(0.5), h, t)), growth, load_row(tile, CHAOS_MOMENT));
    store_live(tile, CHAOS_GROWTH, live, load_row(tile, CHAOS_GROWTH) + growth);
    store_live(tile, CHAOS_MOMENT, live, moment);
    store_live(tile, CHAOS_AREA, live, madd((h + h) / (t + h), moment, load_row(tile, CHAOS_AREA)));
}

/* Into a record, as of the time t of the last whole step. Zero at the start. */
INLINE void store_indicators(scalar *record, const scalar *tile, real t) {
    const real span = choose(less(K(0), absolute(t)), absolute(t), K(1));
    store_row(record, RECORD_COLUMNS + COLUMN_CHAOS, load_row(tile, CHAOS_GROWTH) / span);
    store_row(record, RECORD_COLUMNS + COLUMN_CHAOS + 1, load_row(tile, CHAOS_AREA) / span);
}

#endif
