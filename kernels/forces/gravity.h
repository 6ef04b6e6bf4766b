/* U = -mass acceleration·(x + R center_of_mass) */
#ifndef TUMBLE_KERNELS_FORCES_GRAVITY_H
#define TUMBLE_KERNELS_FORCES_GRAVITY_H

#include "forces/effect.h"

INLINE effect gravity_effect(model m, struct force force, state s) {
    const sparse acceleration = VECTOR_OF(gravity, acceleration);
    const real mass = NUMBER_OF(gravity, mass);
    const sparse center_of_mass = VECTOR_OF(gravity, center_of_mass);
    return uniform_force(m, s, mass, acceleration, center_of_mass);
}

#endif
