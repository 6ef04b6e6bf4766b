/* The step that the second-order variational methods share: a kick, a free flow, a kick. The free
 * flow finds the momentum μ of mid-step and the move x(μ) from
 *
 *     B(-x)ᵀ μ = μ_k + h_before f(g_k, μ),
 *
 * takes g to g τ(x), and moves the right side by Ad* of τ(x). That is Bou-Rabee and Marsden (2009),
 * 4.15-4.18, but for 4.18 itself, which would pass the solver's residual into the Casimirs. Both
 * kicks take the velocity of mid-step, which keeps the step symmetric under drag.
 *
 * The move is that of the energy without its isotropic part (mass.h), whose flow commutes with it
 * and is taken exactly. Within the retraction, that part would add about m (h v)²/4 to the inertia.
 */
#ifndef TUMBLE_KERNELS_METHODS_FREE_FLOW_H
#define TUMBLE_KERNELS_METHODS_FREE_FLOW_H

#include "groups/tangent.h"
#include "methods/chord.h"
#include "methods/stiff.h"

/* x = ∇S(μ). S is h H, but for the generating function of order 4 (Martín de Diego, 2018, 4.2),
 * which adds (h³/24) u·J⁻¹u with u = w × l. */
INLINE screw flow_move(model m, screw mu, real h) {
    const screw xi = anisotropic_velocity(m, mu);
    if (PLAN(m)->method != METHOD_generating_function || PLAN(m)->order == 2) {
        return scale_screw(m, h, xi);
    }
    const vec3 z = velocity(m, make_screw(m, mu.linear, cross(xi.angular, mu.angular))).angular;
    const vec3 bend = add_cross(velocity(m, make_screw(m, mu.linear, cross(mu.angular, z))).angular,
                                z, xi.angular);
    return make_screw(m, xi.linear, scale(h, add_scaled(xi.angular, K(1.0 / 12) * (h * h), bend)));
}

/* One sweep towards μ. With the Cayley map and (b, a) = x/2, the equations are
 *
 *     p + a × p = p_k          l + a × l + a (a·l) + b × p_k = l_k.
 *
 * The second takes b from the new p, which halves the sweeps of a fast vehicle.
 *
 * Moser and Veselov's h l̂_k = F D - D Fᵀ, with F = cay(2a), is l + a × l = (1 + a·a) l_k. A rotor's
 * momentum enters that as it does the second equation above. */
INLINE screw flow_sweep(model m, screw start, screw mu, real h) {
    if (!is_cayley(m)) {
        const chart at = chart_at(m, flow_move(m, mu, h));
        return add_screws(m, mu, sub_screws(m, start, cotangent(m, mirrored(m, at), mu)));
    }
    const vec3 a = flow_move(m, mu, K(0.5) * h).angular;
    const vec3 p = add_cross(start.linear, mu.linear, a);
    vec3 l = start.angular;
    if (PLAN(m)->vehicle) {
        l = add_cross(l, start.linear,
                      flow_move(m, make_screw(m, p, mu.angular), K(0.5) * h).linear);
    }
    l = add_cross(l, mu.angular, a);
    if (PLAN(m)->method != METHOD_moser_veselov) {
        l = add_scaled(l, -dot(a, mu.angular), a);
    } else if (has_rotor(m)) {
        const vec3 rotor = rotor_momentum(m);
        l = add_scaled(l, dot(a, a), sub(start.angular, cayley_resolved(rotor, a)));
        l = add_scaled(l, -dot(a, rotor), a);
    } else {
        l = add_scaled(l, dot(a, a), start.angular);
    }
    return make_screw(m, p, l);
}

/* The momentum of s, after the drag that a body with the momentum mu would feel. */
INLINE screw dragged(model m, state s, screw mu, real elapsed, real h) {
    const screw start = s.mu;
    s.mu = mu;
    return has_drag(m) ? add_scaled_screw(m, start, h, wrench(m, s, elapsed, DRAG_FORCES)) : start;
}

