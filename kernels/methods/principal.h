/* The flows of a diagonal mass matrix, for splitting.h. With k the inverse moments of inertia, and
 * the axes named so that k_y is the middle one, the energy of turning is (McLachlan, 1993)
 *
 *     k_y ‖l‖²/2 + (k_x - k_y) l_x²/2 + (k_z - k_y) l_z²/2.
 *
 * The first part commutes with the others, so only the differences of the moments make an error.
 * T_y ‖p‖²/2 is taken out of the energy of moving in the same way, and gives no torque. With no
 * force it too commutes with the others.
 *
 * Each part turns the body by an angle that depends on its own momentum alone. Any such turn is
 * symplectic, so the tangent of the half angle need only be right beyond the method's order. The
 * part of x never meets itself, so it may take the half angle for its tangent. It does so with the
 * tuned weights, for which x is the weaker of the two outer axes. */
#ifndef TUMBLE_KERNELS_METHODS_PRINCIPAL_H
#define TUMBLE_KERNELS_METHODS_PRINCIPAL_H

#include "groups/cayley.h"
#include "mass.h"
#include "math/trig.h"

/* The lanes whose middle axis is x, and those whose is z, cycle the names of all axes, the world's
 * too. Some then take (x, y, z) to -(z, y, x). Both are rotations, which change no equation. */
typedef struct {
    mask x, z, swapped;
} naming;

INLINE vec3 renamed(naming names, vec3 a) {
    a = choose_vector(names.x, cycled(a, 2), choose_vector(names.z, cycled(a, 1), a));
    return choose_vector(names.swapped, vec(-a.z, -a.y, -a.x), a);
}

INLINE naming naming_of(model m, vec3 k) {
    const mask y = at_most((k.y - k.z) * (k.y - k.x), K(0));
    const mask x = at_most((k.x - k.y) * (k.x - k.z), K(0));
    naming names = {but_not(x, y), but_not(every_lane(), either(x, y)), no_lanes()};
    if (PLAN(m)->tuned) {
        k = renamed(names, k);
        names.swapped = less(absolute(k.z - k.y), absolute(k.x - k.y));
    }
    return names;
}

/* A cycle and a swap together are their own inverse. */
INLINE naming undoing(naming names) {
    const naming inverse = {either(both(names.x, names.swapped), but_not(names.z, names.swapped)),
                            either(both(names.z, names.swapped), but_not(names.x, names.swapped)),
                            names.swapped};
    return inverse;
}

/* Moments are mostly listed in order, and then no lane has anything to rename. */
INLINE int renames(naming names) { return any(either(either(names.x, names.z), names.swapped)); }

INLINE screw renamed_screw(model m, naming names, screw a) {
    return renames(names) ? make_screw(m, renamed(names, a.linear), renamed(names, a.angular)) : a;
}

/* The same for the diagonal of a matrix, whose signs a rotation leaves alone. */
INLINE vec3 renamed_diagonal(naming names, vec3 a) {
    if (renames(names)) {
        a = renamed(names, a);
        a = choose_vector(names.swapped, negate(a), a);
    }
    return a;
}

INLINE state renamed_state(model m, naming names, state s) {
    if (renames(names)) {
        s.q.v = renamed(names, s.q.v);
        s.x = renamed(names, s.x);
        s.mu = renamed_screw(m, names, s.mu);
    }
    return s;
}

TABLE scalar tangent_series[] = {(scalar)(1.0 / 3), (scalar)(2.0 / 15), (scalar)(17.0 / 315),
                                 (scalar)(62.0 / 2835)};

/* c tan(a) / a, given a². */
INLINE real scaled_tangent(model m, real c, real square) {
    return madd(c * square, polynomial(tangent_series, PLAN(m)->order < 8 ? 3 : 4, square), c);
}

/* Rᵀ a for a rotation about x, as three shears (Paeth, 1986). */
INLINE vec3 sheared(vec3 a, real half_tangent, real sine) {
    const real z = madd(-half_tangent, a.y, a.z);
    const real y = madd(sine, z, a.y);
    return vec(a.x, y, madd(-half_tangent, y, z));
}

/* The flows below turn by twice `gain` times their momentum. They lengthen q by the secant of half
 * that angle, and multiply `shrink` by twice its squared cosine. */
INLINE state axis_flow(model m, state s, int axis, real gain, real *shrink) {
    const real half = gain * cycled(s.mu.angular, axis).x;
    const real t = PLAN(m)->tuned && axis == 0 ? half : scaled_tangent(m, half, half * half);
    const real factor = 2 / madd(t, t, K(1));
    const real sine = t * factor;
    *shrink *= factor;
    const int back = (3 - axis) % 3;
    s.mu = make_screw(m, cycled(sheared(cycled(s.mu.linear, axis), t, sine), back),
                      cycled(sheared(cycled(s.mu.angular, axis), t, sine), back));
    const vec3 u = cycled(s.q.v, axis);
    s.q = quaternion(madd(-t, u.x, s.q.w), cycled(add_scaled(u, t, vec(s.q.w, u.z, -u.y)), back));
    return s;
}

INLINE state sphere_flow(model m, state s, real gain, real *shrink) {
    const vec3 l = s.mu.angular;
    const real size = dot(l, l);
    const real t = scaled_tangent(m, gain, (gain * gain) * size);
    const vec3 a = scale(t, l);
    const real factor = 2 / madd(t * size, t, K(1));
    *shrink *= factor;
    s.mu = make_screw(m, cayley_turned_back(s.mu.linear, a, factor), l);
    s.q = cayley_product(s.q, a);
    return s;
}

/* The parts for `out` of the step, and in reverse for `back` of it. `gains` is h/2 times the
 * factors of the energy above, that of ‖l‖² in the middle. `shrink` stays at 2 / ‖q‖², which saves
 * a translation its division. */
INLINE state principal_flows(model m, state s, vec3 gains, scalar out, scalar back, real *shrink) {
    *shrink *= K(1.0 / 16);
    s = sphere_flow(m, s, splat(out + back) * gains.y, shrink);
    s = axis_flow(m, s, 0, splat(out) * gains.x, shrink);
    s = axis_flow(m, s, 2, splat(out + back) * gains.z, shrink);
    return axis_flow(m, s, 0, splat(back) * gains.x, shrink);
}

/* The position after shifted() by (x, 0, z), for such a q. */
INLINE vec3 moved_across(state s, real shrink, real x, real z) {
    const vec3 u = s.q.v;
    const vec3 inner =
        vec(madd(u.y, z, s.q.w * x), madd(u.z, x, -(u.x * z)), madd(-u.y, x, s.q.w * z));
    return add_scaled(vec(s.x.x + x, s.x.y, s.x.z + z), shrink, cross(u, inner));
}

/* The angular momentum after that shift. */
INLINE vec3 levered_across(screw mu, real x, real z) {
    const vec3 p = mu.linear;
    const vec3 l = mu.angular;
    return vec(madd(p.y, z, l.x), madd(p.z, x, madd(-p.x, z, l.y)), madd(-p.y, x, l.z));
}

#endif
