/* A uniform current exerts nothing: the other forces act on the velocity relative to the water,
 * and methods/step.h moves the vehicle with it. */
#ifndef TUMBLE_KERNELS_FORCES_CURRENT_H
#define TUMBLE_KERNELS_FORCES_CURRENT_H

#include "forces/effect.h"

INLINE effect current_effect(model m, struct force force, state s) {
    (void)force, (void)s;
    return make_effect(zero_screw(m), K(0));
}

#endif
