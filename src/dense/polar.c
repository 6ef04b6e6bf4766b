/* The variational polar decomposition method in its reduced form (Shen, Tran and Leok, 2022,
 * equation 25). These are the equations of kernels/methods/polar.h with no force, where vee is the
 * skew part and K(P) σ that of P σ. The stages are nodes, and so is the end of the step. */
#include "dense/stepper.h"

enum { FIRST = 1, SECOND, THIRD, NODES };
enum part { U, P, MULTIPLIER, PULL, W, RATE, PARTS };

static double *of(const struct stepper *s, int node, enum part part) {
    return scratch(s, NODES + PARTS * node + (int)part);
}

/* U moves towards the polar factor of I + h Σ weights U_j W_j, and back onto the group. */
static void turn_node(const struct stepper *s, double h, int node, const double *weights) {
    double *u = of(s, node, U);
    double *sum = scratch(s, FIRST);
    for (int j = 0; j < s->plan->tableau.stages; j++) {
        BLEND(s, sum, .alpha = h * weights[j], .a = of(s, j, RATE), .beta = j > 0,
              .b = j ? sum : NULL, .gamma = j == 0);
    }
    multiply(s, of(s, node, P), 1, u, sum, TN, 0);
    multiply(s, scratch(s, SECOND), 1, u, u, TN, 0);
    BLEND(s, scratch(s, SECOND), .alpha = -0.5, .a = scratch(s, SECOND), .gamma = 0.5);
    add_skew(s, sum, NULL, 1, of(s, node, P));
    /* The turn takes the skew part out of P. */
    BLEND(s, of(s, node, P), .alpha = 1, .a = of(s, node, P), .beta = -1, .b = sum);
    BLEND(s, sum, .alpha = 1, .a = sum, .beta = 1, .b = scratch(s, SECOND));
    GAUGE(s, .a = sum, .alpha = 1, .gamma = s->n);
    multiply(s, scratch(s, SECOND), 1, u, sum, NN, 0);
    BLEND(s, u, .alpha = 1, .a = u, .beta = 1, .b = scratch(s, SECOND));
}

/* Moves a multiplier towards the σ for which P σ and `wanted` have one skew part. */
static void relax(const struct stepper *s, int node, double *wanted) {
    double *multiplier = of(s, node, MULTIPLIER);
    multiply(s, wanted, -1, of(s, node, P), multiplier, NN, 1);
    add_skew(s, scratch(s, THIRD), NULL, 1, wanted);
    BLEND(s, multiplier, .alpha = 1, .a = multiplier, .beta = 1, .b = scratch(s, THIRD));
}

static void update_stage(const struct stepper *s, double h, int j) {
    const struct tableau *tableau = &s->plan->tableau;
    double *sum = scratch(s, FIRST);
    double *y = scratch(s, SECOND);
    for (int i = 0; i < tableau->stages; i++) {
        BLEND(s, sum, .alpha = tableau->a[i][j] / tableau->b[j], .a = of(s, i, PULL), .beta = 1,
              .b = i ? sum : of(s, tableau->stages, PULL));
    }
    multiply(s, y, 1, of(s, j, U), sum, TN, 0);
    add_skew(s, sum, NULL, 1, y);
    BLEND(s, sum, .alpha = 1, .a = sum, .weights = s->stacks[STACK_INVERSE]);
    GAUGE(s, .a = sum, .b = of(s, j, W), .alpha = h * h, .beta = h * h);
    BLEND(s, of(s, j, W), .alpha = 1, .a = sum);
    multiply(s, sum, -h * tableau->b[j], y, of(s, j, W), NN, 0);
    relax(s, j, sum);
}

void polar_turn(struct stepper *s, double h, double *g) {
    const struct tableau *tableau = &s->plan->tableau;
    const int end = tableau->stages;
    const double *l = s->stacks[STACK_L];
    int rounds = DENSE_ROUNDS;
    for (int node = 0; node <= end; node++) {
        BLEND(s, of(s, node, U), .a = l, .gamma = 1);
        BLEND(s, of(s, node, MULTIPLIER), .alpha = node == end, .a = l);
        BLEND(s, of(s, node, W), .alpha = 1, .a = l, .weights = s->stacks[STACK_INVERSE]);
    }
    begin_solve(s);
    do {
        for (int j = 0; j < end; j++) {
            multiply(s, of(s, j, RATE), 1, of(s, j, U), of(s, j, W), NN, 0);
        }
        for (int node = 0; node <= end; node++) {
            turn_node(s, h, node, node < end ? tableau->a[node] : tableau->b);
        }
        multiply(s, scratch(s, SECOND), 1, l, of(s, end, U), NN, 0);
        multiply(s, scratch(s, FIRST), 1, of(s, end, U), scratch(s, SECOND), TN, 0);
        relax(s, end, scratch(s, FIRST));
        for (int node = 0; node <= end; node++) {
            multiply(s, of(s, node, PULL), 1, of(s, node, U), of(s, node, MULTIPLIER), NN, 0);
        }
        for (int j = 0; j < end; j++) {
            update_stage(s, h, j);
        }
    } while (solve_goes_on(s, &rounds));

    /* U has the rounding of numbers near 1. Its symmetric part follows better from g = X - gᵀg/2.
     */
    BLEND(s, g, .alpha = 1, .a = of(s, end, U), .gamma = -1);
    add_skew(s, scratch(s, FIRST), NULL, 1, g);
    multiply(s, scratch(s, SECOND), 1, g, g, TN, 0);
    BLEND(s, g, .alpha = -0.5, .a = scratch(s, SECOND), .beta = 1, .b = scratch(s, FIRST));
}
