/* The check on a fixed step: the difference between one step and two half steps, both taken on the
 * side, in the norm of error_norm.h. */
#ifndef TUMBLE_KERNELS_STEP_ERROR_H
#define TUMBLE_KERNELS_STEP_ERROR_H

#include "error_norm.h"
#include "methods/solver.h"
#include "pack.h"

INLINE void raise_row(scalar *tile, int row, mask lanes, real value) {
    store_live(tile, row, both(lanes, less(load_row(tile, row), value)), value);
}

/* Into the pack's block STEP_ERROR. A lane whose whole step fails will fail in the run as well, and
 * is passed over. One whose halves are not finite has the error 1. */
INLINE void note_step_error(model m, scalar *tile, mask lanes, state start, real h, stepped whole,
                            state halves) {
    const error_weights weights =
        error_weights_of(m, start.mu, whole.s.mu, sub(whole.s.x, start.x), h,
                         load_row(tile, STEP_ERROR_PEAK), K(4000 * EPSILON));
    const state gap = add_scaled_state(m, whole.s, K(-1), halves);
    const rate_squares rates = rate_squares_of(m, gap.mu);
    const real pose = pose_error(weights, 4 * norm_squared(gap.q), gap.x);
    const real error = pose + motion_error(weights, rates);
    const mask known = at_most(error * K(0), K(0));
    lanes = both(lanes, but_not(is_finite(m, whole.s), whole.failed));
    raise_row(tile, STEP_ERROR_WHOLE, lanes, choose(known, error, K(1)));
    raise_row(tile, STEP_ERROR_POSE, lanes, choose(known, pose, K(1)));
    raise_row(tile, STEP_ERROR_MOTION, lanes, rates.turning + rates.moving);
    raise_row(tile, STEP_ERROR_PEAK, lanes, weights.peak);
}

#endif
