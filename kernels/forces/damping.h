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
        gains = add_entrywise_screw(m, gains, diagonal_at(m, KEY_AT(damping, quadratic)),
                                    speeds_of(m, u));
    }
    screw drag = entrywise_screw(m, gains, u);
    if (HAS_FORM(damping, linear)) {
        drag = add_screws(m, drag, operator_times(m, KEY_AT(damping, linear), 1, u));
    }
    return make_effect(negate_screw(m, drag), K(0));
}

INLINE int has_damping(model m) {
    int found = 0;
    UNROLL for (int i = 0; i < (HAS_FORCE(damping) ? PLAN(m)->force_count : 0); i++) {
        found |= PLAN(m)->force_id[i] == FORCE_damping;
    }
    return found;
}

/* The sums of the diagonals of all such forces. */
typedef struct {
    screw linear, quadratic;
} damping_sums;

INLINE damping_sums all_damping(model m) {
    const screw none = make_screw(m, no_vector(), no_vector());
    damping_sums sums = {none, none};
    UNROLL for (int i = 0; i < (HAS_FORCE(damping) ? PLAN(m)->force_count : 0); i++) {
        const struct force force = {i, 0, PLAN(m)->force_form[i], K(0)};
        if (PLAN(m)->force_id[i] != FORCE_damping) {
            continue;
        }
        const int at = KEY_AT(damping, linear);
        sums.linear =
            add_screws(m, sums.linear,
                       HAS_FORM(damping, linear) ? diagonal_of_full(m, at) : diagonal_at(m, at));
        if (HAS_FORM(damping, quadratic)) {
            sums.quadratic =
                add_screws(m, sums.quadratic, diagonal_at(m, KEY_AT(damping, quadratic)));
        }
    }
    return sums;
}

/* The slope of each component of their drag against its own velocity, with the sign turned. */
INLINE screw damping_slopes(model m, screw u) {
    const damping_sums sums = all_damping(m);
    return add_entrywise_screw(m, sums.linear, sums.quadratic,
                               scale_screw(m, K(2), speeds_of(m, u)));
}

#endif
