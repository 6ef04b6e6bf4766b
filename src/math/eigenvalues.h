/* The eigenvalues of a small real matrix. LAPACK's would differ in their bits between processors.
 */
#ifndef TUMBLE_MATH_EIGENVALUES_H
#define TUMBLE_MATH_EIGENVALUES_H

#include <stdbool.h>

struct eigenvalue {
    double re, im;
};

/* `a` is n x n by rows, and is overwritten. Returns whether the iteration converged. */
bool find_eigenvalues(int n, double *a, struct eigenvalue *values);

#endif
