/* (f, τ) = -linear u - quadratic ∘ |u| ∘ u, where u is (v, w), or w for a body. */
#ifndef TUMBLE_KERNELS_FORCES_DAMPING_H
#define TUMBLE_KERNELS_FORCES_DAMPING_H

#include "forces/effect.h"

INLINE effect damping_effect(model m, struct force force, state s) {
    const screw u = velocity(m, s.mu);
    screw gains = HAS_FORM(damping, linear) ? make_screw(m, no_vector(), no_vector())
                                            : diagonal_at(m, KEY_AT(damping, linear));
    if (HAS_FORM(damping, quadratic)) {
        const screw quadratic = diagonal_at(m, KEY_AT(damping, quadratic));
        gains = make_screw(m, add_entrywise(gains.linear, quadratic.linear, magnitudes(u.linear)),
                           add_entrywise(gains.angular, quadratic.angular, magnitudes(u.angular)));
    }
    screw drag = entrywise_screw(m, gains, u);
    if (HAS_FORM(damping, linear)) {
        drag = add_screws(m, drag, operator_times(m, KEY_AT(damping, linear), 1, u));
    }
    return make_effect(negate_screw(m, drag), K(0));
}

#endif
