/* What a force gives back. A caller that uses one half pays for that half alone. */
#ifndef TUMBLE_KERNELS_FORCES_EFFECT_H
#define TUMBLE_KERNELS_FORCES_EFFECT_H

#include "groups/state.h"
#include "mass.h"

typedef struct {
    screw wrench;   /* force, and torque about the origin, in body axes */
    real potential; /* zero for a force that has none */
} effect;

/* Which force it is, and when. */
struct force {
    int at; /* its first parameter */
    int traits;
    int form; /* see table.h */
    real t;
};

INLINE int has_form(struct force force, int key) { return force.form >> key & 1; }

INLINE effect make_effect(screw wrench, real potential) {
    const effect e = {wrench, potential};
    return e;
}

INLINE effect pure_torque(model m, vec3 torque, real potential) {
    return make_effect(make_screw(m, zero_vector(), torque), potential);
}

/* The constant world force F = k `direction` at a point of the body: U = -F·(x + R point). */
INLINE effect uniform_force(model m, state s, real k, sparse direction, sparse point) {
    const vec3 force = in_body_axes(s.q, k, direction);
    return make_effect(make_screw(m, force, sparse_cross(point, force)),
                       -madd(k, sparse_dot(direction, s.x), sparse_dot(point, force)));
}

#endif
