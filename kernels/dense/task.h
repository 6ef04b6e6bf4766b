/* What the dense methods need beside BLAS and LAPACK: tasks on stacks of n x n matrices, one
 * matrix a member, each by columns. Shared with the host. */
#ifndef TUMBLE_KERNELS_DENSE_TASK_H
#define TUMBLE_KERNELS_DENSE_TASK_H

#include "batch.h"

/* How one member stands. Its level is 0 once it has failed, 1 while it runs, and one more inside
 * each solve that it has not finished. */
struct lane {
    double change, size, last_change[2]; /* squared norms; the last of each depth of solve */
    long long step;
    int status; /* enum member_status */
    int level;
};

/* The first three act on the members of the task's level or deeper, and the others on those of
 * that very level. */
enum task_kind {
    TASK_BLEND, /* out = alpha a ∘ weights + beta b + gamma I; `variant` takes bᵀ, and no weights */
    TASK_CLEAR, /* out = gamma I, but for the members of a lower level instead */
    TASK_SPECTRAL, /* column j of out = that of a × (cos θ - 1), or × sin θ / θ for `variant`; θ² =
                      b[j] */
    TASK_GAUGE, /* adds alpha ‖(a - b) ∘ weights‖² to the change, beta ‖a ∘ weights‖² + gamma to the
                   size */
    TASK_ENTER,   /* they begin a solve */
    TASK_JUDGE,   /* those whose change is negligible end it; *unfinished is set if some go on */
    TASK_ABANDON, /* they have not converged */
    TASK_SCREEN,  /* those with an infinity or a NaN in a or b are not finite */
    TASK_COUNT    /* they have taken a step */
};

/* Stacks that are not needed are NULL. */
struct task {
    double *out;
    const double *a, *weights, *b;
    struct lane *lanes;
    int *unfinished;
    double alpha, beta, gamma;
    int kind, level, variant, n, count;
};

/* The first three kinds have a piece of work for each column, and the others one for each member.
 */
#define TASK_PIECES(task) ((task)->count * ((task)->kind <= TASK_SPECTRAL ? (task)->n : 1))

#endif
