/* U = -force·(x + R at) */
#ifndef TUMBLE_KERNELS_FORCES_POINT_FORCE_H
#define TUMBLE_KERNELS_FORCES_POINT_FORCE_H

#include "forces/effect.h"

INLINE effect point_force_effect(model m, int at, state s, real t) {
    (void)t;
    const vec3 force = vector_parameter(m, at);
    const vec3 point = vector_parameter(m, at + 3);
    return uniform_force(m, s, force, point);
}

#endif
