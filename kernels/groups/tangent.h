/* B(x) of retraction.h: applied, transposed, solved for, differentiated and truncated. */
#ifndef TUMBLE_KERNELS_GROUPS_TANGENT_H
#define TUMBLE_KERNELS_GROUPS_TANGENT_H

#include "groups/retraction.h"

/* u + a × u/2 */
INLINE vec3 half_turned(vec3 a, vec3 u) { return add_cross(u, scale(K(0.5), a), u); }

/* B(a) u on SO(3). Its transpose is B(-a). */
INLINE vec3 rotation_tangent(model m, chart at, vec3 u) {
    const vec3 a = at.x.angular;
    const vec3 own = is_cayley(m) ? u : scale(at.alpha[0], u);
    return add_scaled(add_cross(own, scale(K(0.5), a), u), at.gamma[0] * dot(a, u), a);
}

/* The derivative of that along b, for exp. Its transpose too is its value at -x. */
INLINE vec3 tangent_along(chart at, vec3 u) {
    const vec3 a = at.x.angular;
    const vec3 b = at.x.linear;
    const real ds = 2 * dot(a, b);
    const vec3 sum = add_scaled(add_cross(scale(ds * at.alpha[1], u), scale(K(0.5), b), u),
                                at.gamma[0] * dot(a, u), b);
    return add_scaled(sum, madd(at.gamma[0], dot(b, u), ds * at.gamma[1] * dot(a, u)), a);
}

/* B(x) ξ */
INLINE screw tangent(model m, chart at, screw xi) {
    if (is_cayley(m)) {
        return cayley_tangent(m, scale_screw(m, K(0.5), at.x), xi);
    }
    const vec3 linear = add(rotation_tangent(m, at, xi.linear), tangent_along(at, xi.angular));
    return make_screw(m, linear, rotation_tangent(m, at, xi.angular));
}

/* B(x)ᵀ π */
INLINE screw cotangent(model m, chart at, screw pi) {
    const chart back = mirrored(m, at);
    const vec3 p = is_cayley(m) ? half_turned(back.x.angular, pi.linear)
                                : rotation_tangent(m, back, pi.linear);
    vec3 l = rotation_tangent(m, back, pi.angular);
    if (PLAN(m)->vehicle) {
        l = is_cayley(m) ? add_cross(l, scale(K(0.5), back.x.linear), p)
                         : add(l, tangent_along(back, pi.linear));
    }
    return make_screw(m, p, l);
}

/* (α I - â/2 + γ a aᵀ)⁻¹ u */
INLINE vec3 solve_rotation(vec3 a, real alpha, real gamma, vec3 u) {
    const real s = dot(a, a);
    const real along = madd(-alpha, gamma, K(0.25)) / madd(gamma, s, alpha);
    const vec3 across = add_cross(scale(alpha, u), scale(K(0.5), a), u);
    return scale(1 / madd(K(0.25), s, alpha * alpha), add_scaled(across, along * dot(a, u), a));
}

/* The π with B(x)ᵀ π = μ. */
INLINE screw solve_cotangent(model m, chart at, screw mu) {
    const vec3 a = at.x.angular;
    if (is_cayley(m)) {
        const real gain = 1 / madd(K(0.25), dot(a, a), K(1));
        const vec3 l = PLAN(m)->vehicle
                           ? add_cross(mu.angular, scale(K(0.5), at.x.linear), mu.linear)
                           : mu.angular;
        return make_screw(m, scale(gain, rotation_tangent(m, at, mu.linear)),
                          scale(gain, half_turned(a, l)));
    }
    const vec3 p = solve_rotation(a, at.alpha[0], at.gamma[0], mu.linear);
    const vec3 l =
        PLAN(m)->vehicle ? sub(mu.angular, tangent_along(mirrored(m, at), p)) : mu.angular;
    return make_screw(m, p, solve_rotation(a, at.alpha[0], at.gamma[0], l));
}

/* c + k (u (a·w) + w (a·u)) */
INLINE vec3 add_paired(vec3 c, real k, vec3 a, vec3 u, vec3 w) {
    return add_scaled(add_scaled(c, k * dot(a, w), u), k * dot(a, u), w);
}

/* The derivative of order 1 or 2 in s of u·B(a) w, through α and γ. */
INLINE real through_s(chart at, int order, vec3 u, vec3 w) {
    return madd(at.alpha[order], dot(u, w),
                at.gamma[order] * dot(at.x.angular, u) * dot(at.x.angular, w));
}

/* The gradient in a of u·B(a) w on SO(3). */
INLINE vec3 rotation_gradient(model m, chart at, vec3 u, vec3 w) {
    const vec3 a = at.x.angular;
    const vec3 sum = add_paired(cross(scale(K(0.5), w), u), at.gamma[0], a, u, w);
    return is_cayley(m) ? sum : add_scaled(sum, 2 * through_s(at, 1, u, w), a);
}

/* The derivative of that along b, for exp. */
INLINE vec3 gradient_along(chart at, vec3 u, vec3 w) {
    const vec3 a = at.x.angular;
    const vec3 b = at.x.linear;
    const real ds = 2 * dot(a, b);
    const vec3 mixed = add_paired(no_vector(), at.gamma[1], a, u, w);
    const vec3 sum = add_paired(scale(ds, mixed), at.gamma[0], b, u, w);
    const real bend = madd(ds, through_s(at, 2, u, w), dot(b, mixed));
    return add_scaled(add_scaled(sum, 2 * through_s(at, 1, u, w), b), 2 * bend, a);
}

/* The gradient in x of ⟨π, B(x) ξ⟩, for cayley and exp. */
INLINE screw tangent_gradient(model m, chart at, screw pi, screw xi) {
    const vec3 turning = rotation_gradient(m, at, pi.angular, xi.angular);
    if (!PLAN(m)->vehicle) {
        return make_screw(m, zero_vector(), turning);
    }
    if (is_cayley(m)) {
        const vec3 u = add_cross(xi.linear, scale(K(0.5), at.x.linear), xi.angular);
        const vec3 p = half_turned(negate(at.x.angular), pi.linear);
        return make_screw(m, cross(scale(K(0.5), xi.angular), p),
                          add_scaled(turning, K(0.5), cross(u, pi.linear)));
    }
    const vec3 moving = add(rotation_gradient(m, at, pi.linear, xi.linear),
                            gradient_along(at, pi.linear, xi.angular));
    return make_screw(m, rotation_gradient(m, at, pi.linear, xi.angular), add(turning, moving));
}

/* The first terms of B(x) ξ = ξ + [x, ξ]/2 + [x, [x, ξ]]/12 - ..., the series for exp. Every
 * retraction shares the first two. */
INLINE screw truncated_tangent(model m, screw x, screw xi, int terms) {
    screw sum = xi;
    UNROLL for (int j = 1; j < terms; j++) {
        xi = bracket(m, x, xi);
        if (j == 1) {
            sum = add_scaled_screw(m, sum, K(0.5), xi);
        } else if (j % 2 == 0) {
            sum = add_scaled_screw(
                m, sum, splat(j % 4 ? gamma_series[j / 2 - 1] : -gamma_series[j / 2 - 1]), xi);
        }
    }
    return sum;
}

#endif
