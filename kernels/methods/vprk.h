/* Variational partitioned Runge-Kutta (Martín de Diego and Sato, 2019, section 5.2), in the chart
 * x -> g_k τ(x). Stage i has a rate X_i and a momentum π_i in the chart:
 *
 *     x_i = h Σ a_ij X_j      μ_i = B(x_i)ᵀ π_i      ξ_i = M⁻¹ μ_i      X_i = B(x_i) ξ_i
 *     φ_i = B(x_i)⁻ᵀ f(g_k τ(x_i), μ_i)              P_i = φ_i - ∂ₓ⟨π_i, B(x_i) ξ_i⟩
 *
 *     x = h Σ b_j X_j         S = μ_k + h Σ b_j B(-x_j)ᵀ φ_j
 *     π_i = B(-x)⁻ᵀ S - h Σ (b_j a_ji / b_i) P_j
 *
 * and the step ends at g_k τ(x) with Ad* of S. Summing the P_j from μ_k, as in a fixed chart, gives
 * the same order, but the chart moves with g_k, so that step is not symplectic and loses the
 * Casimirs.
 *
 * hp-vprk (Bou-Rabee and Marsden, 2009, 4.10-4.14) truncates B to the identity in the first line,
 * so μ_i = π_i, X_i = ξ_i and P_i = φ_i.
 *
 * A vehicle's ξ leaves out the isotropic part t p (mass.h), which in the chart would act on the
 * spin. The way z that it coasts is a coordinate of its own instead, in the axes of g_k, and g_k is
 * shifted by it. With F_j the force in those axes, the same variational method gives
 *
 *     z_i = h t Σ a_ij p_j      p_i = p_k + h Σ (b_j - b_j a_ji / b_i) F_j
 *
 * Stiff drag would magnify the error of an iterate in that sum, so there p_i is the linear half of
 * μ_i, turned into those axes. That keeps the order. */
#ifndef TUMBLE_KERNELS_METHODS_VPRK_H
#define TUMBLE_KERNELS_METHODS_VPRK_H

#include "groups/tangent.h"
#include "methods/stiff.h"
#include "methods/user_stages.h"

typedef struct {
    screw rate;       /* X */
    screw push;       /* P */
    screw impulse;    /* the wrench, in the axes of g_k */
    screw mu, wrench; /* μ and φ */
    user_states user_rates;
} vprk_stage;

INLINE vprk_stage vprk_evaluate(model m, state s, vec3 coast, screw x, screw pi, real elapsed,
                                int truncated) {
    const chart at = chart_at(m, x);
    const screw mu = truncated ? pi : cotangent(m, at, pi);
    const screw xi = anisotropic_velocity(m, mu);
    vprk_stage stage = {xi, zero_screw(m), zero_screw(m), mu, zero_screw(m), zero_users()};
    if (!truncated) {
        stage.rate = tangent(m, at, xi);
        stage.push = negate_screw(m, tangent_gradient(m, at, pi, xi));
    }
    if (is_driven(m)) {
        s.mu = mu;
        const screw phi = stage.wrench = solve_cotangent(
            m, at, wrench_and_rates(m, placed_after(m, s, coast, x), elapsed, &stage.user_rates));
        stage.push = add_screws(m, stage.push, phi);
        stage.impulse = cotangent(m, mirrored(m, at), phi);
    }
    return stage;
}

typedef struct {
    screw rates[MAX_STAGES];   /* X */
    screw momenta[MAX_STAGES]; /* π */
    screw move, total;         /* x and S */
    vec3 linear[MAX_STAGES];   /* F, or p where the drag is stiff */
    user_states user_rates[MAX_STAGES];
    user_solve users;
} vprk_iterate;

/* The p_i, as the linear halves of `momenta`. */
INLINE void coasting_momenta(model m, state s, real h, const vprk_iterate *at, screw *momenta) {
    EACH_STAGE(m, i) {
        vec3 p = IS_STIFF(m) ? at->linear[i] : s.mu.linear;
        EACH_STAGE(m, j) {
            const double weight = changes_weights(m) ? TABLEAU(m)->drag[i][j]
                                                     : TABLEAU(m)->b[j] - TABLEAU(m)->adjoint[i][j];
            if (!IS_STIFF(m) && PLAN(m)->force_count > 0 && weight != 0) {
                p = add_scaled(p, K(weight) * h, at->linear[j]);
            }
        }
        momenta[i] = make_screw(m, p, zero_vector());
    }
}

INLINE vec3 coast_sum(model m, const double *weights, real h, const screw *momenta) {
    return stage_sum(m, weights, h * isotropic_gain(m), momenta).linear;
}

/* `seen` takes the μ_i. */
INLINE void vprk_sweep(model m, state s, real h, int truncated, mask active, vprk_iterate *at,
                       screw *seen) {
    screw wrenches[MAX_STAGES];
    screw pushes[MAX_STAGES];
    screw impulses[MAX_STAGES];
    screw coasting[MAX_STAGES];
    coasting_momenta(m, s, h, at, coasting);
    EACH_STAGE(m, i) {
        state from = s;
        add_user_sum(m, &from.user, TABLEAU(m)->a[i], h, at->user_rates);
        const screw x = stage_sum(m, TABLEAU(m)->a[i], h, at->rates);
        const vprk_stage stage = vprk_evaluate(m, from, coast_sum(m, TABLEAU(m)->a[i], h, coasting),
                                               x, at->momenta[i], stage_time(m, i, h), truncated);
        const vec3 linear =
            IS_STIFF(m) ? rotate(retract(m, x).turn, stage.mu.linear) : stage.impulse.linear;
        at->linear[i] = choose_vector(active, linear, at->linear[i]);
        at->rates[i] = stage.rate;
        renew_user_rates(m, &at->users, active, h, &stage.user_rates, &at->user_rates[i]);
        pushes[i] = stage.push;
        impulses[i] = stage.impulse;
        wrenches[i] = stage.wrench;
        seen[i] = stage.mu;
    }
    at->move = stage_sum(m, TABLEAU(m)->b, h, at->rates);
    at->total = PLAN(m)->force_count > 0
                    ? add_screws(m, s.mu, stage_sum(m, TABLEAU(m)->b, h, impulses))
                    : s.mu;
    const screw last = solve_cotangent(m, mirrored(m, chart_at(m, at->move)), at->total);
    EACH_STAGE(m, i) {
        at->momenta[i] = sub_screws(m, last, stage_sum(m, TABLEAU(m)->adjoint[i], h, pushes));
        EACH_STAGE(m, j) {
            if (changes_weights(m)) {
                at->momenta[i] =
                    add_scaled_screw(m, at->momenta[i], K(weight_change(m, i, j)) * h, wrenches[j]);
            }
        }
    }
}

