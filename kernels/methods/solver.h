/* What the methods share: a step's outcome, and the bookkeeping of a fixed-point solve.
 *
 * A solve runs until every lane is done, but each lane keeps the iterate at which it was done
 * itself, so no member's bits depend on its neighbours:
 *
 *     for (solver solve = start_solve(live); unfinished(solve);) {
 *         next = map(x);
 *         x = choose(solve.active, next, x);
 *         solve = judged(solve, ‖next - x‖², ‖next‖²);
 *     }
 */
#ifndef TUMBLE_KERNELS_METHODS_SOLVER_H
#define TUMBLE_KERNELS_METHODS_SOLVER_H

#include "forces/total.h"

typedef struct {
    state s;
    mask failed; /* the lanes for which the step was too long */
} outcome;

INLINE outcome make_outcome(state s, mask failed) {
    const outcome result = {s, failed};
    return result;
}

/* An explicit method has no solve to fail, so it gives up where its step spans a whole turn. */
INLINE mask spans_a_turn(vec3 w, real h) { return less(K(4 * PI * PI), h * (h * dot(w, w))); }

enum { MAX_ROUNDS = 100 };

typedef struct {
    mask active; /* not yet converged; after the loop, the lanes that failed */
    real change; /* in the last round */
    int rounds;
} solver;

INLINE solver start_solve(mask live) {
    const solver solve = {live, K(0), 0};
    return solve;
}

INLINE int unfinished(solver solve) { return any(solve.active) && solve.rounds < MAX_ROUNDS; }

/* Takes the squared norms of the last correction and of the iterate. A lane is done once the
 * correction is a few roundings, or is small and has stopped shrinking: an ill-conditioned mass
 * matrix raises the floor that rounding sets. Sizes that overflow never pass. */
INLINE solver judged(solver solve, real change, real size) {
    const real excess = madd(K(-64 * EPSILON * EPSILON), size, change);
    const mask tiny = at_most(excess, size - size);
    const mask small = less(change, K(BY_PRECISION(1e-24, 1e-9)) * size);
    const mask stalled = both(small, at_most(solve.change, change));
    solve.active = but_not(solve.active, solve.rounds > 0 ? either(tiny, stalled) : tiny);
    solve.change = change;
    solve.rounds++;
    return solve;
}

#endif
