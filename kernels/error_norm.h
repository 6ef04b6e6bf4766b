/* The size of an error in one step, which depends on neither the units nor the origin. With r the
 * body's radius of gyration, u = v/r, and d the way that it moves in the step, its square is
 *
 *     δθ² + δx² / (r² + d²) + δw² / (w² + α u²/1000 + f²) + δu² / (u² + w²/1000 + f²).
 *
 * Turning and moving are each judged by their own size, since a wrong rate of turn would hide
 * behind a high speed. The floor f lets a body come to rest. It is a thousandth of the fastest
 * motion so far, and at least what rounding errors would stir up. A speed acts on the spin only
 * through the anisotropy α (mass.h). Beyond that share, the floor of the spin is no more than a
 * thousandth of a radian a step. */
#ifndef TUMBLE_KERNELS_ERROR_NORM_H
#define TUMBLE_KERNELS_ERROR_NORM_H

#include "mass.h"

/* The square of that thousandth. */
#define SHARE_OF_PEAK 1e-6

/* No error in a user's state or a measure is judged by less, since smaller numbers lose digits. */
#define LEAST_SIZE K(BY_PRECISION(1e-150, 1e-25))

/* w² and u², or numbers that go with them. */
typedef struct {
    real turning, moving;
} rate_squares;

INLINE rate_squares rate_squares_of(model m, screw mu) {
    const screw xi = inverse_mass_times(m, mu);
    const rate_squares of = {dot(xi.angular, xi.angular),
                             inverse_radius_squared(m) * dot(xi.linear, xi.linear)};
    return of;
}

/* The reciprocals of the denominators above. */
typedef struct {
    real place;
    rate_squares rates;
    real peak; /* the largest w² + u² so far */
} error_weights;

/* For a step of length h. A motion that turns by less than `slight` in it is mostly rounding. */
INLINE error_weights error_weights_of(model m, screw before, screw after, vec3 way, real h,
                                      real peak, real slight) {
    const rate_squares first = rate_squares_of(m, before);
    const rate_squares last = rate_squares_of(m, after);
    const real turning = most_of(first.turning, last.turning);
    const real moving = most_of(first.moving, last.moving);
    const real rate = 1 / h; /* a try needs that quotient anyway */
    const real stirred = slight * rate;
    const real leverage = inverse_radius_squared(m);
    error_weights weights = {K(0), {K(0), K(0)}, most_of(peak, turning + moving)};
    const real felt = PLAN(m)->vehicle
                          ? least_of(weights.peak, madd(anisotropy(m), weights.peak, rate * rate))
                          : weights.peak;
    const real spin_floor = madd(K(SHARE_OF_PEAK), felt, stirred * stirred);
    weights.rates.turning = 1 / madd(K(1e-3) * anisotropy(m), moving, turning + spin_floor);
    if (PLAN(m)->vehicle) {
        const real floor_squared = madd(K(SHARE_OF_PEAK), weights.peak, stirred * stirred);
        weights.rates.moving = 1 / madd(K(1e-3), turning, moving + floor_squared);
        weights.place = leverage / madd(leverage, dot(way, way), K(1));
    }
    return weights;
}

/* (error / size)², which is 0 where there is no error. */
INLINE real squared_share(real error, real size) {
    const real share = choose(equals(error, K(0)), K(0), error / size);
    return share * share;
}

/* A momentum in no special direction, whose rates of turn and of moving are near 1. */
INLINE screw odd_momentum(model m) {
    const screw k = inverse_mass_diagonal(m);
    const vec3 l = vec(K(0.53) / k.angular.x, K(-0.71) / k.angular.y, K(0.37) / k.angular.z);
    const vec3 p = vec(K(-0.43) / k.linear.x, K(0.29) / k.linear.y, K(0.61) / k.linear.z);
    const real radius = PLAN(m)->vehicle ? 1 / root(inverse_radius_squared(m)) : K(0);
    return make_screw(m, scale(radius, p), l);
}

INLINE real pose_error(error_weights weights, real angle_squared, vec3 shift) {
    return madd(weights.place, dot(shift, shift), angle_squared);
}

INLINE real motion_error(error_weights weights, rate_squares gap) {
    return madd(weights.rates.turning, gap.turning, weights.rates.moving * gap.moving);
}

#endif
