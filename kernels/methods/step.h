/* One step of the plan's method, of length h from time t. Lanes outside `live` hold anything, give
 * anything, and keep no solve waiting. */
#ifndef TUMBLE_KERNELS_METHODS_STEP_H
#define TUMBLE_KERNELS_METHODS_STEP_H

#include "methods/adaptive.h"
#include "methods/collective.h"
#include "methods/midpoint.h"
#include "methods/polar.h"
#include "methods/rk4.h"
#include "methods/rkmk.h"
#include "methods/splitting.h"
#include "methods/straight.h"
#include "methods/verlet.h"
#include "methods/vprk.h"

#define METHOD_CASE(name, ...)                                                       \
    if ((KERNEL_METHODS >> METHOD_##name & 1) && PLAN(m)->method == METHOD_##name) { \
        result = name##_step(m, s, h, live);                                         \
    }

INLINE stepped method_step(model m, state s, real h, mask live) {
    if (!IS_ADAPTIVE(m)) { /* whose stages see to that */
        include_rotor(&m, &s.mu);
    }
    stepped result = make_stepped(s, live);
    METHOD_TABLE(METHOD_CASE)
    result.s.mu = without_rotor(m, result.s.mu);
    return result;
}

APART stepped stiff_step(const step_start *from, real h, mask live) {
    model m = from->m;
    m.is_stiff = 1;
    return method_step(m, from->s, h, live);
}

INLINE stepped with_lanes_of(model m, mask lanes, stepped better, stepped result) {
    lanes = but_not(lanes, better.failed);
    return make_stepped(choose_state(m, lanes, better.s, result.s), but_not(result.failed, lanes));
}

/* A tangent is lost where its own solve fails, and in a straight run, which knows of no turn. */
INLINE stepped with_lost_tangents(stepped result, mask straight) {
    const real x = result.s.mu.angular.x;
    const mask lost = either(tangent_lanes(result.failed), straight);
    result.s.mu.angular.x = from_parts(x, choose(lost, undefined(), tangent_part(x)));
    return make_stepped(result.s, value_lanes(result.failed));
}

/* A straight run replaces the method's result. One lane alone can skip the method. */
INLINE stepped step(model m, state s, real t, real h, mask live) {
    real branches[BRANCH_ROOM];
    m.start = t;
    m.is_stiff = m.with_rotor = 0;
    m = with_branches(m, s, branches);
    if (splits_users(m)) {
        s = users_half_step(m, s, K(0), h, 0);
    }
    stepped result = LANES > 1 ? method_step(m, s, h, live) : make_stepped(s, live);
    mask straight = may_run_straight(m) ? both(live, starts_straight(m, s.mu, h)) : no_lanes();
    if (RARELY(any(straight))) {
        const step_start from = {m, s};
        const stepped run = straight_step(&from, h);
        result = with_lanes_of(m, straight, run, result);
        straight = but_not(straight, run.failed);
    }
    if (LANES == 1 && !any(straight)) {
        result = method_step(m, s, h, live);
    }
    const mask unsolved_lanes = both(live, result.failed);
    if (MAY_BE_STIFF(m) && RARELY(any(unsolved_lanes))) {
        const step_start from = {m, s};
        result = with_lanes_of(m, unsolved_lanes,
                               stiff_step(&from, h, tangent_lanes(unsolved_lanes)), result);
    }
    if (splits_users(m)) {
        result.s = users_half_step(m, result.s, h, h, 1);
    }
    result.s = carried(m, result.s, h);
    return KERNEL_TANGENTS ? with_lost_tangents(result, straight) : result;
}

APART stepped shared_step(model m, state s, real t, real h, mask live) {
    return step(m, s, t, h, live);
}

/* The same, for a step that is not the orbit's. One copy serves them all, but rk4 on a device has
 * no registers to spare for a call. */
INLINE stepped side_step(model m, state s, real t, real h, mask live) {
    if (LANES == 1 && KERNEL_METHODS == 1 << METHOD_rk4) {
        return step(m, s, t, h, live);
    }
    return shared_step(m, s, t, h, live);
}

#endif
