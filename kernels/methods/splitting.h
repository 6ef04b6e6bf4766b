/* Splitting (Marsden, Pekarsky and Shkoller, 1999, section 6). The energy is a sum of parts whose
 * flows are exact (see mass.h):
 *
 *     U(g, t)            a kick
 *     p·T p / 2          a translation at the velocity T p
 *     kᵢ ⟨μ, cᵢ⟩² / 2    a screw motion about cᵢ at the rate kᵢ ⟨μ, cᵢ⟩, for i = 1, 2, 3
 *
 * principal.h has better parts than the screws for a diagonal mass matrix with no rotor. The
 * first-order map runs the parts in this order, and its adjoint in reverse. Where two maps meet,
 * the same flow acts twice and is taken once. Time is a coordinate that moves with the last part.
 */
#ifndef TUMBLE_KERNELS_METHODS_SPLITTING_H
#define TUMBLE_KERNELS_METHODS_SPLITTING_H

#include "groups/retraction.h"
#include "math/inverse_root.h"
#include "methods/compositions.h"
#include "methods/principal.h"
#include "methods/stiff.h"

INLINE state screw_flow(model m, state s, int i, real h) {
    const int at = PLAN(m)->screws_at + i * SCREW_SIZE;
    const vec3 u = vector_parameter(m, at + SCREW_LINEAR);
    const vec3 n = vector_parameter(m, at + SCREW_AXIS);
    const real angle = (h * parameter(m, at + SCREW_GAIN)) *
                       pairing(m, without_rotor(m, s.mu), make_screw(m, u, n));
    const phase half = small_sine_cosine(K(0.5) * angle);
    const real sine = (half.sin + half.sin) * half.cos;
    const real versine = (half.sin + half.sin) * half.sin;
    s = shifted(m, s, screw_shift(u, n, sine, versine, angle - sine), no_vector());
    return turned(m, s, quaternion(half.cos, scale(half.sin, n)));
}

/* A force that depends on the velocity has no exact flow. Its closing kick is the adjoint of its
 * opening one, which keeps the step symmetric. */
INLINE stepped implicitly_kicked(model m, state s, real elapsed, real h, mask live) {
    const state start = kicked(m, s, elapsed, h, POSE_FORCES);
    drag_system system;
    solver solve = start_solve_from(m, s.mu, h, live);
    if (IS_STIFF(m)) {
        start_newton(m, solve, &system, start, elapsed, h, zero_screw(m), &s.mu);
    }
    while (unfinished(solve)) {
        screw next = add_scaled_screw(m, start.mu, h, wrench(m, s, elapsed, DRAG_FORCES));
        if (IS_STIFF(m)) {
            newton_correction(m, &system, solve, &s.mu, &s.mu, &next);
        }
        const real change = momentum_norm(m, solve, sub_screws(m, next, s.mu));
        s.mu = choose_screw(m, solve.active, next, s.mu);
        solve = judged(m, solve, change, momentum_norm(m, solve, next));
    }
    return make_stepped(s, unsolved(solve));
}

/* What the flows of one step share. A full mass matrix needs h alone, and keeps its axes' names. */
typedef struct {
    real h;
    naming names;
    screw gains; /* h times T_x - T_y, T_y and T_z - T_y, and those of principal_flows() */
} split;

INLINE int is_forced(model m) { return PLAN(m)->force_count > 0; }

/* Whether T_y ‖p‖²/2 is a part of its own (principal.h). */
INLINE int coasts(model m) { return PLAN(m)->vehicle && !PLAN(m)->full_mass && !is_forced(m); }

INLINE vec3 less_the_middle(vec3 k) { return vec(k.x - k.y, k.y, k.z - k.y); }

INLINE split split_of(model m, real h) {
    const screw k = inverse_mass_diagonal(m);
    split by;
    by.h = h;
    by.names = naming_of(m, k.angular);
    const screw own =
        make_screw(m, renamed_diagonal(by.names, k.linear), renamed_diagonal(by.names, k.angular));
    const vec3 excess = less_the_middle(renamed_diagonal(by.names, anisotropic_gains(m)));
    by.gains = make_screw(m, scale(h, vec(excess.x, own.linear.y, excess.z)),
                          scale(K(0.5) * h, less_the_middle(own.angular)));
    return by;
}

INLINE state in_own_axes(model m, split by, state s) {
    return PLAN(m)->full_mass ? s : renamed_state(m, by.names, s);
}

INLINE state in_study_axes(model m, split by, state s) {
    return PLAN(m)->full_mass ? s : renamed_state(m, undoing(by.names), s);
}

/* These three take the state in its own axes, and times as fractions of the step. Where no force
 * looks at it, q may have any length until the step ends. */
