#include "math/symmetric.h"

#include <math.h>
#include <string.h>

double eliminate(int n, double *a, int i, double *c) {
    const double d = a[i * n + i];
    for (int j = 0; j < n; j++) {
        c[j] = a[i * n + j] / d;
    }
    for (int j = 0; j < n; j++) {
        for (int k = 0; k < n; k++) {
            a[j * n + k] = j == i || k == i ? 0 : a[j * n + k] - d * (c[j] * c[k]);
        }
    }
    return d;
}

/* a = L D Lᵀ, so the inverse is Σ u uᵀ / d over the rows u of L⁻¹. */
bool invert_definite(int n, const double *a, double *inverse) {
    double rest[MAX_SYMMETRIC * MAX_SYMMETRIC];
    double columns[MAX_SYMMETRIC][MAX_SYMMETRIC];
    double rows[MAX_SYMMETRIC][MAX_SYMMETRIC];
    memcpy(rest, a, sizeof *a * (size_t)(n * n));
    memset(inverse, 0, sizeof *a * (size_t)(n * n));
    for (int i = 0; i < n; i++) {
        const double d = eliminate(n, rest, i, columns[i]);
        if (!(d > 1e-14 * a[i * n + i] && d > 0 && isfinite(1 / d))) {
            return false;
        }
        for (int j = 0; j < n; j++) {
            rows[i][j] = i == j;
            for (int k = 0; k < i; k++) {
                rows[i][j] -= columns[k][i] * rows[k][j];
            }
        }
        for (int j = 0; j < n; j++) {
            for (int k = 0; k < n; k++) {
                inverse[j * n + k] += rows[i][j] * rows[i][k] / d;
            }
        }
    }
    return true;
}

bool is_semidefinite(int n, const double *a, double slack) {
    double rest[MAX_SYMMETRIC * MAX_SYMMETRIC];
    double column[MAX_SYMMETRIC];
    double trace = 0;
    memcpy(rest, a, sizeof *a * (size_t)(n * n));
    for (int i = 0; i < n; i++) {
        trace += a[i * n + i];
    }
    for (int i = 0; i < n; i++) {
        rest[i * n + i] += slack * fabs(trace) + 1e-300;
    }
    for (int i = 0; i < n; i++) {
        if (!(eliminate(n, rest, i, column) > 0)) {
            return false;
        }
    }
    return true;
}
