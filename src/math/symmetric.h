/* Small symmetric matrices, n x n by rows. LAPACK's bits vary with the processor; these do not. */
#ifndef TUMBLE_MATH_SYMMETRIC_H
#define TUMBLE_MATH_SYMMETRIC_H

#include <stdbool.h>

enum { MAX_SYMMETRIC = 6 };

/* Takes from `a` the term d c cᵀ that empties row and column i, where c[i] = 1. Returns d. */
double eliminate(int n, double *a, int i, double *c);

/* Inverts a matrix if it is positive definite by more than rounding could account for. */
bool invert_definite(int n, const double *a, double *inverse);

/* Whether no eigenvalue is below -slack times the trace. */
bool is_semidefinite(int n, const double *a, double slack);

#endif
