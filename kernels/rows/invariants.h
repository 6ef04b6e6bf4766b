/* The quantities that a study may conserve. Shared with the host. */
#ifndef TUMBLE_KERNELS_ROWS_INVARIANTS_H
#define TUMBLE_KERNELS_ROWS_INVARIANTS_H

enum invariant {
    INVARIANT_ENERGY,
    INVARIANT_NORM,
    INVARIANT_LL,
    INVARIANT_PP,
    INVARIANT_LP,
    INVARIANT_ANGULAR,
    INVARIANT_LINEAR,
    INVARIANT_AXIAL,
    INVARIANT_TRANSVERSE,
    INVARIANT_ORTHOGONALITY,
    INVARIANT_JACOBI,
    INVARIANT_USER /* the first of the user's own */
};

enum { MAX_USER_INVARIANTS = 8, INVARIANTS = INVARIANT_USER + MAX_USER_INVARIANTS };

/* What a member's drift is measured from, and the sizes that it is judged by. */
enum baseline_row {
    BASELINE_AXIS = 0, /* the direction that all its forces share, or zero */
    BASELINE_INERTIA = 3,
    BASELINE_MASS,
    BASELINE_RADIUS_SQUARED,
    BASELINE_WORK, /* from here on, of its first state */
    BASELINE_ENERGY,
    BASELINE_KINETIC,
    BASELINE_LL,
    BASELINE_PP,
    BASELINE_LP,
    BASELINE_LEVER,
    BASELINE_LINEAR,
    BASELINE_ANGULAR = BASELINE_LINEAR + 3,
    BASELINE_USER = BASELINE_ANGULAR + 3, /* the results of PROGRAM_INVARIANTS */
    BASELINE_ROWS = BASELINE_USER + 2 * MAX_USER_INVARIANTS
};

enum { DRIFT_SPANS = 100 };

/* For each equal span of the run: 0 if nothing was measured, or else 1 + the bits of the square of
 * the worst relative change. Those are in the order of the numbers. */
struct drift_marks {
    unsigned long long worst[DRIFT_SPANS][INVARIANTS];
};

#endif
