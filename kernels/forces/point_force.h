/* U = -force·(x + R at) */
#ifndef TUMBLE_KERNELS_FORCES_POINT_FORCE_H
#define TUMBLE_KERNELS_FORCES_POINT_FORCE_H

#include "forces/effect.h"

INLINE effect point_force_effect(model m, struct force force, state s) {
    const sparse push = VECTOR_OF(point_force, force);
    const sparse point = VECTOR_OF(point_force, at);
    return uniform_force(m, s, K(1), push, point);
}

#endif
