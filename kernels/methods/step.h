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
    stepped result = make_stepped(s, live);
    METHOD_TABLE(METHOD_CASE)
    return result;
}

/* A straight run replaces the method's result. One lane alone can skip the method. */
INLINE stepped step(model m, state s, real t, real h, mask live) {
    m.start = t;
    stepped result = LANES > 1 ? method_step(m, s, h, live) : make_stepped(s, live);
    mask straight = may_run_straight(m) ? both(live, starts_straight(m, s.mu, h)) : no_lanes();
    if (RARELY(any(straight))) {
        const stepped run = straight_step(m, s, h);
        straight = but_not(straight, run.failed);
        result = make_stepped(choose_state(m, straight, run.s, result.s),
                              but_not(result.failed, straight));
    }
    if (LANES == 1 && !any(straight)) {
        result = method_step(m, s, h, live);
    }
    result.s = carried(m, result.s, h);
    return result;
}

/* The same, for a step that is not the orbit's. On a processor one copy serves them all. */
OUTLINE stepped side_step(model m, state s, real t, real h, mask live) {
    return step(m, s, t, h, live);
}

#endif
