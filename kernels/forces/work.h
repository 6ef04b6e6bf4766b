/* The work that a member's forces would do over a radian or a radius. It sizes the drift of a body
 * that is at or near rest. */
#ifndef TUMBLE_KERNELS_FORCES_WORK_H
#define TUMBLE_KERNELS_FORCES_WORK_H

#include "forces/total.h"

INLINE real work_of_wrench(screw given, real radius) {
    return root(dot(given.angular, given.angular)) + radius * root(dot(given.linear, given.linear));
}

INLINE void add_work(model m, effect e, real radius, screw *net, real *each) {
    *net = add_screws(m, *net, e.wrench);
    *each = *each + (work_of_wrench(e.wrench, radius) + absolute(e.potential));
}

#define ADD_WORK(i) add_work(m, effect_of(m, i, s, K(0)), radius, &net, &each);

/* Where the forces balance, their rounding errors still move the body. So a small share of each
 * one alone counts too. */
INLINE real work_of_forces(model m, state s) {
    const real radius = PLAN(m)->vehicle ? 1 / root(inverse_radius_squared(m)) : K(0);
    screw net = zero_screw(m);
    real each = K(0);
    EACH_FORCE(m, ADD_WORK)
    if (HAS_PROGRAM(m, PROGRAM_ALL_FORCES)) {
        real branches[BRANCH_ROOM];
        const screw written =
            add_written_wrench(with_branches(m, s, branches), zero_screw(m), s, K(0), ALL_FORCES);
        add_work(m, make_effect(written, written_potential(m, s, K(0))), radius, &net, &each);
    }
    return most_of(work_of_wrench(net, radius), K(1e-6) * each);
}

#endif
