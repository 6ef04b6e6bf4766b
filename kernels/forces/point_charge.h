/* U = strength / ‖x + R at - source‖ */
#ifndef TUMBLE_KERNELS_FORCES_POINT_CHARGE_H
#define TUMBLE_KERNELS_FORCES_POINT_CHARGE_H

#include "forces/effect.h"

INLINE effect point_charge_effect(model m, struct force force, state s) {
    const real strength = parameter(m, force.at);
    const vec3 point = vector_parameter(m, force.at + 1);
    const vec3 source = vector_parameter(m, force.at + 4);
    const vec3 gap = add(point, rotate_back(s.q, sub(s.x, source)));
    const real nearness = 1 / root(dot(gap, gap));
    const real potential = strength * nearness;
    return applied_at(m, point, scale(potential * (nearness * nearness), gap), potential);
}

#endif
