/* τ = α l × (l × w), as in the Landau-Lifshitz-Gilbert equation (Martín de Diego and Sato, 2019,
 * section 5.3.1). */
#ifndef TUMBLE_KERNELS_FORCES_DOUBLE_BRACKET_H
#define TUMBLE_KERNELS_FORCES_DOUBLE_BRACKET_H

#include "forces/effect.h"

INLINE effect double_bracket_effect(model m, struct force force, state s) {
    const vec3 l = s.mu.angular;
    const vec3 w = velocity(m, s.mu).angular;
    return pure_torque(m, scale(NUMBER_OF(double_bracket, alpha), cross(l, cross(l, w))), K(0));
}

#endif
