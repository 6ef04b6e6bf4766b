/* The Cayley map of SO(3) and SE(3), cay(ξ) = (I - ξ/2)⁻¹ (I + ξ/2) (Bou-Rabee and Marsden, 2009,
 * 4.24). Arguments are half the algebra element: (b, a) = ξ/2. */
#ifndef TUMBLE_KERNELS_GROUPS_CAYLEY_H
#define TUMBLE_KERNELS_GROUPS_CAYLEY_H

#include "groups/state.h"

/* The translation (I - â)⁻¹ 2b, given gain = 2 / (1 + a·a). */
INLINE vec3 cayley_shift(screw half, real gain) {
    const vec3 a = half.angular;
    const vec3 b = half.linear;
    return scale(gain, add_scaled(add_cross(b, a, b), dot(a, b), a));
}

/* Moves by δ = cay(ξ): that translation, then the rotation with quaternion ∝ (1, a). */
INLINE state cayley_moved(model m, state s, screw half) {
    const vec3 a = half.angular;
    const real gain = 2 / (1 + dot(a, a));
    s = shifted(m, s, cayley_shift(half, gain));

    /* Rᵀ u = u + gain (u + u × a) × a */
    const vec3 p = s.mu.linear;
    const vec3 l = s.mu.angular;
    s.mu = make_screw(m, add_scaled(p, gain, cross(add_cross(p, p, a), a)),
                      add_scaled(l, gain, cross(add_cross(l, l, a), a)));
    s.q = normalise(add_scaled_quaternion(s.q, K(1), times_vector(s.q, a)));
    return s;
}

#endif
