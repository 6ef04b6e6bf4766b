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
    int at;   /* its first parameter */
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

/* The effect of a force, in body axes, that acts at a point of the body. */
INLINE effect applied_at(model m, vec3 point, vec3 force, real potential) {
    return make_effect(make_screw(m, force, cross(point, force)), potential);
}

/* A constant world force F at a point of the body: U = -F·(x + R point). */
INLINE effect uniform_force(model m, state s, vec3 force, vec3 point) {
    const vec3 in_body = rotate_back(s.q, force);
    return applied_at(m, point, in_body, -(dot(force, s.x) + dot(in_body, point)));
}

#endif
