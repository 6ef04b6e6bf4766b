/* Chaos indicators, from a neighbour that starts each step a tiny distance from the orbit
 * (Benettin, Galgani and Strelcyn, 1976). With δ the growth of that distance so far:
 *
 *     lyapunov = log δ / t          Y = (2/t) ∫ t d(log δ)          megno = (1/t) ∫ Y dt
 *
 * (Cincotta and Simó, 2000). The distance counts the attitude in radians and the velocity against
 * its first size. It counts the position only where a force depends on it: otherwise that is a
 * drift that feeds nothing back. The neighbour has the user's states too, and the same noise. */
#ifndef TUMBLE_KERNELS_CHAOS_H
#define TUMBLE_KERNELS_CHAOS_H

#include "math/exponential.h"
#include "methods/step.h"
#include "ticks.h"

#define SEPARATION BY_PRECISION(1e-8, 1e-3)

/* s + k offset, in the states that tick too. */
INLINE state offset_by(model m, state s, real k, state offset) {
    const user_states users = s.user;
    s = add_scaled_state(m, s, k, offset);
    EACH_USER_STATE(m, i) { s.user.of[i] = madd(k, offset.user.of[i], users.of[i]); }
    return s;
}

INLINE state state_difference(model m, state a, state b) {
    state gap = offset_by(m, a, K(-1), b);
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

INLINE state first_offset(model m, real speed_squared) {
    const state offset = {quaternion(K(0), zero_vector()), zero_vector(),
                          scale_screw(m, root(speed_squared), odd_momentum(m)), zero_users()};
    return offset;
}

/* Follows the step from s to next and the tick that comes after it, in the pack's block CHAOS. */
OUTLINE void track_chaos(model m, scalar *tile, state s, state next, real t, real h, mask live,
                         const tick *now) {
    scalar *offsets = tile + CHAOS_OFFSET * TILE;
    const mask starting = both(live, at_most(absolute(t), K(0)));
    if (any(starting)) {
        const real speed = momentum_norm(m, start_solve(m, h, live), s.mu);
        store_live(tile, CHAOS_SPEED, starting, choose(less(K(0), speed), speed, K(1)));
        store_lanes(m, offsets, CHAOS_ROWS, starting, first_offset(m, load_row(tile, CHAOS_SPEED)));
    }
    const real speed = load_row(tile, CHAOS_SPEED);
    const state offset = load_state(m, offsets, CHAOS_ROWS);
    const state neighbour = offset_by(m, s, K(SEPARATION) / length_of(m, offset, speed), offset);
    const stepped moved_on = side_step(m, neighbour, t, h, live);
    const state gap = state_difference(m, updated(m, moved_on.s, now), updated(m, next, now));
    const real ratio =
        length_of(m, gap, speed) / length_of(m, state_difference(m, neighbour, s), speed);
    const real growth = logarithm(choose(moved_on.failed, K(-1), ratio));
    store_lanes(m, offsets, CHAOS_ROWS, live, gap);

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
