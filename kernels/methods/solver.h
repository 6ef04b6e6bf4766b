/* What the methods share: a step's result, and the bookkeeping of a fixed-point solve.
 *
 * A solve runs until every lane is done, but each lane keeps the iterate at which it was done
 * itself, so no member's bits depend on its neighbours:
 *
 *     solver solve = start_solve(m, h, live);
 *     while (unfinished(solve)) {
 *         next = map(x);
 *         change = ‖next - x‖²;
 *         x = choose(solve.active, next, x);
 *         solve = judged(m, solve, change, ‖next‖²);
 *     }
 *
 * Over dual numbers a norm has that of the tangent as its second part (squared_parts()), and the
 * tangent goes on until that has settled too. At a steady spin the value is done at once. */
#ifndef TUMBLE_KERNELS_METHODS_SOLVER_H
#define TUMBLE_KERNELS_METHODS_SOLVER_H

#include "forces/total.h"

/* For a call in a rare branch of a step. Passed by value, both would be copied at every step. */
typedef struct {
    model m;
    state s;
} step_start;

typedef struct {
    state s;
    mask failed; /* the lanes for which the step was too long */
} stepped;

INLINE stepped make_stepped(state s, mask failed) {
    const stepped result = {s, failed};
    return result;
}

/* An explicit method has no solve to fail, so it gives up where its step spans a whole turn. */
INLINE mask spans_a_turn(vec3 w, real h) { return less(K(4 * PI * PI), h * (h * dot(w, w))); }

/* Whether the plan has a solve with drag in it. */
#define MAY_BE_STIFF(m) (KERNEL_DRAG_STAGES > 0 && PLAN(m)->drag_stages > 0)
#define IS_STIFF(m) (KERNEL_DRAG_STAGES > 0 && (m).is_stiff)

enum { MAX_ROUNDS = 200 };

/* Plain sweeps seldom reach rounding in fewer than these, so they need not pay for norms. */
enum { UNJUDGED_SWEEPS = BY_PRECISION(4, 2) };

typedef struct {
    mask active;          /* not yet converged */
    real change, earlier; /* in the last round, and in the one before */
    real h, leverage;
    int rounds;
    mask given_up; /* as too slow, which Newton's method will mend (stiff.h) */
} solver;

INLINE solver start_solve(model m, real h, mask live) {
    const solver solve = {live, K(0), K(0), h, inverse_radius_squared(m), 0, no_lanes()};
    return solve;
}

/* The square of the way that this momentum moves a vehicle in the time h, in radii. */
INLINE real radii_squared(model m, screw mu, real h) {
    const vec3 v = inverse_mass_times(m, mu).linear;
    return (h * h * inverse_radius_squared(m)) * dot(v, v);
}

/* For a solve whose norms hold the whole velocity of a vehicle. A speed that does not act on the
 * spin counts for no more than a radian a step, or a slow spin would hide behind it. */
INLINE solver start_solve_from(model m, screw mu, real h, mask live) {
    solver solve = start_solve(m, h, live);
    if (PLAN(m)->vehicle) {
        const real share = anisotropy(m) + 1 / (1 + radii_squared(m, mu, h));
        solve.leverage *= value_part(least_of(K(1), share));
    }
    return solve;
}

INLINE int unfinished(solver solve) { return any(solve.active) && solve.rounds < MAX_ROUNDS; }

/* After the loop. */
INLINE mask unsolved(solver solve) { return either(solve.active, solve.given_up); }

/* Squared norms, both as that of a rate of turn. */
INLINE real velocity_norm(model m, solver solve, screw xi) {
    const real turning = squared_parts(xi.angular);
    return PLAN(m)->vehicle ? madd(solve.leverage, squared_parts(xi.linear), turning) : turning;
}

INLINE real momentum_norm(model m, solver solve, screw mu) {
    return velocity_norm(m, solve, inverse_mass_times(m, mu));
}

