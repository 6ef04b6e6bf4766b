/* Runge-Kutta-Munthe-Kaas (Bou-Rabee and Marsden, 2009, definition 4.6): the tableau applied to
 *
 *     x' = B(x) ξ          μ' = ad*_ξ μ + f(g_k τ(x), μ)
 *
 * from x = 0, with B exact or truncated. */
#ifndef TUMBLE_KERNELS_METHODS_RKMK_H
#define TUMBLE_KERNELS_METHODS_RKMK_H

#include "groups/tangent.h"
#include "methods/stages.h"

typedef struct {
    screw rates[MAX_STAGES];  /* x' */
    screw pushes[MAX_STAGES]; /* μ' */
} rkmk_stages;

/* Works out stage i from the others, and returns the norm of its change. */
INLINE real rkmk_update(model m, state s, real h, solver solve, int i, rkmk_stages *stages) {
    const screw x = stage_sum(m, TABLEAU(m)->a[i], h, stages->rates);
    const screw mu = add_screws(m, s.mu, stage_sum(m, TABLEAU(m)->a[i], h, stages->pushes));
    const screw xi = velocity(m, mu);
    const screw rate = PLAN(m)->terms ? truncated_tangent(m, x, xi, PLAN(m)->terms)
                                      : tangent(m, chart_at(m, x), xi);
    screw push = coadjoint(m, xi, mu);
    if (PLAN(m)->force_count > 0) {
        push = add_screws(
            m, push, wrench(m, placed(m, s, retract(m, x), mu), stage_time(m, i, h), ALL_FORCES));
    }
    const real change = madd(h * h, momentum_norm(m, solve, sub_screws(m, push, stages->pushes[i])),
                             velocity_norm(m, solve, sub_screws(m, rate, stages->rates[i])));
    const int all = TABLEAU(m)->is_explicit;
    stages->rates[i] = all ? rate : choose_screw(m, solve.active, rate, stages->rates[i]);
    stages->pushes[i] = all ? push : choose_screw(m, solve.active, push, stages->pushes[i]);
    return change;
}

INLINE stepped rkmk_step(model m, state s, real h, mask live) {
    const screw xi = velocity(m, s.mu);
    rkmk_stages stages;
    EACH_STAGE(m, i) {
        stages.rates[i] = xi;
        stages.pushes[i] = zero_screw(m);
    }
    solver solve = start_solve(m, h, live);
    do {
        real change = K(0);
        real size = K(0);
        EACH_STAGE(m, i) {
            change += rkmk_update(m, s, h, solve, i, &stages);
            size += velocity_norm(m, solve, stages.rates[i]);
        }
        solve = judged(m, solve, change, size);
    } while (!TABLEAU(m)->is_explicit && unfinished(solve));

    const screw x = stage_sum(m, TABLEAU(m)->b, h, stages.rates);
    const screw mu = add_screws(m, s.mu, stage_sum(m, TABLEAU(m)->b, h, stages.pushes));
    s = retracted(m, s, x);
    s.mu = mu;
    /* An explicit tableau must be kept inside the chart: half a turn, or one radian for skew. */
    const mask too_far =
        spans_a_turn(xi.angular, PLAN(m)->retraction == RETRACTION_SKEW ? K(2 * PI) * h : h + h);
    return make_stepped(s, TABLEAU(m)->is_explicit ? too_far : either(too_far, solve.active));
}

#endif
