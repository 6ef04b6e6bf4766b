/* U = -mass acceleration·(x + R center_of_mass) */
#ifndef TUMBLE_KERNELS_FORCES_GRAVITY_H
#define TUMBLE_KERNELS_FORCES_GRAVITY_H

#include "forces/effect.h"

INLINE effect gravity_effect(model m, struct force force, state s) {
    const sparse acceleration = sparse_parameter(m, force.at);
    const real mass = parameter(m, force.at + 3);
    const sparse center_of_mass = sparse_parameter(m, force.at + 4);
    return uniform_force(m, s, mass, acceleration, center_of_mass);
}

#endif
