/* Splitting (Marsden, Pekarsky and Shkoller, 1999, section 6). The energy is a sum of parts whose
 * flows are exact (see mass.h):
 *
 *     U(g, t)            a kick
 *     p·T p / 2          a translation at the velocity T p
 *     kᵢ ⟨μ, cᵢ⟩² / 2    a screw motion about cᵢ at the rate kᵢ ⟨μ, cᵢ⟩, for i = 1, 2, 3
 *
 * The first-order map runs them in this order, and its adjoint in reverse. Where two maps meet, the
 * same flow acts twice and is taken once. Time is a coordinate that moves with the last screw. */
#ifndef TUMBLE_KERNELS_METHODS_SPLITTING_H
#define TUMBLE_KERNELS_METHODS_SPLITTING_H

#include "groups/retraction.h"
#include "methods/compositions.h"
#include "methods/solver.h"

INLINE state translation_flow(model m, state s, real h) {
    if (!PLAN(m)->vehicle) {
        return s;
    }
    const vec3 v = PLAN(m)->full_mass
                       ? matrix_times(m, PLAN(m)->screws_at + SCREWS_TRANSLATION, 3, s.mu.linear)
                       : velocity(m, s.mu).linear;
    return shifted(m, s, scale(h, v));
}

/* The components of a, starting with the given axis. */
INLINE vec3 cycled(vec3 a, int axis) {
    return axis == 0 ? a : axis == 1 ? vec(a.y, a.z, a.x) : vec(a.z, a.x, a.y);
}

/* Rᵀ a for a rotation about x; written as a small change of a, which rounds best. */
INLINE vec3 turned_about_x(vec3 a, real sine, real versine) {
    return vec(a.x, a.y + madd(sine, a.z, -(versine * a.y)), a.z - madd(sine, a.y, versine * a.z));
}

/* With a diagonal mass matrix the screws are rotations about the body's axes. */
INLINE state axis_flow(model m, state s, int axis, real h) {
    const real w = cycled(velocity(m, s.mu).angular, axis).x;
    const phase half = small_sine_cosine((K(0.5) * h) * w);
    const real sine = (half.sin + half.sin) * half.cos;
    const real versine = (half.sin + half.sin) * half.sin;
    const int back = (3 - axis) % 3;

    const vec3 p = turned_about_x(cycled(s.mu.linear, axis), sine, versine);
    const vec3 l = turned_about_x(cycled(s.mu.angular, axis), sine, versine);
    s.mu = make_screw(m, cycled(p, back), cycled(l, back));

    const vec3 u = cycled(s.q.v, axis);
    const vec3 v = add_scaled(scale(half.cos, u), half.sin, vec(s.q.w, u.z, -u.y));
    s.q = quaternion(madd(half.cos, s.q.w, -(half.sin * u.x)), cycled(v, back));
    return s;
}

INLINE state screw_flow(model m, state s, int i, real h) {
    if (!PLAN(m)->full_mass) {
        return axis_flow(m, s, i, h);
    }
    const int at = PLAN(m)->screws_at + i * SCREW_SIZE;
    const vec3 u = vector_parameter(m, at + SCREW_LINEAR);
    const vec3 n = vector_parameter(m, at + SCREW_AXIS);
    const real angle = (h * parameter(m, at + SCREW_GAIN)) * pairing(m, s.mu, make_screw(m, u, n));
    const phase half = small_sine_cosine(K(0.5) * angle);
    const real sine = (half.sin + half.sin) * half.cos;
    const real versine = (half.sin + half.sin) * half.sin;
    s = shifted(m, s, screw_shift(u, n, sine, versine, angle - sine));
    return turned(m, s, quaternion(half.cos, scale(half.sin, n)));
}

/* A force that depends on the velocity has no exact flow. Its closing kick is the adjoint of its
 * opening one, which keeps the step symmetric. */
INLINE outcome implicitly_kicked(model m, state s, real elapsed, real h, mask live) {
    const screw start = kicked(m, s, elapsed, h, POSE_FORCES).mu;
    solver solve = start_solve(m, h, live);
    while (unfinished(solve)) {
        const screw next = add_scaled_screw(m, start, h, wrench(m, s, elapsed, DRAG_FORCES));
        const real change = momentum_norm(m, solve, sub_screws(m, next, s.mu));
        s.mu = choose_screw(m, solve.active, next, s.mu);
        solve = judged(solve, change, momentum_norm(m, solve, next));
    }
    return make_outcome(s, solve.active);
}

INLINE outcome splitting_step(model m, state s, real h, mask live) {
    mask failed = spans_a_turn(velocity(m, s.mu).angular, h);
    const int order = PLAN(m)->order;
    const int forced = PLAN(m)->force_count > 0;
    scalar elapsed = 0;
    NO_UNROLL for (int pair = 0; pair <= composition_pairs(order); pair++) {
        const scalar before = composition_weight(order, 2 * pair - 1);
        const scalar out = composition_weight(order, 2 * pair);
        const scalar back = composition_weight(order, 2 * pair + 1);
        const real joint = splat(before + out) * h;
        if (has_drag(m) && pair > 0) {
            const outcome closing = implicitly_kicked(m, s, h, joint, but_not(live, failed));
            s = closing.s;
            failed = either(failed, closing.failed);
            break;
        }
        s = forced ? kicked(m, s, splat(elapsed) * h, joint, ALL_FORCES)
                   : translation_flow(m, s, joint);
        if (pair == composition_pairs(order)) {
            break;
        }
        if (forced) {
            s = translation_flow(m, s, splat(out) * h);
        }
        s = screw_flow(m, s, 0, splat(out) * h);
        s = screw_flow(m, s, 1, splat(out) * h);
        s = screw_flow(m, s, 2, splat(out + back) * h);
        s = screw_flow(m, s, 1, splat(back) * h);
        s = screw_flow(m, s, 0, splat(back) * h);
        if (forced) {
            s = translation_flow(m, s, splat(back) * h);
        }
        elapsed += out + back;
    }
    return make_outcome(on_group(s), failed);
}

#endif
