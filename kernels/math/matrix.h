/* 3x3 matrices, by rows. */
#ifndef TUMBLE_KERNELS_MATH_MATRIX_H
#define TUMBLE_KERNELS_MATH_MATRIX_H

#include "math/quaternion.h"

typedef struct {
    vec3 x, y, z;
} mat3;

INLINE mat3 matrix(vec3 x, vec3 y, vec3 z) {
    const mat3 a = {x, y, z};
    return a;
}

INLINE mat3 scalar_matrix(real k) {
    return matrix(vec(k, K(0), K(0)), vec(K(0), k, K(0)), vec(K(0), K(0), k));
}

/* c + k a */
INLINE mat3 add_scaled_matrix(mat3 c, real k, mat3 a) {
    return matrix(add_scaled(c.x, k, a.x), add_scaled(c.y, k, a.y), add_scaled(c.z, k, a.z));
}

/* a u */
INLINE vec3 matrix_product(mat3 a, vec3 u) { return vec(dot(a.x, u), dot(a.y, u), dot(a.z, u)); }

/* aᵀ u */
INLINE vec3 transposed_times(mat3 a, vec3 u) {
    return add_scaled(add_scaled(scale(u.x, a.x), u.y, a.y), u.z, a.z);
}

/* aᵀ b */
INLINE mat3 transposed_product(mat3 a, mat3 b) {
    return matrix(transposed_times(b, vec(a.x.x, a.y.x, a.z.x)),
                  transposed_times(b, vec(a.x.y, a.y.y, a.z.y)),
                  transposed_times(b, vec(a.x.z, a.y.z, a.z.z)));
}

/* Not a number where the determinant overflows, and so never zero. */
INLINE mat3 inverse_of(mat3 a) {
    const mat3 cofactors = matrix(cross(a.y, a.z), cross(a.z, a.x), cross(a.x, a.y));
    const real determinant = dot(a.x, cofactors.x);
    const real k = madd(determinant, K(0), 1 / determinant);
    return matrix(scale(k, vec(cofactors.x.x, cofactors.y.x, cofactors.z.x)),
                  scale(k, vec(cofactors.x.y, cofactors.y.y, cofactors.z.y)),
                  scale(k, vec(cofactors.x.z, cofactors.y.z, cofactors.z.z)));
}

/* a û */
INLINE mat3 times_hat(mat3 a, vec3 u) {
    return matrix(cross(a.x, u), cross(a.y, u), cross(a.z, u));
}

/* The u for which û is the skew part of a. */
INLINE vec3 vee(mat3 a) { return scale(K(0.5), vec(a.z.y - a.y.z, a.x.z - a.z.x, a.y.x - a.x.y)); }

INLINE mat3 symmetric_part(mat3 a) {
    const vec3 mean = scale(K(0.5), vec(a.z.y + a.y.z, a.x.z + a.z.x, a.y.x + a.x.y));
    return matrix(vec(a.x.x, mean.z, mean.y), vec(mean.z, a.y.y, mean.x),
                  vec(mean.y, mean.x, a.z.z));
}

/* The rotation of a unit quaternion. */
INLINE mat3 rotation_matrix(quat q) {
    const vec3 u = add(q.v, q.v);
    const vec3 spin = scale(q.w, u);
    return matrix(
        vec(1 - madd(u.y, q.v.y, u.z * q.v.z), madd(u.x, q.v.y, -spin.z), madd(u.x, q.v.z, spin.y)),
        vec(madd(u.x, q.v.y, spin.z), 1 - madd(u.x, q.v.x, u.z * q.v.z), madd(u.y, q.v.z, -spin.x)),
        vec(madd(u.x, q.v.z, -spin.y), madd(u.y, q.v.z, spin.x),
            1 - madd(u.x, q.v.x, u.y * q.v.y)));
}

#endif
