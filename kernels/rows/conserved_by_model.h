/* The values of the invariants (conserved.h), for whichever model the plan has. */
#ifndef TUMBLE_KERNELS_ROWS_CONSERVED_BY_MODEL_H
#define TUMBLE_KERNELS_ROWS_CONSERVED_BY_MODEL_H

#include "rows/conserved.h"

#ifdef KERNEL_PLAN

INLINE struct conserved conserved_of(const struct plan *plan, const real *columns, vec3 rotor) {
    return conserved_of_rigid(plan->vehicle, columns, rotor);
}

#else

/* A body-n has no compiled kernel. Its matrices are seen through three fixed unit vectors u in no
 * special direction, which takes n² operations a row and not n³. This gives Rᵀ u. */
INLINE void turned_test_vector(int n, const real *r, int which, real *turned) {
    real u[MAX_DIMENSION];
    real norm = 0;
    for (int i = 0; i < n; i++) {
        const real turns = (i + 1) * (K(0.618034) + K(0.1379) * which);
        u[i] = turns - rounded_down(turns) - K(0.47);
        norm += u[i] * u[i];
        turned[i] = 0;
    }
    for (int i = 0; i < n; i++) {
        const real unit = u[i] / root(norm);
        for (int j = 0; j < n; j++) {
            turned[j] += r[i * n + j] * unit;
        }
    }
}

INLINE struct conserved conserved_of_body_n(int n, const real *columns) {
    real u[3][MAX_DIMENSION];
    real angular[3] = {0};
    struct conserved now = {0};
    for (int k = 0; k < 3; k++) {
        real norm = 0;
        turned_test_vector(n, columns, k, u[k]);
        for (int i = 0; i < n; i++) {
            norm += u[k][i] * u[k][i];
        }
        now.off_group = most_of(now.off_group, absolute(norm - 1));
    }
    const real *l = columns + n * n;
    for (int i = 0; i < n; i++) {
        for (int j = i + 1; j < n; j++, l++) {
            now.ll += *l * *l;
            for (int k = 0; k < 3; k++) {
                angular[k] += *l * (u[k][i] * u[(k + 1) % 3][j] - u[k][j] * u[(k + 1) % 3][i]);
            }
        }
    }
    now.energy = *l;
    now.lever = now.ll;
    now.angular = vector_at(angular);
    return now;
}

INLINE struct conserved conserved_of(const struct plan *plan, const real *columns, vec3 rotor) {
    return plan->dimension ? conserved_of_body_n(plan->dimension, columns)
                           : conserved_of_rigid(plan->vehicle, columns, rotor);
}

#endif

#endif
