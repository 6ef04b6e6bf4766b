/* Quaternions, with Hamilton's product. A unit one, q, stands for the rotation R a = q a q*. */
#ifndef TUMBLE_KERNELS_MATH_QUATERNION_H
#define TUMBLE_KERNELS_MATH_QUATERNION_H

#include "math/vector.h"

typedef struct {
    real w;
    vec3 v;
} quat;

INLINE quat quaternion(real w, vec3 v) {
    const quat q = {w, v};
    return q;
}

INLINE quat conjugate(quat q) { return quaternion(q.w, negate(q.v)); }
INLINE quat scale_quaternion(real k, quat q) { return quaternion(k * q.w, scale(k, q.v)); }
INLINE real norm_squared(quat q) { return madd(q.w, q.w, dot(q.v, q.v)); }

/* c + k q */
INLINE quat add_scaled_quaternion(quat c, real k, quat q) {
    return quaternion(madd(k, q.w, c.w), add_scaled(c.v, k, q.v));
}

/* q (0, a) */
INLINE quat times_vector(quat q, vec3 a) {
    return quaternion(-dot(q.v, a), add_cross(scale(q.w, a), q.v, a));
}

INLINE quat product(quat a, quat b) { return add_scaled_quaternion(times_vector(a, b.v), b.w, a); }

INLINE quat normalise(quat q) { return scale_quaternion(1 / root(norm_squared(q)), q); }

/* One Newton step towards unit norm: enough for a quaternion that only rounding has moved off it.
 */
INLINE quat renormalise(quat q) {
    return add_scaled_quaternion(q, madd(K(-0.5), norm_squared(q), K(0.5)), q);
}

INLINE quat choose_quaternion(mask where, quat a, quat otherwise) {
    return quaternion(choose(where, a.w, otherwise.w), choose_vector(where, a.v, otherwise.v));
}

/* R a */
INLINE vec3 rotate(quat q, vec3 a) {
    const vec3 inner = add_cross(scale(q.w, a), q.v, a);
    return add_scaled(a, K(2), cross(q.v, inner));
}

/* Rᵀ a */
INLINE vec3 rotate_back(quat q, vec3 a) { return rotate(conjugate(q), a); }

#endif
