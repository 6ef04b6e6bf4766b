/* U = -mass acceleration·(x + R center_of_mass) */
#ifndef TUMBLE_KERNELS_FORCES_GRAVITY_H
#define TUMBLE_KERNELS_FORCES_GRAVITY_H

#include "forces/effect.h"

INLINE effect gravity_effect(model m, int at, state s, real t) {
    (void)t;
    const vec3 acceleration = vector_parameter(m, at);
    const real mass = parameter(m, at + 3);
    const vec3 center_of_mass = vector_parameter(m, at + 4);
    return uniform_force(m, s, scale(mass, acceleration), center_of_mass);
}

#endif
