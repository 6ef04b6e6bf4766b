/* (f, τ) = (force, torque) cos(frequency t + phase), fixed in the body or in the world. The force
 * acts at a point of the body. */
#ifndef TUMBLE_KERNELS_FORCES_LOAD_H
#define TUMBLE_KERNELS_FORCES_LOAD_H

#include "forces/effect.h"
#include "math/trig.h"

INLINE effect load_effect(model m, struct force force, state s) {
    const sparse push = VECTOR_OF(load, force);
    const sparse torque = VECTOR_OF(load, torque);
    screw given = HAS_FORM(load, frame) ? make_screw(m, in_body_axes(s.q, K(1), push),
                                                     in_body_axes(s.q, K(1), torque))
                                        : make_screw(m, sparse_term(push), sparse_term(torque));
    if (HAS_FORM(load, at)) {
        const vec3 force_in_body = HAS_FORM(load, frame) ? in_body_axes(s.q, K(1), push) : push.v;
        given.angular = add(given.angular, sparse_cross(VECTOR_OF(load, at), force_in_body));
    }
    if (HAS_FORM(load, frequency) || HAS_FORM(load, phase)) {
        const real angle = madd(NUMBER_OF(load, frequency), force.t, NUMBER_OF(load, phase));
        given = scale_screw(m, sine_cosine(angle).cos, given);
    }
    return make_effect(given, K(0));
}

#endif
