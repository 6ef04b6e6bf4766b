/* U = displaced_mass acceleration·(x + R at), for a body that is wholly under water. */
#ifndef TUMBLE_KERNELS_FORCES_BUOYANCY_H
#define TUMBLE_KERNELS_FORCES_BUOYANCY_H

#include "forces/effect.h"

INLINE effect buoyancy_effect(model m, struct force force, state s) {
    const sparse acceleration = sparse_parameter(m, force.at);
    const real displaced_mass = parameter(m, force.at + 3);
    const sparse point = sparse_parameter(m, force.at + 4);
    return uniform_force(m, s, -displaced_mass, acceleration, point);
}

#endif
