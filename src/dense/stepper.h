/* The methods of body-n, written once over the table of dense.h. A stepper works on some members'
 * stacks. Only tasks write to what must last, since they alone pass over a member that is done. */
#ifndef TUMBLE_DENSE_STEPPER_H
#define TUMBLE_DENSE_STEPPER_H

#include "dense/dense.h"
#include "plan.h"

/* The stacks of the members: their attitude and momentum, the same after a step and after two
 * half steps, and the weights 1/(d_i + d_j) and d_i/(d_i + d_j) of their second moments. */
enum stack {
    STACK_R,
    STACK_L,
    STACK_NEXT_R,
    STACK_NEXT_L,
    STACK_HALVES_R,
    STACK_HALVES_L,
    STACK_INVERSE,
    STACK_SHARE,
    STACKS
};

struct stepper {
    struct dense *dense;
    const struct plan *plan;
    int n, count;
    int level; /* of the members that its tasks act on */
    struct lane *lanes;
    int *unfinished;
    double *stacks[STACKS];
    double *scratch; /* scratch_stacks() of them */
};

int scratch_stacks(const struct plan *plan);

/* Fills the stacks of the next state, for the members that do not fail. `k` counts the steps. */
void dense_step(struct stepper *s, double h, long long k);
/* Makes that their state. */
void dense_commit(struct stepper *s);

/* Fills the stacks of the next state and of the halves, which leaves their own state alone. */
void dense_try_step(struct stepper *s, double h);

/* ---- The words that the methods are written in ---- */

static inline double *scratch(const struct stepper *s, int index) {
    return s->scratch + (ptrdiff_t)index * s->count * s->n * s->n;
}

static inline void run_task(const struct stepper *s, struct task task) {
    task.lanes = s->lanes;
    task.unfinished = s->unfinished;
    task.level = s->level;
    task.n = s->n;
    task.count = s->count;
    s->dense->ops->task(s->dense, &task);
}

/* out = alpha a ∘ weights + beta b + gamma I, with the fields of struct task. */
#define BLEND(s, to, ...) run_task(s, (struct task){.kind = TASK_BLEND, .out = (to), __VA_ARGS__})
#define GAUGE(s, ...) run_task(s, (struct task){.kind = TASK_GAUGE, __VA_ARGS__})

enum transposes { NN = 0, TN = 1, NT = 2 };

/* c = alpha op(a) op(b) + beta c */
static inline void multiply(const struct stepper *s, double *c, double alpha, const double *a,
                            const double *b, enum transposes which, double beta) {
    s->dense->ops->product(s->dense, &(struct product){c, a, b, alpha, beta, which == TN,
                                                       which == NT, s->n, s->n, s->n, s->count});
}

/* out = base + k × the skew part of a. The base may be out, or NULL for zero. */
static inline void add_skew(const struct stepper *s, double *out, const double *base, double k,
                            const double *a) {
    BLEND(s, out, .alpha = k / 2, .a = a, .beta = base != NULL, .b = base);
    BLEND(s, out, .alpha = 1, .a = out, .beta = -k / 2, .b = a, .variant = 1);
}

/* A solve: begin_solve(s); do { a sweep, and its gauges } while (solve_goes_on(s, &rounds)); */
void begin_solve(struct stepper *s);
/* Members that are not done when the rounds run out have not converged. */
bool solve_goes_on(struct stepper *s, int *rounds_left);
enum { DENSE_ROUNDS = 200 };

/* Each method gives g = F - I, where the step takes R to R F and L to Fᵀ L F. They may use every
 * scratch stack but the first, which is g. */
void moser_veselov_turn(struct stepper *s, double h, double *g);
void verlet_turn(struct stepper *s, double h, double *g);
void polar_turn(struct stepper *s, double h, double *g);

#endif
