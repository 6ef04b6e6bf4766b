/* Störmer-Verlet on SO(n) (Bou-Rabee and Marsden, 2009, 4.21-4.28). It solves for the momentum M of
 * mid-step, with X = h W(M), and turns by τ(X):
 *
 *     cayley   L = (I + X/2) M (I - X/2)                      τ = (I - X/2)⁻¹ (I + X/2)
 *     exp      L = M + [X, M]/2 + [X, [X, M]]/12 - ...        τ = cos S + X sin S / S,  S² = XᵀX
 *     skew     L = M + the skew part of (τ - I) M             τ = X + (I + X²)^(1/2)
 */
#include "dense/stepper.h"

#include "target/scalar.h"

#include "groups/retraction.h"

enum { MOMENTUM = 1, NEXT, MOVE, FIRST, SECOND, THIRD };

static void cayley_sweep(const struct stepper *s) {
    BLEND(s, scratch(s, FIRST), .alpha = 0.25, .a = scratch(s, MOVE), .gamma = -1);
    multiply(s, scratch(s, SECOND), 1, scratch(s, MOVE), scratch(s, MOMENTUM), NN, 0);
    multiply(s, scratch(s, THIRD), 1, scratch(s, SECOND), scratch(s, FIRST), NN, 0);
    add_skew(s, scratch(s, NEXT), s->stacks[STACK_L], 1, scratch(s, THIRD));
}

/* FIRST becomes the bracket of X with a stack. */
static void next_bracket(const struct stepper *s, const double *of) {
    multiply(s, scratch(s, SECOND), 1, scratch(s, MOVE), of, NN, 0);
    BLEND(s, scratch(s, FIRST), .alpha = 1, .a = scratch(s, SECOND), .beta = -1,
          .b = scratch(s, SECOND), .variant = 1);
}

/* Each member sums the series until its own terms are negligible. */
static void exp_sweep(struct stepper *s) {
    double *next = scratch(s, NEXT);
    double *term = scratch(s, FIRST);
    int left = COUNT(gamma_series);
    next_bracket(s, scratch(s, MOMENTUM));
    BLEND(s, next, .alpha = -0.5, .a = term, .beta = 1, .b = s->stacks[STACK_L]);
    begin_solve(s);
    do {
        const int k = COUNT(gamma_series) - left;
        const double factor = k % 2 ? gamma_series[k] : -gamma_series[k];
        next_bracket(s, term);
        BLEND(s, next, .alpha = factor, .a = term, .beta = 1, .b = next);
        GAUGE(s, .a = term, .alpha = factor * factor);
        GAUGE(s, .a = next, .beta = 1);
        next_bracket(s, term);
    } while (solve_goes_on(s, &left));
}

/* g follows in the same iteration: g = X - gᵀg/2. */
static void skew_sweep(const struct stepper *s, double *g) {
    multiply(s, scratch(s, FIRST), 1, g, g, TN, 0);
    BLEND(s, scratch(s, SECOND), .alpha = -0.5, .a = scratch(s, FIRST), .beta = 1,
          .b = scratch(s, MOVE));
    GAUGE(s, .a = scratch(s, SECOND), .b = g, .alpha = 1);
    BLEND(s, g, .alpha = 1, .a = scratch(s, SECOND));
    multiply(s, scratch(s, FIRST), 1, g, scratch(s, MOMENTUM), NN, 0);
    add_skew(s, scratch(s, NEXT), s->stacks[STACK_L], -1, scratch(s, FIRST));
}

/* A failed member may hold anything, and LAPACK must not see that. */
static void clear_failed(const struct stepper *s, double *stack) {
    run_task(s, (struct task){.kind = TASK_CLEAR, .out = stack, .gamma = 1});
}

static void cayley_map(const struct stepper *s, double *g) {
    BLEND(s, scratch(s, FIRST), .alpha = -0.5, .a = scratch(s, MOVE), .gamma = 1);
    BLEND(s, g, .alpha = 1, .a = scratch(s, MOVE));
    clear_failed(s, scratch(s, FIRST));
    clear_failed(s, g);
    s->dense->ops->solve(s->dense, scratch(s, FIRST), g, s->n, s->count);
}

static void exp_map(const struct stepper *s, double *g) {
    double *vectors = scratch(s, FIRST);
    double *squares = scratch(s, NEXT);
    multiply(s, vectors, 1, scratch(s, MOVE), scratch(s, MOVE), TN, 0);
    clear_failed(s, vectors);
    s->dense->ops->eigen(s->dense, vectors, squares, s->n, s->count);
    run_task(s, (struct task){
                    .kind = TASK_SPECTRAL, .out = scratch(s, SECOND), .a = vectors, .b = squares});
    run_task(s, (struct task){.kind = TASK_SPECTRAL,
                              .out = scratch(s, THIRD),
                              .a = vectors,
                              .b = squares,
                              .variant = 1});
    multiply(s, scratch(s, SECOND), 1, scratch(s, MOVE), scratch(s, THIRD), NN, 1);
    multiply(s, g, 1, scratch(s, SECOND), vectors, NT, 0);
}

void verlet_turn(struct stepper *s, double h, double *g) {
    const double *inverse = s->stacks[STACK_INVERSE];
    const int retraction = s->plan->retraction;
    int rounds = DENSE_ROUNDS;
    BLEND(s, scratch(s, MOMENTUM), .alpha = 1, .a = s->stacks[STACK_L]);
    BLEND(s, scratch(s, MOVE), .alpha = h, .a = s->stacks[STACK_L], .weights = inverse);
    BLEND(s, g, .alpha = 1, .a = scratch(s, MOVE));
    begin_solve(s);
    do {
        if (retraction == RETRACTION_EXP) {
            exp_sweep(s);
        } else if (retraction == RETRACTION_SKEW) {
            skew_sweep(s, g);
        } else {
            cayley_sweep(s);
        }
        GAUGE(s, .a = scratch(s, NEXT), .b = scratch(s, MOMENTUM), .weights = inverse,
              .alpha = h * h, .beta = h * h);
        BLEND(s, scratch(s, MOMENTUM), .alpha = 1, .a = scratch(s, NEXT));
        BLEND(s, scratch(s, MOVE), .alpha = h, .a = scratch(s, NEXT), .weights = inverse);
    } while (solve_goes_on(s, &rounds));
    if (retraction != RETRACTION_SKEW) {
        (retraction == RETRACTION_EXP ? exp_map : cayley_map)(s, g);
    }
}