INLINE state kick_flow(model m, split by, state s, scalar elapsed, scalar weight) {
    const screw push = wrench(m, in_study_axes(m, by, s), splat(elapsed) * by.h, ALL_FORCES);
    s.mu = add_scaled_screw(m, s.mu, splat(weight) * by.h,
                            PLAN(m)->full_mass ? push : renamed_screw(m, by.names, push));
    return s;
}

INLINE state translation_flow(model m, split by, state s, scalar weight, real shrink) {
    const vec3 p = s.mu.linear;
    if (!PLAN(m)->vehicle) {
        return s;
    }
    if (PLAN(m)->full_mass) {
        const real h = splat(weight) * by.h;
        return shifted(m, s, scale(h, matrix_times(m, PLAN(m)->mixed_at, 6, p)), coast_of(m, p, h));
    }
    const vec3 gains = scale(splat(weight), by.gains.linear);
    const vec3 y = entrywise(gains, p);
    if (coasts(m)) {
        s.x = moved_across(s, shrink, y.x, y.z);
    } else {
        s.x = add(s.x, rotate(s.q, vec(madd(gains.y, p.x, y.x), y.y, madd(gains.y, p.z, y.z))));
    }
    s.mu.angular = levered_across(s.mu, y.x, y.z);
    return s;
}

INLINE state turning_flows(model m, split by, state s, scalar out, scalar back, real *shrink) {
    if (!PLAN(m)->full_mass) {
        s = principal_flows(m, s, by.gains.angular, out, back, shrink);
        s.q = is_forced(m) ? scale_quaternion(inverse_root(norm_squared(s.q)), s.q) : s.q;
        return s;
    }
    s = screw_flow(m, s, 0, splat(out) * by.h);
    s = screw_flow(m, s, 1, splat(out) * by.h);
    s = screw_flow(m, s, 2, splat(out + back) * by.h);
    s = screw_flow(m, s, 1, splat(back) * by.h);
    return screw_flow(m, s, 0, splat(back) * by.h);
}

/* All flows but a closing kick of drag. */
INLINE state composed(model m, split by, state s, int order) {
    const int tuned = PLAN(m)->tuned;
    const int pairs = composition_pairs(order, tuned);
    const int forced = is_forced(m);
    scalar elapsed = 0;
    scalar back = 0;
    real shrink = K(2);
    NO_UNROLL for (int pair = 0; pair < pairs; pair++) {
        const scalar out = composition_weight(order, tuned, 2 * pair);
        s = forced ? kick_flow(m, by, s, elapsed, back + out)
                   : translation_flow(m, by, s, back + out, shrink);
        back = composition_weight(order, tuned, 2 * pair + 1);
        s = turning_flows(m, by, forced ? translation_flow(m, by, s, out, shrink) : s, out, back,
                          &shrink);
        s = forced ? translation_flow(m, by, s, back, shrink) : s;
        elapsed += out + back;
    }
    if (!has_drag(m)) {
        s = forced ? kick_flow(m, by, s, elapsed, back) : translation_flow(m, by, s, back, shrink);
    }
    return s;
}

INLINE state all_flows(model m, state s, real h, int order) {
    const split by = split_of(m, h);
    s = in_own_axes(m, by, s);
    if (coasts(m)) {
        s.x = add_scaled(s.x, by.gains.linear.y, rotate(s.q, s.mu.linear));
    }
    s = composed(m, by, s, order);
    s.q = PLAN(m)->full_mass ? renormalise(s.q) : is_forced(m) ? s.q : normalise(s.q);
    return in_study_axes(m, by, s);
}

/* Whether a step of order 2 stands in for the method over a small share of its step. It keeps all
 * that the method keeps, at a tenth of the cost. With the published weights a crossing stays the
 * very end of a partial step, as studies of release 0.1 have it. */
#define HAS_BRIEF_STEP(m) \
    ((KERNEL_METHODS >> METHOD_splitting & 1) && PLAN(m)->tuned && PLAN(m)->order > 2)

INLINE state brief_step(model m, state s, real t, real h) {
    m.start = t;
    include_rotor(&m, &s.mu);
    s = all_flows(m, s, h, 2);
    s.mu = without_rotor(m, s.mu);
    return carried(m, s, h);
}

INLINE stepped splitting_step(model m, state s, real h, mask live) {
    const mask failed = spans_a_turn(velocity(m, s.mu).angular, h);
    s = all_flows(m, s, h, PLAN(m)->order);
    if (!has_drag(m)) {
        return make_stepped(s, failed);
    }
    const stepped closed = implicitly_kicked(m, s, h, K(0.5) * h, but_not(live, failed));
    return make_stepped(closed.s, either(failed, closed.failed));
}

#endif