/* Both solve for the momentum of mid-step, and return the lanes that fail. */
INLINE mask mid_by_newton(model m, state s, real h, real before, mask live, screw *mid) {
    drag_system system;
    solver solve = start_solve_from(m, s.mu, h, live);
    start_newton(m, solve, &system, s, K(0), before, zero_screw(m), mid);
    NO_UNROLL while (unfinished(solve)) {
        screw next = flow_sweep(m, dragged(m, s, *mid, K(0), before), *mid, h);
        newton_correction(m, &system, solve, mid, mid, &next);
        const real change = momentum_norm(m, solve, sub_screws(m, next, *mid));
        *mid = choose_screw(m, solve.active, next, *mid);
        solve = judged(m, solve, change, momentum_norm(m, solve, next));
    }
    return unsolved(solve);
}

/* With z = h × damping / inertia, a sweep leaves -z times the error that it found, so its change is
 * too large by the factor 1 + z. Adding `relief` times the change leaves -z³. */
INLINE screw drag_relief(model m, screw mu, real h) {
    const screw z = entrywise_screw(m, damping_slopes(m, velocity(m, mu)),
                                    scale_screw(m, h, inverse_mass_diagonal(m)));
    return add_entrywise_screw(m, negate_screw(m, z), z, z);
}

INLINE screw dragged_sweep(model m, state s, screw mu, real h, int halves, screw relief) {
    const screw start = halves > 0 ? dragged(m, s, mu, K(0), K(0.5 * halves) * h) : s.mu;
    const screw next = flow_sweep(m, start, mu, h);
    return halves > 0 && has_damping(m)
               ? add_entrywise_screw(m, next, relief, sub_screws(m, next, mu))
               : next;
}

INLINE mask mid_by_sweeps(model m, state s, real h, int halves, mask live, screw *mid) {
    screw mu = *mid;
    const screw relief = drag_relief(m, mu, K(0.5 * halves) * h);
    solver solve = start_solve_from(m, s.mu, h, live);
    NO_UNROLL for (int i = 0; i < (has_damping(m) ? 2 : UNJUDGED_SWEEPS); i++) {
        mu = dragged_sweep(m, s, mu, h, halves, relief);
    }
    while (unfinished(solve)) { /* two sweeps a round */
        const screw last = dragged_sweep(m, s, mu, h, halves, relief);
        const screw next = dragged_sweep(m, s, last, h, halves, relief);
        const real change = momentum_norm(m, solve, sub_screws(m, next, last));
        const real former = momentum_norm(m, solve, sub_screws(m, last, mu));
        mu = choose_screw(m, solve.active, next, mu);
        solve = judged_by(m, solve, former, change, momentum_norm(m, solve, next));
    }
    *mid = mu;
    return unsolved(solve);
}

/* The first kick of drag and the free flow. `mid` has a guess, and takes the momentum of mid-step.
 */
INLINE stepped swept_flow(model m, state s, real h, int halves, mask live, screw *mid) {
    const real before = K(0.5 * halves) * h;
    const mask failed = IS_STIFF(m) ? mid_by_newton(m, s, h, before, live, mid)
                                    : mid_by_sweeps(m, s, h, halves, live, mid);
    if (halves > 0) {
        s.mu = dragged(m, s, *mid, K(0), before);
    }
    s = retracted_after(m, s, coast_of(m, s.mu.linear, h), flow_move(m, *mid, h));
    return make_stepped(s, failed);
}

INLINE int suits_chord(model m) {
    return is_cayley(m) && PLAN(m)->method != METHOD_moser_veselov && !has_drag(m) &&
           !has_rotor(m) && is_quadratic(m);
}

/* `halves` of the step go to the first kick, and the rest of its two to the second. */
INLINE stepped kick_flow_kick(model m, state s, real h, int halves, mask live) {
    const real after = K(1 - 0.5 * halves) * h;
    screw mid = s.mu;
    if (halves > 0) {
        s = kicked(m, s, K(0), K(0.5 * halves) * h, POSE_FORCES);
    }
    mid = has_drag(m) ? mid : s.mu; /* the first guess: drag undoes much of that kick */
    stepped end =
        suits_chord(m) ? chord_flow(m, s, h, live) : swept_flow(m, s, h, halves, live, &mid);
    if (halves < 2) {
        end.s = kicked(m, end.s, h, after, POSE_FORCES);
        end.s.mu = dragged(m, end.s, mid, h, after);
    }
    return end;
}

#endif
