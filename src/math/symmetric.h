/* Symmetric matrices, n x n, and but for the last function no larger than MAX_SYMMETRIC. LAPACK's
 * bits vary with the processor; these do not. */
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

/* Jacobi's method, for any n. Reads a[i + j n] for i >= j, and destroys a. Vector k is at
 * vectors + k n, and the values ascend. */
void symmetric_eigen(int n, double *a, double *vectors, double *values);

#endif