/* Corrections shrink by a steady factor, so the norms of the last two tell that of the next. */
INLINE real next_change(real before, real now) { return least_of(K(1), now / before) * now; }

/* Whether a squared norm is within so many squared roundings of an iterate. Sizes that overflow
 * never pass. */
INLINE mask is_within(real norm, scalar roundings, real size) {
    return at_most(madd(splat(-roundings * (scalar)(EPSILON * EPSILON)), size, norm), size * K(0));
}

/* Takes the last two corrections, and the squared roundings that the next may be. Corrections that
 * are themselves rounding errors predict nothing, and end the solve too. */
INLINE mask is_settled_to(scalar roundings, real before, real now, real size) {
    const mask predicted = is_within(next_change(before, now), roundings, size);
    return either(predicted, both(less(K(0), before), is_within(before + now, 8, size)));
}

/* A tangent of length 1 changes the iterate by about its own size (tangents/sizes.h). */
INLINE real tangent_size(real size) { return tangent_part(size) + value_part(size); }

/* The lanes in which the tangent is not a number. They keep no solve waiting. */
INLINE mask is_lost(real a) { return but_not(every_lane(), is_defined(tangent_part(a))); }

/* The error that a solve leaves has the same sign in every step, so it must be far below a
 * rounding, or the energy would drift. Under drag, and in a tangent, a few roundings do no harm. */
INLINE mask is_settled(model m, real before, real now, real size) {
    return from_parts(
        is_settled_to((scalar)(has_drag(m) ? 64 : 0x1p-12), before, now, size),
        either(is_settled_to(64, tangent_part(before), tangent_part(now), tangent_size(size)),
               is_lost(now)));
}

/* A tangent cannot be done, or right, before its value is. */
INLINE mask tangents_too(mask lanes) {
    return from_parts(lanes, either(value_lanes(lanes), tangent_lanes(lanes)));
}

/* The square of an angle, or of a share, that only rounding errors make up. */
#define NEGLIGIBLE K(BY_PRECISION(1e-25, 1e-11))

/* Beside the iterate, or as an angle over one step. */
INLINE mask is_negligible(real h, real change, real size) {
    return less((h * h) * madd(-NEGLIGIBLE, size, change), NEGLIGIBLE);
}

/* A comparison of two such norms, part by part. */
#define BY_PARTS(test, a, b) from_parts(test(a, b), test(tangent_part(a), tangent_part(b)))

/* Takes such norms of the last two corrections and of the iterate. Rounding sets a higher floor
 * where the mass matrix is ill-conditioned or large forces nearly cancel, so a lane is also done
 * once its corrections have not shrunk for two rounds and are negligible. */
INLINE solver judged_by(model m, solver solve, real before, real change, real size) {
    /* Stiff drag magnifies the last correction, so Newton's method is given no credit for the next.
     */
    const mask settled = is_settled(m, m.is_stiff ? change : before, change, size);
    const mask small = from_parts(is_negligible(solve.h, change, size),
                                  is_negligible(solve.h, tangent_part(change), tangent_size(size)));
    const mask stalled = both(small, BY_PARTS(at_most, solve.earlier, change));
    solve.active = but_not(solve.active, solve.rounds > 2 ? either(settled, stalled) : settled);
    if (MAY_BE_STIFF(m) && !m.is_stiff && solve.rounds >= 2) {
        const mask fast = BY_PARTS(less, 16 * change, solve.earlier);
        const mask slow = tangents_too(but_not(solve.active, either(small, fast)));
        solve.given_up = either(solve.given_up, slow);
        solve.active = but_not(solve.active, slow);
    }
    solve.active = tangents_too(solve.active);
    solve.earlier = solve.change;
    solve.change = change;
    solve.rounds++;
    return solve;
}

/* For a solve that makes one correction a round. */
INLINE solver judged(model m, solver solve, real change, real size) {
    return judged_by(m, solve, solve.change, change, size);
}

#endif
