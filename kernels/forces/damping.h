/* (f, τ) = -linear u - quadratic ∘ |u| ∘ u, where u is (v, w), or w for a body. */
#ifndef TUMBLE_KERNELS_FORCES_DAMPING_H
#define TUMBLE_KERNELS_FORCES_DAMPING_H

#include "forces/effect.h"

INLINE effect damping_effect(model m, struct force force, state s) {
    enum { QUADRATIC, LINEAR };
    const screw u = velocity(m, s.mu);
    screw drag =
        operator_times(m, force.at + (PLAN(m)->vehicle ? 6 : 3), has_form(force, LINEAR), u);
    if (has_form(force, QUADRATIC)) {
        const screw gains = operator_times(m, force.at, 0, u);
        drag = make_screw(m, add_entrywise(drag.linear, gains.linear, magnitudes(u.linear)),
                          add_entrywise(drag.angular, gains.angular, magnitudes(u.angular)));
    }
    return make_effect(negate_screw(m, drag), K(0));
}

#endif
