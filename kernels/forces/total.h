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

/* mass.h has the rotors, and the programs have the other two. */
#define rotor_effect no_effect
#define formula_effect no_effect
#define potential_effect no_effect

#define FORCE_CASE(name, ...)                                      \
    if (HAS_FORCE(name) && PLAN(m)->force_id[i] == FORCE_##name) { \
        return name##_effect(m, force, s);                         \
    }

INLINE int has_effect(model m, int i) {
    return !(PLAN(m)->force_traits[i] & (TRAIT_FLOW | TRAIT_WRITTEN)) &&
           PLAN(m)->force_id[i] != FORCE_rotor;
}

INLINE effect effect_of(model m, int i, state s, real t) {
    const struct force force = {i, PLAN(m)->force_traits[i], PLAN(m)->force_form[i], t};
    if (has_effect(m, i)) {
        FORCE_TABLE(FORCE_CASE)
    }
    return no_effect(m, force, s);
}

/* `count` is that of the effects in the total so far. */
INLINE void add_effect(model m, int i, state s, real t, int which, effect *total, int *count) {
    if (has_effect(m, i) &&
        (which & (PLAN(m)->force_traits[i] & TRAIT_DRAG ? DRAG_FORCES : POSE_FORCES))) {
        const effect e = effect_of(m, i, s, t);
        total->wrench = (*count)++ ? add_screws(m, total->wrench, e.wrench) : e.wrench;
        total->potential = total->potential + e.potential;
    }
}

#define ADD_EFFECT(i) add_effect(m, i, s, t, which, &total, &count);

/* Of all but the programs. */
INLINE effect total_effect(model m, state s, real t, int which) {
    const int is_written = HAS_PROGRAM(m, PROGRAM_ALL_FORCES);
    effect total =
        make_effect(is_written ? make_screw(m, no_vector(), no_vector()) : zero_screw(m), K(0));
    int count = 0;
    EACH_FORCE(m, ADD_EFFECT)
    return total;
}

INLINE real written_potential(model m, state s, real t) {
    real potential = NOTHING;
    if (HAS_PROGRAM(m, PROGRAM_POTENTIAL)) {
        run_on_state(m, PROGRAM_POTENTIAL, s, t, K(0), &potential);
    }
    return potential;
}

INLINE real potential_energy(model m, state s, real t) {
    return total_effect(m, s, t, ALL_FORCES).potential + written_potential(m, s, t);
}

/* The energy, if its bit is among these of the columns. */
INLINE real energy_for(model m, int wanted, state s, real t) {
    return wanted >> COLUMN_ENERGY & 1 ? kinetic_energy(m, s.mu) + potential_energy(m, s, t) : K(0);
}

/* Runs a program on a state in the world. */
INLINE void work_out(model m, int program, state s, real t, real *results) {
    run_on_state(m, program, s, t, energy_for(m, PLAN(m)->program_reads[program], s, t), results);
}

enum { BRANCH_ROOM = KERNEL_BRANCHES > 0 ? KERNEL_BRANCHES : 1 };

/* For a step from this state at the time m.start, whose switches keep these branches. */
INLINE model with_branches(model m, state s, real *branches) {
    if (HAS_GUARDS(m)) {
        work_out(m, PROGRAM_BRANCHES, s, time_within_step(m, m.start), branches);
        UNROLL for (int i = 0; i < PLAN(m)->branches; i++) {
            branches[i] = value_part(branches[i]);
        }
        m.branches = branches;
    }
    return m;
}

/* `given` and a force and a torque among a program's results. */
INLINE screw add_written(model m, screw given, const real *six) {
    return add_screws(m, given, make_screw(m, vector_at(six), vector_at(six + 3)));
}

INLINE screw add_written_wrench(model m, screw given, state s, real t, int which) {
    const int program = PROGRAM_POSE_FORCES + which - POSE_FORCES;
    real six[6] = {K(0)};
    if (!HAS_PROGRAM(m, program)) {
        return given;
    }
    work_out(m, program, s, time_within_step(m, t), six);
    return add_written(m, given, six);
}

/* Turns a state within the step under way into one as forces and formulas see it. */
INLINE state in_world(model *m, state s, real elapsed) {
    s.mu = without_rotor(*m, s.mu);
    m->with_rotor = 0;
    return carried(*m, s, elapsed);
}

/* These three take such a state. */
INLINE screw wrench(model m, state s, real elapsed, int which) {
    const real t = time_after(m, elapsed);
    s = in_world(&m, s, elapsed);
    const screw given = total_effect(m, s, t, which).wrench;
    return KERNEL_PROGRAMS >> PROGRAM_ALL_FORCES & 1 ? add_written_wrench(m, given, s, t, which)
                                                     : given;
}

INLINE user_states user_rates(model m, state s, real elapsed) {
    user_states rates = zero_users();
    if (HAS_RATES(m)) {
        s = in_world(&m, s, elapsed);
        const real t = time_within_step(m, time_after(m, elapsed));
        if (HAS_GUARDS(m)) { /* only this program keeps the branches */
            real results[6 + USER_ROOM] = {K(0)};
            work_out(m, PROGRAM_MOTION, s, t, results);
            EACH_USER_NUMBER(m, i) { rates.of[i] = results[6 + i]; }
        } else {
            work_out(m, PROGRAM_RATES, s, t, rates.of);
        }
    }
    return rates;
}

/* Both at once, since their formulas have much in common. */
INLINE screw wrench_and_rates(model m, state s, real elapsed, user_states *rates) {
    if (!HAS_RATES(m)) {
        return wrench(m, s, elapsed, ALL_FORCES);
    }
    const real t = time_after(m, elapsed);
    real results[6 + USER_ROOM] = {K(0)};
    s = in_world(&m, s, elapsed);
    work_out(m, PROGRAM_MOTION, s, time_within_step(m, t), results);
    EACH_USER_NUMBER(m, i) { rates->of[i] = results[6 + i]; }
    return add_written(m, total_effect(m, s, t, ALL_FORCES).wrench, results);
}

/* Whether that has anything to give. */
INLINE int is_driven(model m) { return PLAN(m)->force_count > 0 || HAS_RATES(m); }

/* μ gains h times the wrench, with pose and time held. For pose forces that is their exact flow. */
INLINE state kicked(model m, state s, real elapsed, real h, int which) {
    if (PLAN(m)->force_count > 0) {
        s.mu = add_scaled_screw(m, s.mu, h, wrench(m, s, elapsed, which));
    }
    return s;
}

#endif
