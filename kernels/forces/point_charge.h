/* U = strength / ‖x + R at - source‖ */
#ifndef TUMBLE_KERNELS_FORCES_POINT_CHARGE_H
#define TUMBLE_KERNELS_FORCES_POINT_CHARGE_H

#include "forces/effect.h"
#include "math/inverse_root.h"

INLINE effect point_charge_effect(model m, struct force force, state s) {
    const real strength = NUMBER_OF(point_charge, strength);
    const sparse point = VECTOR_OF(point_charge, at);
    const sparse source = VECTOR_OF(point_charge, source);
    const vec3 away = PLAN(m)->vehicle ? rotate_back(s.q, sub(s.x, source.v))
                                       : negate(in_body_axes(s.q, K(1), source));
    const vec3 gap = add(sparse_term(point), away);
    const real square = dot(gap, gap);
    const real nearness = inverse_root(square);
    const screw push = make_screw(m, gap, sparse_cross(point, gap));
    return make_effect(scale_screw(m, (strength * nearness) * (nearness * nearness), push),
                       strength / root(square));
}

#endif
