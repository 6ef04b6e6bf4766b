/* What stands between the kernel and a user's C. */
#ifndef TUMBLE_KERNELS_ENTRY_CUSTOM_H
#define TUMBLE_KERNELS_ENTRY_CUSTOM_H

#include "forces/total.h"
#include "math/angles.h"
#include "math/exponential.h"

#include "../include/tumble/force.h"

INLINE tumble_state custom_state(model m, struct force force, state s) {
    const screw speeds = velocity(m, s.mu);
    const real unknown = undefined();
    const vec3 hidden = vec(unknown, unknown, unknown);
    const int drag = force.traits & TRAIT_DRAG;
    const tumble_state seen = {force.t, s.q, s.x, drag ? speeds.linear : hidden,
                               drag ? speeds.angular : hidden};
    return seen;
}

/* The parameters of a force, if they change with the motion; else NULL. No formula of them reads
 * the energy. */
INLINE const real *steered_parameters(model m, struct force force, state s, real *results) {
    if (!HAS_PROGRAM(m, PROGRAM_CUSTOM) || !(force.traits & TRAIT_STEERED)) {
        return 0;
    }
    run_on_state(m, PROGRAM_CUSTOM, s, time_within_step(m, force.t), K(0), results);
    return results + FORCE_AT(PLAN(m), force.index);
}

INLINE effect custom_result(model m, tumble_wrench given, real potential) {
    return make_effect(make_screw(m, given.force, given.torque), potential);
}

#if defined(KERNEL_GRADIENT_CHECK) && !KERNEL_TANGENTS
#include "gradient_check.h"
#endif

/* NVRTC would make a choice between a number and zero their minimum, which orders -0 below +0. */
#define choose(where, a, otherwise) choose(afresh(where), a, otherwise)

/* These take a bare number as well as a real. */
#define sqrt(a) root(K(0) + (a))
#define fabs(a) absolute(K(0) + (a))
#define fmin(a, b) least_of(K(0) + (a), K(0) + (b))
#define fmax(a, b) most_of(K(0) + (a), K(0) + (b))
#define sin(a) sine_cosine(K(0) + (a)).sin
#define cos(a) sine_cosine(K(0) + (a)).cos
#define atan2(y, x) angle_of(K(0) + (y), K(0) + (x))
#define exp(a) exponential(K(0) + (a))
#define log(a) logarithm(K(0) + (a))
#define pow(a, b) raised_to(K(0) + (a), K(0) + (b))
#define tanh(a) hyperbolic_tangent(K(0) + (a))

#endif
