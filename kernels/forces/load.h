/* (f, τ) = (force, torque) cos(frequency t + phase), fixed in the body or in the world. */
#ifndef TUMBLE_KERNELS_FORCES_LOAD_H
#define TUMBLE_KERNELS_FORCES_LOAD_H

#include "forces/effect.h"
#include "math/trig.h"

INLINE effect load_effect(model m, struct force force, state s) {
    enum { WORLD, FORCE, TORQUE, FREQUENCY, PHASE };
    const sparse push = sparse_parameter(m, force.at);
    const sparse torque = sparse_parameter(m, force.at + 3);
    screw given = has_form(force, WORLD) ? make_screw(m, in_body_axes(s.q, K(1), push),
                                                      in_body_axes(s.q, K(1), torque))
                                         : make_screw(m, sparse_term(push), sparse_term(torque));
    if (has_form(force, FREQUENCY) || has_form(force, PHASE)) {
        const real angle = madd(parameter(m, force.at + 6), force.t, parameter(m, force.at + 7));
        given = scale_screw(m, sine_cosine(angle).cos, given);
    }
    return make_effect(given, K(0));
}

#endif
