/* The check on a fixed step: the difference between one step and two half steps, both taken on the
 * side, in the norms of error_norm.h and user_norm.h. */
#ifndef TUMBLE_KERNELS_STEP_ERROR_H
#define TUMBLE_KERNELS_STEP_ERROR_H

#include "methods/solver.h"
#include "pack.h"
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

/* Into the pack's block STEP_ERROR, for a step from the time t. A lane whose whole step fails will
 * fail in the run as well, and is passed over. One whose halves are not finite has the error 1. */
INLINE void note_step_error(model m, scalar *tile, mask lanes, state start, real t, real h,
                            stepped whole, state halves) {
    const error_weights weights =
        error_weights_of(m, start.mu, whole.s.mu, sub(whole.s.x, start.x), h,
                         load_row(tile, STEP_ERROR_PEAK), K(4000 * EPSILON));
    const state gap = add_scaled_state(m, whole.s, K(-1), halves);
    const rate_squares rates = rate_squares_of(m, gap.mu);
    const real pose = pose_error(weights, 4 * norm_squared(gap.q), gap.x);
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

#endif
