/* (f, τ) = (force, torque) cos(frequency t + phase), fixed in the body or in the world. */
#ifndef TUMBLE_KERNELS_FORCES_LOAD_H
#define TUMBLE_KERNELS_FORCES_LOAD_H

#include "forces/effect.h"
#include "math/trig.h"

INLINE effect load_effect(model m, struct force force, state s) {
    enum { WORLD, FORCE, TORQUE, FREQUENCY, PHASE };
    screw given = make_screw(m, vector_parameter(m, force.at), vector_parameter(m, force.at + 3));
    if (has_form(force, WORLD)) {
        given =
            make_screw(m, has_form(force, FORCE) ? rotate_back(s.q, given.linear) : given.linear,
                       has_form(force, TORQUE) ? rotate_back(s.q, given.angular) : given.angular);
    }
    if (has_form(force, FREQUENCY) || has_form(force, PHASE)) {
        const real angle = madd(parameter(m, force.at + 6), force.t, parameter(m, force.at + 7));
        given = scale_screw(m, sine_cosine(angle).cos, given);
    }
    return make_effect(given, K(0));
}

#endif