/* Right to first order in h, but for the forces. */
INLINE void vprk_predict(model m, state s, real h, int truncated, vprk_iterate *at) {
    const screw xi = anisotropic_velocity(m, s.mu);
    const screw push = coadjoint(m, xi, s.mu);
    EACH_STAGE(m, i) {
        const real t = stage_time(m, i, h);
        at->rates[i] = truncated ? xi : anisotropic_velocity(m, add_scaled_screw(m, s.mu, t, push));
        at->momenta[i] = truncated ? s.mu : add_scaled_screw(m, s.mu, K(0.5) * t, push);
        at->linear[i] = zero_vector();
    }
}

/* Where the drag is stiff. */
INLINE void vprk_predict_by_newton(model m, state s, real h, int truncated, solver solve,
                                   drag_system *system, vprk_iterate *at) {
    screw momenta[DRAG_STAGES];
    start_newton(m, solve, system, s, K(0), h, steady_push(m, s), momenta);
    EACH_STAGE(m, i) {
        at->rates[i] = anisotropic_velocity(m, momenta[i]);
        at->linear[i] = momenta[i].linear;
    }
    EACH_STAGE(m, i) {
        const chart there = chart_at(m, stage_sum(m, TABLEAU(m)->a[i], h, at->rates));
        at->momenta[i] = truncated ? momenta[i] : solve_cotangent(m, there, momenta[i]);
    }
}

/* The coasting counts in the size of an iterate where the rounding errors of p reach the rest. The
 * first stage stands for all. */
INLINE real coasting_norm(model m, solver solve, const vprk_iterate *at) {
    if (!PLAN(m)->vehicle || (PLAN(m)->force_count == 0 && !PLAN(m)->full_mass)) {
        return NOTHING;
    }
    const real t = isotropic_gain(m);
    return (K(TABLEAU(m)->stages) * solve.leverage * (t * t)) *
           squared_parts(at->momenta[0].linear);
}

INLINE stepped partitioned_step(model m, state s, real h, mask live, int truncated) {
    vprk_iterate at;
    screw move = zero_screw(m);
    screw total = s.mu;
    drag_system system;
    solver solve = start_solve_from(m, s.mu, h, live);
    start_user_solve(m, s, h, &at.users);
    EACH_STAGE(m, i) {
        at.user_rates[i] = zero_users();
    }
    if (IS_STIFF(m)) {
        vprk_predict_by_newton(m, s, h, truncated, solve, &system, &at);
    } else {
        vprk_predict(m, s, h, truncated, &at);
    }
    NO_UNROLL for (int round = 0; unfinished(solve); round++) {
        screw rates[MAX_STAGES];
        screw momenta[MAX_STAGES];
        screw seen[MAX_STAGES];
        EACH_STAGE(m, i) {
            rates[i] = at.rates[i];
            momenta[i] = at.momenta[i];
        }
        /* A lane that is done goes on changing here, but for the user's rates; `move`, `total`
         * and `linear` are kept. */
        at.users.change = K(0);
        vprk_sweep(m, s, h, truncated, solve.active, &at, seen);
        if (IS_STIFF(m)) {
            newton_correction(m, &system, solve, seen, momenta, at.momenta);
        }
        if (round < UNJUDGED_SWEEPS) {
            continue;
        }
        real change = NOTHING;
        real size = coasting_norm(m, solve, &at);
        EACH_STAGE(m, i) {
            change += velocity_norm(m, solve, sub_screws(m, at.rates[i], rates[i]));
            size += velocity_norm(m, solve, at.rates[i]);
            /* With no force, the momenta change only because the rates have. */
            if (PLAN(m)->force_count > 0) {
                change += momentum_norm(m, solve, sub_screws(m, at.momenta[i], momenta[i]));
            }
        }
        move = choose_screw(m, solve.active, at.move, move);
        total = PLAN(m)->force_count > 0 ? choose_screw(m, solve.active, at.total, total) : total;
        solve = judged_with(m, solve, change, size, &at.users);
    }
    screw coasting[MAX_STAGES];
    coasting_momenta(m, s, h, &at, coasting);
    s.mu = total;
    add_user_sum(m, &s.user, TABLEAU(m)->b, h, at.user_rates);
    s = retracted_after(m, s, coast_sum(m, TABLEAU(m)->b, h, coasting), move);
    return make_stepped(s, unsolved(solve));
}

INLINE stepped vprk_step(model m, state s, real h, mask live) {
    return partitioned_step(m, s, h, live, 0);
}
INLINE stepped hp_vprk_step(model m, state s, real h, mask live) {
    return partitioned_step(m, s, h, live, 1);
}

#endif
