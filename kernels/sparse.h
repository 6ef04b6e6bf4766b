/* Vectors and matrices of parameters, whose entries the study may give as a plain zero. Such an
 * entry costs no arithmetic. */
#ifndef TUMBLE_KERNELS_SPARSE_H
#define TUMBLE_KERNELS_SPARSE_H

#include "math/matrix.h"
#include "model.h"

typedef struct {
    vec3 v;    /* NOTHING where not given */
    int given; /* a bit for each component */
} sparse;

INLINE int is_given(model m, int at) {
    return at >= MAX_ZEROS || !(PLAN(m)->zeros[at / ZEROS_A_WORD] >> at % ZEROS_A_WORD & 1);
}

INLINE sparse sparse_parameter(model m, int at) {
    sparse a;
    a.given = is_given(m, at) | is_given(m, at + 1) << 1 | is_given(m, at + 2) << 2;
    a.v =
        vec(a.given & 1 ? parameter(m, at) : NOTHING, a.given & 2 ? parameter(m, at + 1) : NOTHING,
            a.given & 4 ? parameter(m, at + 2) : NOTHING);
    return a;
}

INLINE real add_term(real sum, int given, real a, real b) { return given ? madd(a, b, sum) : sum; }

INLINE real sparse_dot(sparse a, vec3 b) {
    const real first = a.given & 1 ? a.v.x * b.x : NOTHING;
    return add_term(add_term(first, a.given & 2, a.v.y, b.y), a.given & 4, a.v.z, b.z);
}

INLINE vec3 sparse_cross(sparse a, vec3 b) {
    return vec(add_term(a.given & 4 ? -(a.v.z * b.y) : NOTHING, a.given & 2, a.v.y, b.z),
               add_term(a.given & 1 ? -(a.v.x * b.z) : NOTHING, a.given & 4, a.v.z, b.x),
               add_term(a.given & 2 ? -(a.v.y * b.x) : NOTHING, a.given & 1, a.v.x, b.y));
}

/* Rᵀ (k a). The rows of R that it takes are worked out once for all forces. */
INLINE vec3 in_body_axes(quat q, real k, sparse a) {
    if (a.given == 7) {
        return rotate_back(q, scale(k, a.v));
    }
    const mat3 rows = rotation_matrix(q);
    vec3 sum = no_vector();
    sum = a.given & 1 ? add_scaled(sum, k * a.v.x, rows.x) : sum;
    sum = a.given & 2 ? add_scaled(sum, k * a.v.y, rows.y) : sum;
    return a.given & 4 ? add_scaled(sum, k * a.v.z, rows.z) : sum;
}

/* A a, for the 3x3 matrix A whose rows start at parameter `at`, `stride` apart. */
INLINE vec3 matrix_times(model m, int at, int stride, vec3 a) {
    return vec(sparse_dot(sparse_parameter(m, at), a),
               sparse_dot(sparse_parameter(m, at + stride), a),
               sparse_dot(sparse_parameter(m, at + 2 * stride), a));
}

#endif
