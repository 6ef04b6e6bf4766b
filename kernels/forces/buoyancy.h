/* U = displaced_mass acceleration·(x + R at), for a body that is wholly under water. */
#ifndef TUMBLE_KERNELS_FORCES_BUOYANCY_H
#define TUMBLE_KERNELS_FORCES_BUOYANCY_H

#include "forces/effect.h"

INLINE effect buoyancy_effect(model m, struct force force, state s) {
    const sparse acceleration = VECTOR_OF(buoyancy, acceleration);
    const real displaced_mass = NUMBER_OF(buoyancy, displaced_mass);
    const sparse point = VECTOR_OF(buoyancy, at);
    return uniform_force(m, s, -displaced_mass, acceleration, point);
}

#endif
