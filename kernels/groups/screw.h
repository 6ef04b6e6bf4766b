/* The Lie algebra se(3) and its dual, in body axes: a velocity (v, w), a momentum (p, l) or a
 * wrench (f, τ). On SO(3) the linear half is zero and is left out of the arithmetic. */
#ifndef TUMBLE_KERNELS_GROUPS_SCREW_H
#define TUMBLE_KERNELS_GROUPS_SCREW_H

#include "model.h"

typedef struct {
    vec3 linear, angular;
} screw;

INLINE screw make_screw(model m, vec3 linear, vec3 angular) {
    screw s;
    s.linear = PLAN(m)->vehicle ? linear : zero_vector();
    s.angular = angular;
    return s;
}

INLINE screw zero_screw(model m) { return make_screw(m, zero_vector(), zero_vector()); }

/* Its numbers in order, the angular ones first, so that a body has the first three. */
INLINE int screw_size(model m) { return PLAN(m)->vehicle ? 6 : 3; }

INLINE real screw_entry(screw a, int i) { return cycled(i < 3 ? a.angular : a.linear, i % 3).x; }

INLINE screw load_screw(model m, const scalar *tile, int row) {
    return make_screw(m, load_vector(tile, row + 3), load_vector(tile, row));
}

INLINE void store_screw(model m, scalar *tile, int row, mask lanes, screw a) {
    UNROLL for (int i = 0; i < screw_size(m); i++) {
        store_live(tile, row + i, lanes, screw_entry(a, i));
    }
}

INLINE screw add_screws(model m, screw a, screw b) {
    return make_screw(m, add(a.linear, b.linear), add(a.angular, b.angular));
}

INLINE screw sub_screws(model m, screw a, screw b) {
    return make_screw(m, sub(a.linear, b.linear), sub(a.angular, b.angular));
}

INLINE screw negate_screw(model m, screw a) {
    return make_screw(m, negate(a.linear), negate(a.angular));
}

INLINE screw scale_screw(model m, real k, screw a) {
    return make_screw(m, scale(k, a.linear), scale(k, a.angular));
}

INLINE screw entrywise_screw(model m, screw a, screw b) {
    return make_screw(m, entrywise(a.linear, b.linear), entrywise(a.angular, b.angular));
}

/* c + k a */
INLINE screw add_scaled_screw(model m, screw c, real k, screw a) {
    return make_screw(m, add_scaled(c.linear, k, a.linear), add_scaled(c.angular, k, a.angular));
}

/* c + a ∘ b */
INLINE screw add_entrywise_screw(model m, screw c, screw a, screw b) {
    return make_screw(m, add_entrywise(c.linear, a.linear, b.linear),
                      add_entrywise(c.angular, a.angular, b.angular));
}

INLINE screw choose_screw(model m, mask where, screw a, screw otherwise) {
    return make_screw(m, choose_vector(where, a.linear, otherwise.linear),
                      choose_vector(where, a.angular, otherwise.angular));
}

/* ⟨μ, ξ⟩ = p·v + l·w */
INLINE real pairing(model m, screw mu, screw xi) {
    const real turning = dot(mu.angular, xi.angular);
    return PLAN(m)->vehicle ? turning + dot(mu.linear, xi.linear) : turning;
}

/* [ξ, η] */
INLINE screw bracket(model m, screw xi, screw eta) {
    return make_screw(m, add_cross(cross(xi.angular, eta.linear), xi.linear, eta.angular),
                      cross(xi.angular, eta.angular));
}

#endif
