/* The sum of the plan's forces, in the order of the study. */
#ifndef TUMBLE_KERNELS_FORCES_TOTAL_H
#define TUMBLE_KERNELS_FORCES_TOTAL_H

#include "forces/buoyancy.h"
#include "forces/gravity.h"
#include "forces/point_charge.h"
#include "forces/point_force.h"

INLINE effect no_effect(model m) { return applied_at(m, zero_vector(), zero_vector(), K(0)); }

#define FORCE_CASE(name, ...) \
    case FORCE_##name:        \
        return name##_effect(m, PLAN(m)->force_at[i], s, t);

INLINE effect effect_of(model m, int i, state s, real t) {
    switch (PLAN(m)->force_id[i]) {
        FORCE_TABLE(FORCE_CASE)
    default:
        return no_effect(m);
    }
}

INLINE effect total_effect(model m, state s, real t) {
    effect total = no_effect(m);
    UNROLL for (int i = 0; i < PLAN(m)->force_count; i++) {
        const effect e = effect_of(m, i, s, t);
        total.wrench = i == 0 ? e.wrench : add_screws(m, total.wrench, e.wrench);
        total.potential = total.potential + e.potential;
    }
    return total;
}

/* μ gains h times the wrench, with pose and time held: the exact flow of the potentials. */
INLINE state kicked(model m, state s, real t, real h) {
    if (PLAN(m)->force_count > 0) {
        s.mu = add_scaled_screw(m, s.mu, h, total_effect(m, s, t).wrench);
    }
    return s;
}

INLINE real energy(model m, state s, real t) {
    return kinetic_energy(m, s.mu) + total_effect(m, s, t).potential;
}

#endif
