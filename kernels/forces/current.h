/* A step is taken in the frame of the water, so a uniform current exerts nothing: the other forces
 * act on the velocity relative to it.
 *
 * Where the current c varies, the way that it carries the vehicle within a step is integrated like
 * three of the user's states. That frame then accelerates, and the programs have the force -m c'.
 */
#ifndef TUMBLE_KERNELS_FORCES_CURRENT_H
#define TUMBLE_KERNELS_FORCES_CURRENT_H

#include "forces/effect.h"

#define current_effect no_effect

#define IS_SHEARED(m) (KERNEL_USER_NUMBERS >= 3 && PLAN(m)->is_sheared)

INLINE vec3 way_carried(model m, const user_states *users) {
    const real *way = users->of + USER_COUNT(m);
    return vec(way[0], way[1], way[2]);
}

/* The state in the world, `elapsed` into the step. */
INLINE state carried(model m, state s, real elapsed) {
    UNROLL for (int i = 0; i < (HAS_FORCE(current) ? PLAN(m)->force_count : 0); i++) {
        if (PLAN(m)->force_traits[i] == TRAIT_FLOW) {
            s.x = add_scaled(s.x, elapsed, vector_parameter(m, FORCE_AT(PLAN(m), i)));
        }
    }
    if (IS_SHEARED(m)) {
        s.x = add(s.x, way_carried(m, &s.user));
        UNROLL for (int i = USER_COUNT(m); i < USER_END(m); i++) { s.user.of[i] = K(0); }
    }
    return s;
}

#endif
