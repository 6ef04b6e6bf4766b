/* The flows of a diagonal mass matrix, for splitting.h. With k the inverse moments of inertia, and
 * the axes named so that k_y is the middle one, the energy of turning is (McLachlan, 1993)
 *
 *     k_y ‖l‖²/2 + (k_x - k_y) l_x²/2 + (k_z - k_y) l_z²/2.
 *
 * The first part commutes with the others, so only the differences of the moments make an error.
 *
 * Each part turns the body by an angle that depends on its own momentum alone. Any such turn is
 * symplectic, so the tangent of the half angle need only be right beyond the method's order. */
#ifndef TUMBLE_KERNELS_METHODS_PRINCIPAL_H
#define TUMBLE_KERNELS_METHODS_PRINCIPAL_H

#include "groups/cayley.h"
#include "mass.h"
#include "math/trig.h"

/* The lanes whose middle axis is x, and those whose is z. They cycle the names of all axes, the
 * world's too, which changes no equation. */
typedef struct {
    mask x, z;
} naming;

INLINE naming naming_of(vec3 k) {
    const mask y = at_most((k.y - k.z) * (k.y - k.x), K(0));
    const mask x = at_most((k.x - k.y) * (k.x - k.z), K(0));
    const naming names = {but_not(x, y), but_not(every_lane(), either(x, y))};
    return names;
}

INLINE naming undoing(naming names) {
    const naming inverse = {names.z, names.x};
    return inverse;
}

INLINE vec3 renamed(naming names, vec3 a) {
    return choose_vector(names.x, cycled(a, 2), choose_vector(names.z, cycled(a, 1), a));
}

/* Moments are mostly listed in order, and then no lane has anything to rename. */
INLINE int renames(naming names) { return any(either(names.x, names.z)); }

INLINE screw renamed_screw(model m, naming names, screw a) {
    return renames(names) ? make_screw(m, renamed(names, a.linear), renamed(names, a.angular)) : a;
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

/* The flows below turn by twice `gain` times their momentum. They lengthen q, and keep `shrink` at
 * 2 / ‖q‖², which saves a translation its division. */
INLINE state axis_flow(model m, state s, int axis, real gain, real *shrink) {
    const real half = gain * cycled(s.mu.angular, axis).x;
    const real t = scaled_tangent(m, half, half * half);
    const real cosine_squared = 1 / madd(t, t, K(1));
    const real sine = (t + t) * cosine_squared;
    *shrink *= cosine_squared;
    const int back = (3 - axis) % 3;
    s.mu = make_screw(m, cycled(sheared(cycled(s.mu.linear, axis), t, sine), back),
                      cycled(sheared(cycled(s.mu.angular, axis), t, sine), back));
    const vec3 u = cycled(s.q.v, axis);
    s.q = quaternion(madd(-t, u.x, s.q.w), cycled(add_scaled(u, t, vec(s.q.w, u.z, -u.y)), back));
    return s;
}

/* `size` is ‖l‖², which no turn changes. */
INLINE state sphere_flow(model m, state s, real gain, real size, real *shrink) {
    const vec3 l = s.mu.angular;
    const real t = scaled_tangent(m, gain, (gain * gain) * size);
    const vec3 a = scale(t, l);
    const real cosine_squared = 1 / madd(t * size, t, K(1));
    *shrink *= cosine_squared;
    s.mu = make_screw(m, cayley_turned_back(s.mu.linear, a, cosine_squared + cosine_squared), l);
    s.q = cayley_product(s.q, a);
    return s;
}

/* The parts for `out` of the step, and in reverse for `back` of it. `gains` is h/2 times the
 * factors of the energy above, that of ‖l‖² in the middle. */
INLINE state principal_flows(model m, state s, vec3 gains, scalar out, scalar back, real *shrink) {
    const real size = dot(s.mu.angular, s.mu.angular);
    s = axis_flow(m, s, 0, splat(out) * gains.x, shrink);
    s = axis_flow(m, s, 2, splat(out + back) * gains.z, shrink);
    s = axis_flow(m, s, 0, splat(back) * gains.x, shrink);
    return sphere_flow(m, s, splat(out + back) * gains.y, size, shrink);
}

#endif
