/* The invariants of a body-n. Its matrices are seen through a few fixed vectors in no special
 * direction, which takes n² operations a row and not n³. */
#include <math.h>

#include "statistics/drift.h"

static double test_vector(int which, int i) {
    return fmod((i + 1) * (0.618034 + 0.1379 * which), 1) - 0.47;
}

/* Rᵀ u, for a test vector u of unit length. */
static void turned_test_vector(int n, const double *r, int which, double *turned) {
    double norm = 0;
    for (int i = 0; i < n; i++) {
        norm += test_vector(which, i) * test_vector(which, i);
        turned[i] = 0;
    }
    for (int i = 0; i < n; i++) {
        const double u = test_vector(which, i) / sqrt(norm);
        for (int j = 0; j < n; j++) {
            turned[j] += r[i * n + j] * u;
        }
    }
}

/* Returns how far the test vectors' lengths are from 1. */
double measure_body_n(const tumble_study *study, const double *columns, struct baseline *baseline) {
    const int n = study->plan.dimension;
    double u[3][MAX_DIMENSION];
    double skewness = 0;
    *baseline =
        (struct baseline){.conserved = 1 << INVARIANT_ENERGY | 1 << INVARIANT_LL |
                                       1 << INVARIANT_ANGULAR | 1 << INVARIANT_ORTHOGONALITY,
                          .energy = columns[study->model_columns - 1]};
    for (int k = 0; k < 3; k++) {
        double norm = 0;
        turned_test_vector(n, columns, k, u[k]);
        for (int i = 0; i < n; i++) {
            norm += u[k][i] * u[k][i];
        }
        skewness = fmax(skewness, fabs(norm - 1));
    }
    const double *l = columns + n * n;
    for (int i = 0; i < n; i++) {
        for (int j = i + 1; j < n; j++, l++) {
            baseline->ll += *l * *l;
            for (int k = 0; k < 3; k++) {
                baseline->angular[k] +=
                    *l * (u[k][i] * u[(k + 1) % 3][j] - u[k][j] * u[(k + 1) % 3][i]);
            }
        }
    }
    baseline->lever = baseline->ll;
    return skewness;
}
