/* A vehicle that runs straight. With r its radius, the sweeps of an implicit method magnify an
 * error in the turn by about (h v / 2r)² times the anisotropy (mass.h), so beyond a radius or two a
 * step they may diverge, even where there is no turn but rounding errors. But with no turn and a
 * constant force f, the equations of every such method have the solution
 *
 *     p_(k+1) = p_k + h f          x_(k+1) = x_k + h R ((1 - θ) v_k + θ v_(k+1)),
 *
 * with θ = 1/2, or 0 and 1 for the two Euler methods. */
#ifndef TUMBLE_KERNELS_METHODS_STRAIGHT_H
#define TUMBLE_KERNELS_METHODS_STRAIGHT_H

#include "methods/user_stages.h"

/* The closed form knows nothing of the user's states in a tableau's stages. */
INLINE int may_run_straight(model m) {
    return PLAN(m)->vehicle && PLAN(m)->solves_pose &&
           (PLAN(m)->order > 1 || !PLAN(m)->tableau.stages) && (!HAS_RATES(m) || splits_users(m));
}

/* The square of the relative error of a few operations. */
#define FEW_ROUNDINGS K(256 * EPSILON * EPSILON)

/* The squared length of a step in radii, as far as it acts on the spin. */
INLINE real length_squared(model m, screw mu, real h) {
    return anisotropy(m) * radii_squared(m, mu, h);
}

INLINE real turn_squared(model m, screw mu, real h) {
    const vec3 w = velocity(m, mu).angular;
    return (h * h) * dot(w, w);
}

/* The lanes that do not turn, and move by more than a radius or may do so from rest. A full mass
 * matrix gives w as a difference of terms of the size v/r. */
INLINE mask starts_straight(model m, screw mu, real h) {
    const real length = length_squared(m, mu, h);
    const mask at_rest =
        PLAN(m)->force_count > 0 ? at_most(radii_squared(m, mu, h), K(0)) : no_lanes();
    const mask far = either(less(K(1), length), at_rest);
    if (!any(far)) {
        return far;
    }
    const real rounding = PLAN(m)->full_mass ? madd(FEW_ROUNDINGS, length, NEGLIGIBLE) : NEGLIGIBLE;
    return both(far, less(turn_squared(m, mu, h), rounding));
}

/* The momentum with this p, and the l at which the vehicle does not turn. */
INLINE screw without_turning(model m, vec3 p) {
    if (!PLAN(m)->full_mass) {
        return make_screw(m, p, zero_vector());
    }
    const mat3 turning =
        matrix(vector_parameter(m, 21), vector_parameter(m, 27), vector_parameter(m, 33));
    return make_screw(m, p,
                      negate(transposed_times(inverse_of(turning), matrix_times(m, 18, 6, p))));
}

/* It fails in the lanes that end slow, whose force changes, or whose torque is more than the
 * rounding of p × v. */
OUTLINE stepped straight_step(const step_start *from, real h) {
    const model m = from->m;
    const state s = from->s;
    const int method = PLAN(m)->method;
    const real late = K(method == METHOD_euler_forward    ? 0
                        : method == METHOD_euler_backward ? 1
                                                          : 0.5) *
                      h;
    state end = s;
    end.mu = without_turning(m, s.mu.linear);
    mask failed = no_lanes();
    NO_UNROLL for (int at_end = 0; at_end <= (PLAN(m)->force_count > 0); at_end++) {
        screw push = wrench(m, end, at_end ? h : K(0), ALL_FORCES);
        push.angular =
            add_cross(push.angular, end.mu.linear, anisotropic_velocity(m, end.mu).linear);
        const vec3 p = add_scaled(s.mu.linear, h, push.linear);
        const vec3 gap = at_end ? sub(p, end.mu.linear) : zero_vector();
        end.mu = without_turning(m, p);
        const real length = length_squared(m, end.mu, h);
        const mask steady = at_most(dot(gap, gap), FEW_ROUNDINGS * dot(p, p));
        const mask unturned = less(turn_squared(m, scale_screw(m, h, push), h),
                                   madd(FEW_ROUNDINGS * length, length, NEGLIGIBLE));
        failed =
            either(failed, but_not(every_lane(), both(both(steady, unturned), less(K(1), length))));
        end.x = add(s.x, rotate(s.q, add_scaled(scale(h - late, velocity(m, s.mu).linear), late,
                                                velocity(m, end.mu).linear)));
    }
    return make_stepped(end, failed);
}

#endif
