/* The Cayley map of SO(3) and SE(3), cay(ξ) = (I - ξ/2)⁻¹ (I + ξ/2) (Bou-Rabee and Marsden, 2009,
 * 4.24). Arguments are half the algebra element: (b, a) = ξ/2. */
#ifndef TUMBLE_KERNELS_GROUPS_CAYLEY_H
#define TUMBLE_KERNELS_GROUPS_CAYLEY_H

#include "groups/state.h"

/* 1 + a·a */
INLINE real cayley_stretch(vec3 a) { return madd(a.z, a.z, madd(a.y, a.y, madd(a.x, a.x, K(1)))); }
INLINE real cayley_gain(vec3 a) { return 2 / cayley_stretch(a); }

/* (1 + a·a) (I - â)⁻¹ u */
INLINE vec3 cayley_resolved(vec3 u, vec3 a) { return add_scaled(add_cross(u, a, u), dot(a, u), a); }

/* The translation (I - â)⁻¹ 2b, given that gain. */
INLINE vec3 cayley_shift(screw half, real gain) {
    return scale(gain, cayley_resolved(half.linear, half.angular));
}

/* Rᵀ u, for the rotation with quaternion ∝ (1, a), and the same gain. */
INLINE vec3 cayley_turned_back(vec3 u, vec3 a, real gain) {
    return add_scaled(u, gain, cross(add_cross(u, u, a), a));
}

/* q (1, a) */
INLINE quat cayley_product(quat q, vec3 a) {
    return quaternion(madd(-q.v.z, a.z, madd(-q.v.y, a.y, madd(-q.v.x, a.x, q.w))),
                      add_cross(add_scaled(q.v, q.w, a), q.v, a));
}

/* B(2b, 2a) ξ of retraction.h */
INLINE screw cayley_tangent(model m, screw half, screw xi) {
    const vec3 u = add_cross(xi.linear, half.linear, xi.angular);
    return make_screw(m, add_cross(u, half.angular, u), cayley_resolved(xi.angular, half.angular));
}

/* The pose g δ, where δ is a coast (state.h) and then cay(ξ): that translation, then that rotation.
 * The momentum stays as it is in body axes. The length of q (1, a) is known, so its root need not
 * wait for the product. */
INLINE state cayley_placed(model m, state s, screw half, vec3 coast) {
    const vec3 a = half.angular;
    const real cosine = 1 / root(cayley_stretch(a));
    s.x = shifted(m, s, cayley_shift(half, (cosine + cosine) * cosine), coast).x;
    s.q = scale_quaternion(cosine, cayley_product(s.q, a));
    return s;
}

/* Moves by δ. */
INLINE state cayley_moved(model m, state s, screw half, vec3 coast) {
    const vec3 a = half.angular;
    const real gain = cayley_gain(a);
    s = shifted(m, s, cayley_shift(half, gain), coast);
    s.mu = make_screw(m, cayley_turned_back(s.mu.linear, a, gain),
                      cayley_turned_back(s.mu.angular, a, gain));
    s.q = normalise(cayley_product(s.q, a));
    return s;
}

#endif
