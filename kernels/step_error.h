/* The check on a fixed step: the difference between one step and two half steps, both taken on the
 * side, in the norms of error_norm.h and user_norm.h. */
#ifndef TUMBLE_KERNELS_STEP_ERROR_H
#define TUMBLE_KERNELS_STEP_ERROR_H

#include "methods/solver.h"
#include "pack.h"
#include "tangents/vectors.h"
#include "user_norm.h"

/* The largest error of each of the user's states, and its largest size. */
INLINE void note_user_errors(model m, scalar *tile, mask lanes, state end, real h,
                             error_weights weights, const user_states *gap) {
    user_states sizes = zero_users();
    raise_user_sizes(m, end, K(0), h, weights, K(1e-3), &sizes);
    EACH_CONTINUOUS_STATE(m, i) {
        raise_row(tile, STEP_ERROR_ROWS + i, lanes, absolute(gap->of[i]));
        raise_row(tile, STEP_ERROR_ROWS + USER_COUNT(m) + i, lanes, sizes.of[i]);
    }
}

/* Squared, and relative to the tangent's length of 1 or to what the halves make of it. Tangents
 * that are no numbers have a warning of their own. */
INLINE real tangent_step_error(model m, const scalar *block, state whole, state halves) {
    const coordinates better = coordinates_of(m, block, halves);
    coordinates gap = coordinates_of(m, block, whole);
    add_multiple(m, &gap, K(-1), &better);
    const real error =
        inner_product(m, &gap, &gap) / most_of(K(1), inner_product(m, &better, &better));
    return choose(is_defined(error), least_of(error, K(1)), K(0));
}

/* Into the pack's block STEP_ERROR, for a step from the time t. A lane whose whole step fails will
 * fail in the run as well, and is passed over. One whose halves are not finite has the error 1. */
INLINE void note_step_error(model m, scalar *tile, mask lanes, state start, real t, real h,
                            stepped whole, state halves, real tangent_error) {
    const error_weights weights =
        error_weights_of(m, start.mu, whole.s.mu, sub(whole.s.x, start.x), h,
                         load_row(tile, STEP_ERROR_PEAK), K(4000 * EPSILON));
    const state gap = add_scaled_state(m, whole.s, K(-1), halves);
    const rate_squares rates = rate_squares_of(m, gap.mu);
    const real pose = pose_error(weights, 4 * norm_squared(gap.q), gap.x) + tangent_error;
    const real error = pose + motion_error(weights, rates);
    const mask known =
        HAS_RATES(m) ? both(is_bounded(error), is_finite(m, halves)) : is_bounded(error);
    lanes = both(lanes, but_not(is_finite(m, whole.s), whole.failed));
    raise_row(tile, STEP_ERROR_WHOLE, lanes, choose(known, error, K(1)));
    raise_row(tile, STEP_ERROR_POSE, lanes, choose(known, pose, K(1)));
    raise_row(tile, STEP_ERROR_MOTION, lanes, rates.turning + rates.moving);
    raise_row(tile, STEP_ERROR_PEAK, lanes, weights.peak);
    if (HAS_RATES(m)) {
        m.start = t + h;
        note_user_errors(m, tile, lanes, whole.s, h, weights, &gap.user);
    }
}

/* A squared error that no floor of the norm excuses. */
INLINE void note_whole_error(scalar *tile, mask lanes, real error) {
    raise_row(tile, STEP_ERROR_WHOLE, lanes, error);
    raise_row(tile, STEP_ERROR_POSE, lanes, error);
}

/* The fastest rate of a built-in force that changes with the time, which a trial may not meet: that
 * of an orbit at its periapsis, or a third of a load's frequency. */
INLINE real fastest_drive(model m) {
    real fastest = K(0);
    NO_UNROLL for (int i = 0;
                   i < (HAS_FORCE(load) || HAS_FORCE(gravity_gradient) ? PLAN(m)->force_count : 0);
                   i++) {
        const struct force force = {i, 0, PLAN(m)->force_form[i], K(0)};
        if (PLAN(m)->force_id[i] == FORCE_load) {
            fastest = most_of(fastest, absolute(NUMBER_OF(load, frequency)) / 3);
        } else if (PLAN(m)->force_id[i] == FORCE_gravity_gradient) {
            const real e = NUMBER_OF(gravity_gradient, eccentricity);
            const real n = absolute(NUMBER_OF(gravity_gradient, mean_motion));
            fastest = most_of(fastest, n * root((1 + e) / (1 - e)) / (1 - e));
        }
    }
    return fastest;
}

/* A step that is long beside it has about the error (rate h / 2)^(order + 1). */
INLINE void note_fast_drive(model m, scalar *tile, mask lanes, real h) {
    const real ratio = K(0.5) * absolute(h) * fastest_drive(m);
    real error = ratio;
    NO_UNROLL for (int i = 0; i < PLAN(m)->order; i++) { error = error * ratio; }
    note_whole_error(tile, both(lanes, less(K(0.01), error)), least_of(error * error, K(1)));
}

/* ---- What a step has missed of a pulse or a jump (within/missed.h) ---- */

INLINE error_weights weights_for_pulses(model m, const scalar *tile, state s, state next, real h) {
    return error_weights_of(m, s.mu, next.mu, sub(next.x, s.x), h, load_row(tile, STEP_ERROR_PEAK),
                            K(4000 * EPSILON));
}

INLINE user_states user_sizes_for_pulses(model m, const scalar *tile, state s) {
    user_states sizes = zero_users();
    EACH_CONTINUOUS_STATE(m, i) {
        sizes.of[i] =
            most_of(absolute(s.user.of[i]), load_row(tile, STEP_ERROR_ROWS + USER_COUNT(m) + i));
    }
    return sizes;
}

/* Of each result of PROGRAM_MOTION. They are no errors of every step, so the floor of their norm is
 * higher: this share of the fastest motion. */
INLINE void note_missed_impulses(model m, scalar *tile, mask lanes, error_weights weights,
                                 const real *missed, real share) {
    const rate_squares rates =
        rate_squares_of(m, make_screw(m, vector_at(missed), vector_at(missed + 3)));
    const real pose =
        IS_SHEARED(m) ? pose_error(weights, K(0), vector_at(missed + 6 + USER_COUNT(m))) : K(0);
    raise_row(tile, STEP_ERROR_WHOLE, lanes, least_of(pose + motion_error(weights, rates), K(1)));
    raise_row(tile, STEP_ERROR_POSE, lanes, pose);
    raise_row(tile, STEP_ERROR_MOTION, lanes,
              K(SHARE_OF_PEAK) / (share * share) * (rates.turning + rates.moving));
    raise_row(tile, STEP_ERROR_PEAK, lanes, weights.peak);
    EACH_CONTINUOUS_STATE(m, i) { raise_row(tile, STEP_ERROR_ROWS + i, lanes, missed[6 + i]); }
}

#endif
