/* τ = β (w × l) × w, the relaxed rigid body (Martín de Diego and Sato, 2019, section 5.3.2). */
#ifndef TUMBLE_KERNELS_FORCES_METRIPLECTIC_H
#define TUMBLE_KERNELS_FORCES_METRIPLECTIC_H

#include "forces/effect.h"

INLINE effect metriplectic_effect(model m, struct force force, state s) {
    const vec3 l = s.mu.angular;
    const vec3 w = velocity(m, s.mu).angular;
    return pure_torque(m, scale(NUMBER_OF(metriplectic, beta), cross(cross(w, l), w)), K(0));
}

#endif
