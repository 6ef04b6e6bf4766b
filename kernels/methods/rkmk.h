/* Runge-Kutta-Munthe-Kaas (Bou-Rabee and Marsden, 2009, definition 4.6): the tableau applied to
 *
 *     x' = B(x) ξ          μ' = ad*_ξ μ + f(g_k τ(x), μ)
 *
 * from x = 0, with B exact or truncated. */
#ifndef TUMBLE_KERNELS_METHODS_RKMK_H
#define TUMBLE_KERNELS_METHODS_RKMK_H

#include "groups/tangent.h"
#include "methods/stiff.h"

typedef struct {
    screw rates[MAX_STAGES];  /* x' */
    screw pushes[MAX_STAGES]; /* μ' */
} rkmk_stages;

typedef struct {
    screw rate, push;
} rkmk_slope;

INLINE rkmk_slope rkmk_evaluate(model m, state s, screw x, screw mu, real elapsed) {
    const screw xi = velocity(m, mu);
    rkmk_slope at = {PLAN(m)->terms ? truncated_tangent(m, x, xi, PLAN(m)->terms)
                                    : tangent(m, chart_at(m, x), xi),
                     coadjoint(m, xi, mu)};
    if (PLAN(m)->force_count > 0) {
        at.push =
            add_screws(m, at.push, wrench(m, placed(m, s, retract(m, x), mu), elapsed, ALL_FORCES));
    }
    return at;
}

/* The state at the point x of the chart, where the momentum has gained so much. */
INLINE state rkmk_state(model m, state s, screw x, screw gained) {
    const screw mu = add_screws(m, s.mu, gained);
    s = retracted(m, s, x);
    s.mu = mu;
    return s;
}

INLINE state rkmk_end(model m, state s, real h, const rkmk_stages *stages) {
    return rkmk_state(m, s, stage_sum(m, TABLEAU(m)->b, h, stages->rates),
                      stage_sum(m, TABLEAU(m)->b, h, stages->pushes));
}

/* Works out stage i from the others, and returns the norm of its change. */
INLINE real rkmk_update(model m, state s, real h, solver solve, int i, rkmk_stages *stages) {
    const screw x = stage_sum(m, TABLEAU(m)->a[i], h, stages->rates);
    const screw mu = add_screws(m, s.mu, stage_sum(m, TABLEAU(m)->a[i], h, stages->pushes));
    const rkmk_slope at = rkmk_evaluate(m, s, x, mu, stage_time(m, i, h));
    const screw rate = at.rate;
    const screw push = at.push;
    const real change = madd(h * h, momentum_norm(m, solve, sub_screws(m, push, stages->pushes[i])),
                             velocity_norm(m, solve, sub_screws(m, rate, stages->rates[i])));
    const int all = TABLEAU(m)->is_explicit;
    stages->rates[i] = all ? rate : choose_screw(m, solve.active, rate, stages->rates[i]);
    stages->pushes[i] = all ? push : choose_screw(m, solve.active, push, stages->pushes[i]);
    return change;
}

/* Where the drag is stiff, the unknowns are the stages' momenta. Returns the lanes that fail. */
INLINE mask rkmk_by_newton(model m, state s, real h, mask live, rkmk_stages *kept) {
    drag_system system;
    screw momenta[DRAG_STAGES];
    rkmk_stages stages;
    solver solve = start_solve(m, h, live);
    start_newton(m, solve, &system, s, K(0), h, steady_push(m, s), momenta);
    EACH_STAGE(m, i) {
        stages.rates[i] = velocity(m, momenta[i]);
    }
    NO_UNROLL while (unfinished(solve)) {
        screw next[DRAG_STAGES];
        real change = K(0);
        real size = K(0);
        EACH_STAGE(m, i) {
            const screw x = stage_sum(m, TABLEAU(m)->a[i], h, stages.rates);
            const rkmk_slope at = rkmk_evaluate(m, s, x, momenta[i], stage_time(m, i, h));
            change += velocity_norm(m, solve, sub_screws(m, at.rate, stages.rates[i]));
            size += velocity_norm(m, solve, at.rate);
            stages.rates[i] = at.rate;
            stages.pushes[i] = at.push;
            kept->rates[i] = choose_screw(m, solve.active, at.rate, kept->rates[i]);
            kept->pushes[i] = choose_screw(m, solve.active, at.push, kept->pushes[i]);
        }
        EACH_STAGE(m, i) {
            next[i] = add_screws(m, s.mu, stage_sum(m, TABLEAU(m)->a[i], h, stages.pushes));
        }
        newton_correction(m, &system, solve, momenta, momenta, next);
        EACH_STAGE(m, i) {
            change += momentum_norm(m, solve, sub_screws(m, next[i], momenta[i]));
            momenta[i] = next[i];
        }
        solve = judged(m, solve, change, size);
    }
    return unsolved(solve);
}

INLINE mask rkmk_by_sweeps(model m, state s, real h, mask live, rkmk_stages *stages) {
    solver solve = start_solve(m, h, live);
    do {
        real change = K(0);
        real size = K(0);
        EACH_STAGE(m, i) {
            change += rkmk_update(m, s, h, solve, i, stages);
            size += velocity_norm(m, solve, stages->rates[i]);
        }
        solve = judged(m, solve, change, size);
    } while (!TABLEAU(m)->is_explicit && unfinished(solve));
    return TABLEAU(m)->is_explicit ? no_lanes() : unsolved(solve);
}

INLINE stepped rkmk_step(model m, state s, real h, mask live) {
    const screw xi = velocity(m, s.mu);
    rkmk_stages stages;
    EACH_STAGE(m, i) {
        stages.rates[i] = xi;
        stages.pushes[i] = zero_screw(m);
    }
    const mask failed = IS_STIFF(m) ? rkmk_by_newton(m, s, h, live, &stages)
                                    : rkmk_by_sweeps(m, s, h, live, &stages);
    /* An explicit tableau must be kept inside the chart: half a turn, or one radian for skew. */
    const mask too_far =
        spans_a_turn(xi.angular, PLAN(m)->retraction == RETRACTION_SKEW ? K(2 * PI) * h : h + h);
    return make_stepped(rkmk_end(m, s, h, &stages), either(too_far, failed));
}

#endif
