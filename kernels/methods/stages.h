/* Sums over the stages of the plan's tableau. */
#ifndef TUMBLE_KERNELS_METHODS_STAGES_H
#define TUMBLE_KERNELS_METHODS_STAGES_H

#include "methods/solver.h"

#define TABLEAU(m) (&PLAN(m)->tableau)
#define EACH_STAGE(m, i) UNROLL for (int i = 0; i < TABLEAU(m)->stages; i++)

/* h Σ weights[j] rates[j]. Stages of zero weight are not read. */
INLINE screw stage_sum(model m, const double *weights, real h, const screw *rates) {
    screw sum = zero_screw(m);
    int first = 1;
    EACH_STAGE(m, j) {
        if (weights[j] != 0) {
            const real k = K(weights[j]) * h;
            sum = first ? scale_screw(m, k, rates[j]) : add_scaled_screw(m, sum, k, rates[j]);
            first = 0;
        }
    }
    return sum;
}

/* The time of stage i, since the step began. */
INLINE real stage_time(model m, int i, real h) { return K(TABLEAU(m)->c[i]) * h; }

#endif
