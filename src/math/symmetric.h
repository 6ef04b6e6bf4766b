/* Eigenvectors of symmetric matrices. LAPACK's bits vary with the processor; these do not. */
#ifndef TUMBLE_MATH_SYMMETRIC_H
#define TUMBLE_MATH_SYMMETRIC_H

/* Jacobi's method, for any n. Reads a[i + j n] for i >= j, and destroys a. Vector k is at
 * vectors + k n, and the values ascend. */
void symmetric_eigen(int n, double *a, double *vectors, double *values);

#endif
