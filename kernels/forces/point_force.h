/* U = -force·(x + R at) */
#ifndef TUMBLE_KERNELS_FORCES_POINT_FORCE_H
#define TUMBLE_KERNELS_FORCES_POINT_FORCE_H

#include "forces/effect.h"

INLINE effect point_force_effect(model m, struct force force, state s) {
    const sparse push = sparse_parameter(m, force.at);
    const sparse point = sparse_parameter(m, force.at + 3);
    return uniform_force(m, s, K(1), push, point);
}

#endif
