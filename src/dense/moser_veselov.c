/* Moser and Veselov's h L = F D - D Fᵀ (Marsden, Pekarsky and Shkoller, 1999, 5.6). F is
 * orthogonal, so the symmetric part of g = F - I is -gᵀg/2, and the equation is the fixed point
 *
 *     g_ij = h W_ij - (gᵀg)_ij d_i / (d_i + d_j).
 */
#include "dense/stepper.h"

static void sweep(const struct stepper *s, double *to, const double *from, const double *first) {
    multiply(s, scratch(s, 3), 1, from, from, TN, 0);
    BLEND(s, to, .alpha = -1, .a = scratch(s, 3), .weights = s->stacks[STACK_SHARE], .beta = 1,
          .b = first);
}

void moser_veselov_turn(struct stepper *s, double h, double *g) {
    double *first = scratch(s, 1);
    double *other = scratch(s, 2);
    int rounds = DENSE_ROUNDS;
    BLEND(s, first, .alpha = h, .a = s->stacks[STACK_L], .weights = s->stacks[STACK_INVERSE]);
    sweep(s, other, first, first);
    sweep(s, g, other, first);
    begin_solve(s);
    do {
        sweep(s, other, g, first);
        sweep(s, g, other, first);
        GAUGE(s, .a = g, .b = other, .alpha = 1, .beta = 1);
    } while (solve_goes_on(s, &rounds));
}
