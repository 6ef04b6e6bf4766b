/* Symmetric matrices, n x n by rows and no larger than MAX_DEFINITE, by Gaussian elimination. */
#ifndef TUMBLE_KERNELS_MATH_DEFINITE_H
#define TUMBLE_KERNELS_MATH_DEFINITE_H

#include "math/exact.h"

enum { MAX_DEFINITE = 6 };

/* a / d, which is 0 where a is. Most entries are, and then cost no division. */
INLINE real quotient_or_zero(real a, real d) {
    const mask given = but_not(every_lane(), equals(a, K(0)));
    return any(given) ? choose(given, a / d, K(0)) : K(0);
}

/* Takes from `a` the term d c cᵀ that empties row and column i, where c[i] = 1. Returns d. */
SHARED real eliminate(int n, real *a, int i, real *c) {
    const real d = a[i * n + i];
    NO_UNROLL for (int j = 0; j < n; j++) { c[j] = quotient_or_zero(a[i * n + j], d); }
    NO_UNROLL for (int j = 0; j < n; j++) {
        NO_UNROLL for (int k = 0; k < n; k++) {
            a[j * n + k] = j == i || k == i ? K(0) : a[j * n + k] - d * (c[j] * c[k]);
        }
    }
    return d;
}

INLINE void copy_reals(real *to, const real *from, int count) {
    NO_UNROLL for (int i = 0; i < count; i++) { to[i] = from[i]; }
}

/* Returns the lanes in which `a` is positive definite by more than rounding could account for.
 * There a = L D Lᵀ, so the inverse is Σ u uᵀ / d over the rows u of L⁻¹. */
SHARED mask invert_definite(int n, const real *a, real *inverse) {
    real rest[MAX_DEFINITE * MAX_DEFINITE];
    real columns[MAX_DEFINITE][MAX_DEFINITE];
    real rows[MAX_DEFINITE][MAX_DEFINITE];
    mask definite = every_lane();
    NO_UNROLL for (int i = 0; i < n * n; i++) {
        rest[i] = a[i];
        inverse[i] = K(0);
    }
    NO_UNROLL for (int i = 0; i < n; i++) {
        const real d = eliminate(n, rest, i, columns[i]);
        definite = both(both(definite, less(K(1e-14) * a[i * n + i], d)),
                        both(less(K(0), d), is_bounded(1 / d)));
        NO_UNROLL for (int j = 0; j <= i; j++) {
            rows[i][j] = K(i == j);
            NO_UNROLL for (int k = j; k < i; k++) { rows[i][j] -= columns[k][i] * rows[k][j]; }
        }
        NO_UNROLL for (int j = 0; j <= i; j++) {
            NO_UNROLL for (int k = 0; k <= j; k++) {
                inverse[j * n + k] += quotient_or_zero(rows[i][j] * rows[i][k], d);
                inverse[k * n + j] = inverse[j * n + k];
            }
        }
    }
    return definite;
}

/* The same, where `a` has nothing off its diagonal. */
INLINE mask invert_diagonal(int n, const real *a, real *inverse) {
    mask definite = every_lane();
    NO_UNROLL for (int i = 0; i < n * n; i++) { inverse[i] = K(0); }
    NO_UNROLL for (int i = 0; i < n * n; i += n + 1) {
        inverse[i] = 1 / a[i];
        definite = both(definite, both(less(K(0), inverse[i]), is_bounded(inverse[i])));
    }
    return definite;
}

/* Of a 3x3 matrix: whether no eigenvalue is below -slack times the trace. */
INLINE mask is_semidefinite(const real *a, double slack) {
    real rest[9];
    real column[3];
    mask holds = every_lane();
    copy_reals(rest, a, 9);
    UNROLL for (int i = 0; i < 9; i += 4) {
        rest[i] += K(slack) * absolute(a[0] + a[4] + a[8]) + K(1e-300);
    }
    NO_UNROLL for (int i = 0; i < 3; i++) {
        holds = both(holds, less(K(0), eliminate(3, rest, i, column)));
    }
    return holds;
}

#endif
