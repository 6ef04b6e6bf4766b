/* Vectors and matrices of parameters, whose entries the study may give as a plain zero. Such an
 * entry costs no arithmetic. */
#ifndef TUMBLE_KERNELS_SPARSE_H
#define TUMBLE_KERNELS_SPARSE_H

#include "math/matrix.h"
#include "model.h"

typedef struct {
    vec3 v;
    int given; /* a bit for each component that may be other than zero */
} sparse;

INLINE sparse sparse_parameter(model m, int at) {
    const sparse a = {vector_parameter(m, at), 7 - PLAN(m)->zeros[at < MAX_ZEROS ? at : MAX_ZEROS]};
    return a;
}

/* The vector as a term of a sum. */
INLINE vec3 sparse_term(sparse a) {
    return vec(a.given & 1 ? a.v.x : NOTHING, a.given & 2 ? a.v.y : NOTHING,
               a.given & 4 ? a.v.z : NOTHING);
}

INLINE real add_term(real sum, int given, real a, real b) {
    const real more = madd(a, b, sum);
    return given ? more : sum;
}

/* c + a·b */
INLINE real add_sparse_dot(real c, sparse a, vec3 b) {
    c = add_term(c, a.given & 1, a.v.x, b.x);
    return add_term(add_term(c, a.given & 2, a.v.y, b.y), a.given & 4, a.v.z, b.z);
}

INLINE real sparse_dot(sparse a, vec3 b) { return add_sparse_dot(NOTHING, a, b); }

INLINE vec3 sparse_cross(sparse a, vec3 b) {
    return vec(add_term(a.given & 4 ? -(a.v.z * b.y) : NOTHING, a.given & 2, a.v.y, b.z),
               add_term(a.given & 1 ? -(a.v.x * b.z) : NOTHING, a.given & 4, a.v.z, b.x),
               add_term(a.given & 2 ? -(a.v.y * b.x) : NOTHING, a.given & 1, a.v.x, b.y));
}

/* Rᵀ (k a). The rows of R that it takes are worked out once for all forces. */
INLINE vec3 in_body_axes(quat q, real k, sparse a) {
    const mat3 rows = rotation_matrix(q);
    const sparse scaled = {scale(k, a.v), a.given};
    return vec(sparse_dot(scaled, vec(rows.x.x, rows.y.x, rows.z.x)),
               sparse_dot(scaled, vec(rows.x.y, rows.y.y, rows.z.y)),
               sparse_dot(scaled, vec(rows.x.z, rows.y.z, rows.z.z)));
}

/* c + A a, for the 3x3 matrix A whose rows start at parameter `at`, `stride` apart. */
INLINE vec3 add_matrix_times(model m, vec3 c, int at, int stride, vec3 a) {
    return vec(add_sparse_dot(c.x, sparse_parameter(m, at), a),
               add_sparse_dot(c.y, sparse_parameter(m, at + stride), a),
               add_sparse_dot(c.z, sparse_parameter(m, at + 2 * stride), a));
}

INLINE vec3 matrix_times(model m, int at, int stride, vec3 a) {
    return add_matrix_times(m, no_vector(), at, stride, a);
}

#endif
