/* One step of the plan's method, of length h from time t. Lanes outside `live` hold anything, give
 * anything, and keep no solve waiting. */
#ifndef TUMBLE_KERNELS_METHODS_STEP_H
#define TUMBLE_KERNELS_METHODS_STEP_H

#include "methods/rk4.h"
#include "methods/splitting.h"
#include "methods/verlet.h"

#define METHOD_CASE(name, ...) \
    case METHOD_##name:        \
        return name##_step(m, s, t, h, live);

INLINE outcome step(model m, state s, real t, real h, mask live) {
    switch (PLAN(m)->method) {
        METHOD_TABLE(METHOD_CASE)
    default:
        return make_outcome(s, live);
    }
}

#endif
