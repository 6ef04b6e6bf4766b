/* U = displaced_mass acceleration·(x + R at), for a body that is wholly under water. */
#ifndef TUMBLE_KERNELS_FORCES_BUOYANCY_H
#define TUMBLE_KERNELS_FORCES_BUOYANCY_H

#include "forces/effect.h"

INLINE effect buoyancy_effect(model m, struct force force, state s) {
    const vec3 acceleration = vector_parameter(m, force.at);
    const real displaced_mass = parameter(m, force.at + 3);
    const vec3 point = vector_parameter(m, force.at + 4);
    return uniform_force(m, s, scale(-displaced_mass, acceleration), point);
}

#endif
