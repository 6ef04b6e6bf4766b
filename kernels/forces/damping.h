/* (f, τ) = -linear u - quadratic ∘ |u| ∘ u, where u is (v, w), or w for a body. */
#ifndef TUMBLE_KERNELS_FORCES_DAMPING_H
#define TUMBLE_KERNELS_FORCES_DAMPING_H

#include "forces/effect.h"

INLINE screw speeds_of(model m, screw u) {
    if (PLAN(m)->finds_kinks && m.signs) {
        return entrywise_screw(m, load_screw(m, m.signs, 0), u);
    }
    return make_screw(m, magnitudes(u.linear), magnitudes(u.angular));
}

INLINE effect damping_effect(model m, struct force force, state s) {
    const screw u = velocity(m, s.mu);
    screw gains = HAS_FORM(damping, linear) ? make_screw(m, no_vector(), no_vector())
                                            : diagonal_at(m, KEY_AT(damping, linear));
    if (HAS_FORM(damping, quadratic)) {
        const screw quadratic = diagonal_at(m, KEY_AT(damping, quadratic));
        const screw speeds = speeds_of(m, u);
        gains = make_screw(m, add_entrywise(gains.linear, quadratic.linear, speeds.linear),
                           add_entrywise(gains.angular, quadratic.angular, speeds.angular));
    }
    screw drag = entrywise_screw(m, gains, u);
    if (HAS_FORM(damping, linear)) {
        drag = add_screws(m, drag, operator_times(m, KEY_AT(damping, linear), 1, u));
    }
    return make_effect(negate_screw(m, drag), K(0));
}

#endif
