/* Runge-Kutta-Munthe-Kaas (Bou-Rabee and Marsden, 2009, definition 4.6): the tableau applied to
 *
 *     x' = B(x) ξ          μ' = ad*_ξ μ + f(g_k τ(x), μ)
 *
 * from x = 0, with B exact or truncated, and to the user's states. */
#ifndef TUMBLE_KERNELS_METHODS_RKMK_H
#define TUMBLE_KERNELS_METHODS_RKMK_H

#include "groups/tangent.h"
#include "methods/stiff.h"
#include "methods/user_stages.h"

typedef struct {
    screw rates[MAX_STAGES];  /* x' */
    screw pushes[MAX_STAGES]; /* μ' */
    user_states users[MAX_STAGES];
} rkmk_stages;

/* Those of one stage; or, summed over stages, the move in the chart and what the rest has gained.
 */
typedef struct {
    screw rate, push;
    user_states user;
} rkmk_slope;

INLINE rkmk_slope slope_of_stage(const rkmk_stages *stages, int i) {
    const rkmk_slope slope = {stages->rates[i], stages->pushes[i], stages->users[i]};
    return slope;
}

INLINE rkmk_slope slope_sum(model m, const double *weights, real h, const rkmk_stages *stages) {
    const rkmk_slope sum = {stage_sum(m, weights, h, stages->rates),
                            stage_sum(m, weights, h, stages->pushes),
                            user_sum(m, weights, h, stages->users)};
    return sum;
}

/* c + k a */
INLINE rkmk_slope add_scaled_slope(model m, rkmk_slope c, real k, rkmk_slope a) {
    c.rate = add_scaled_screw(m, c.rate, k, a.rate);
    c.push = add_scaled_screw(m, c.push, k, a.push);
    add_rates(m, &c.user, k, &a.user);
    return c;
}

INLINE rkmk_slope scale_slope(model m, real k, rkmk_slope a) {
    a.rate = scale_screw(m, k, a.rate);
    a.push = scale_screw(m, k, a.push);
    EACH_CONTINUOUS(m, i) { a.user.of[i] = k * a.user.of[i]; }
    return a;
}

/* At the point x of the chart about the pose of s. The rest of s is the stage's. */
INLINE rkmk_slope slope_in_chart(model m, state s, screw x, real elapsed) {
    const screw xi = velocity(m, s.mu);
    rkmk_slope at = {PLAN(m)->terms ? truncated_tangent(m, x, xi, PLAN(m)->terms)
                                    : tangent(m, chart_at(m, x), xi),
                     coadjoint(m, xi, s.mu), zero_users()};
    if (is_driven(m)) {
        at.push = add_screws(m, at.push, wrench_and_rates(m, placed(m, s, x), elapsed, &at.user));
    }
    return at;
}

/* There with this momentum, where the user's states have gained so much. */
INLINE rkmk_slope rkmk_evaluate(model m, state s, screw x, screw mu, const user_states *gained,
                                real elapsed) {
    s.mu = mu;
    add_rates(m, &s.user, K(1), gained);
    return slope_in_chart(m, s, x, elapsed);
}

/* The state that such a sum leads to. */
INLINE state rkmk_state(model m, state s, rkmk_slope sum) {
    const screw mu = add_screws(m, s.mu, sum.push);
    s = retracted(m, s, sum.rate);
    s.mu = mu;
    add_rates(m, &s.user, K(1), &sum.user);
    return s;
}

INLINE state rkmk_end(model m, state s, real h, const rkmk_stages *stages) {
    return rkmk_state(m, s, slope_sum(m, TABLEAU(m)->b, h, stages));
}

/* Works out stage i from the others, and returns the norm of its change. */
INLINE real rkmk_update(model m, state s, real h, solver solve, user_solve *users, int i,
                        rkmk_stages *stages) {
    const rkmk_slope sum = slope_sum(m, TABLEAU(m)->a[i], h, stages);
    const rkmk_slope at = rkmk_evaluate(m, s, sum.rate, add_screws(m, s.mu, sum.push), &sum.user,
                                        stage_time(m, i, h));
    if (TABLEAU(m)->is_explicit) {
        stages->rates[i] = at.rate;
        stages->pushes[i] = at.push;
        stages->users[i] = at.user;
        return K(0);
    }
    const real change =
        madd(h * h, momentum_norm(m, solve, sub_screws(m, at.push, stages->pushes[i])),
             velocity_norm(m, solve, sub_screws(m, at.rate, stages->rates[i])));
    stages->rates[i] = choose_screw(m, solve.active, at.rate, stages->rates[i]);
    stages->pushes[i] = choose_screw(m, solve.active, at.push, stages->pushes[i]);
    renew_user_rates(m, users, solve.active, h, &at.user, &stages->users[i]);
    return change;
}

/* Where the drag is stiff, the unknowns are the stages' momenta. Returns the lanes that fail. */
INLINE mask rkmk_by_newton(model m, state s, real h, mask live, user_solve *users,
                           rkmk_stages *kept) {
    drag_system system;
    screw momenta[DRAG_STAGES];
    rkmk_stages stages;
    solver solve = start_solve_from(m, s.mu, h, live);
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
            const user_states gained = user_sum(m, TABLEAU(m)->a[i], h, kept->users);
            const rkmk_slope at = rkmk_evaluate(m, s, x, momenta[i], &gained, stage_time(m, i, h));
            renew_user_rates(m, users, solve.active, h, &at.user, &kept->users[i]);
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
        solve = judged_with(m, solve, change, size, users);
    }
    return unsolved(solve);
}

INLINE mask rkmk_by_sweeps(model m, state s, real h, mask live, user_solve *users,
                           rkmk_stages *stages) {
    solver solve = start_solve_from(m, s.mu, h, live);
    do {
        real change = K(0);
        real size = K(0);
        EACH_STAGE(m, i) {
            change += rkmk_update(m, s, h, solve, users, i, stages);
            size += velocity_norm(m, solve, stages->rates[i]);
        }
        solve = TABLEAU(m)->is_explicit ? solve : judged_with(m, solve, change, size, users);
    } while (!TABLEAU(m)->is_explicit && unfinished(solve));
    return TABLEAU(m)->is_explicit ? no_lanes() : unsolved(solve);
}

INLINE stepped rkmk_step(model m, state s, real h, mask live) {
    const screw xi = velocity(m, s.mu);
    rkmk_stages stages;
    EACH_STAGE(m, i) {
        stages.rates[i] = xi;
        stages.pushes[i] = zero_screw(m);
        stages.users[i] = zero_users();
    }
    user_solve users;
    if (!TABLEAU(m)->is_explicit) {
        start_user_solve(m, s, h, &users);
    }
    const mask failed = IS_STIFF(m) ? rkmk_by_newton(m, s, h, live, &users, &stages)
                                    : rkmk_by_sweeps(m, s, h, live, &users, &stages);
    /* An explicit tableau must be kept inside the chart: half a turn, or one radian for skew. */
    const mask too_far =
        spans_a_turn(xi.angular, PLAN(m)->retraction == RETRACTION_SKEW ? K(2 * PI) * h : h + h);
    return make_stepped(rkmk_end(m, s, h, &stages), either(too_far, failed));
}

#endif
