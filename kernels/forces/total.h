/* The sum of the plan's forces, in the order of the study. */
#ifndef TUMBLE_KERNELS_FORCES_TOTAL_H
#define TUMBLE_KERNELS_FORCES_TOTAL_H

#include "forces/buoyancy.h"
#include "forces/current.h"
#include "forces/custom.h"
#include "forces/damping.h"
#include "forces/double_bracket.h"
#include "forces/gravity.h"
#include "forces/gravity_gradient.h"
#include "forces/load.h"
#include "forces/metriplectic.h"
#include "forces/point_charge.h"
#include "forces/point_force.h"

/* Those that depend on pose and time alone, and those that depend on the velocity too. */
enum which_forces { POSE_FORCES = 1, DRAG_FORCES = 2, ALL_FORCES = 3 };

INLINE int has_drag(model m) { return (PLAN(m)->traits & TRAIT_DRAG) != 0; }

#define FORCE_CASE(name, ...)                                                          \
    if ((KERNEL_FORCES >> FORCE_##name & 1) && PLAN(m)->force_id[i] == FORCE_##name) { \
        return name##_effect(m, force, s);                                             \
    }

INLINE effect effect_of(model m, int i, state s, real t) {
    const struct force force = {i, PLAN(m)->force_traits[i], PLAN(m)->force_form[i], t};
    FORCE_TABLE(FORCE_CASE)
    (void)force, (void)s;
    return make_effect(zero_screw(m), K(0));
}

INLINE effect total_effect(model m, state s, real t, int which) {
    effect total = make_effect(zero_screw(m), K(0));
    int first = 1;
    UNROLL for (int i = 0; i < PLAN(m)->force_count; i++) {
        const int traits = PLAN(m)->force_traits[i];
        if (!(traits & TRAIT_FLOW) && (which & (traits & TRAIT_DRAG ? DRAG_FORCES : POSE_FORCES))) {
            const effect e = effect_of(m, i, s, t);
            total.wrench = first ? e.wrench : add_screws(m, total.wrench, e.wrench);
            total.potential = total.potential + e.potential;
            first = 0;
        }
    }
    return total;
}

INLINE real energy(model m, state s, real t) {
    return kinetic_energy(m, s.mu) + total_effect(m, s, t, ALL_FORCES).potential;
}

/* A step is taken in the frame of the water. This gives the state in the world, `elapsed` into it.
 */
INLINE state carried(model m, state s, real elapsed) {
    UNROLL for (int i = 0; i < PLAN(m)->force_count; i++) {
        if (PLAN(m)->force_traits[i] & TRAIT_FLOW) {
            s.x = add_scaled(s.x, elapsed, vector_parameter(m, FORCE_AT(PLAN(m), i)));
        }
    }
    return s;
}

/* The wrench on a state within the step under way. */
INLINE screw wrench(model m, state s, real elapsed, int which) {
    return total_effect(m, carried(m, s, elapsed), m.start + elapsed, which).wrench;
}

/* μ gains h times the wrench, with pose and time held. For pose forces that is their exact flow. */
INLINE state kicked(model m, state s, real elapsed, real h, int which) {
    if (PLAN(m)->force_count > 0) {
        s.mu = add_scaled_screw(m, s.mu, h, wrench(m, s, elapsed, which));
    }
    return s;
}

#endif
