/* What a switch in a force or a rate does to a tangent. A neighbour whose guard is higher by δg
 * meets the switch sooner by δg/g', and for that long it has the new rates in place of the old
 * (Aizerman and Gantmakher, 1958). */
#ifndef TUMBLE_KERNELS_TANGENTS_SWITCH_H
#define TUMBLE_KERNELS_TANGENTS_SWITCH_H

#include "tangents/vectors.h"
#include "within/path.h"

APART void find_guards(model m, state s, real t, real *guards) {
    work_out(m, PROGRAM_GUARDS, s, t, guards);
}

/* `moved` is the end of the step with a tangent. Only the orbit's own end tells whether a guard
 * holds, since a step that is taken again may fall short of it. */
APART state over_switch(model m, step_ends step, state moved) {
    enum { GUARD_ROOM = KERNEL_WATCHED > 0 ? KERNEL_WATCHED : 1 };
    const int count = PLAN(m)->watched_at[WATCH_GUARDS + 1] - PLAN(m)->watched_at[WATCH_GUARDS];
    real branches[BRANCH_ROOM];
    real at_end[GUARD_ROOM];
    m.start = step.t;
    const model held = with_branches(m, step.s, branches);
    const real t = time_within_step(m, step.until);
    find_guards(held, step.next, t, at_end);
    real highest = K(0);
    NO_UNROLL for (int i = 0; i < count; i++) { highest = most_of(highest, at_end[i]); }
    if (!any(less(K(0), highest))) {
        return moved;
    }
    real by_tangent[GUARD_ROOM];
    real by_motion[GUARD_ROOM];
    real sooner = K(0);
    const state before = shared_rates(held, step.next, step.until);
    find_guards(held, moved, t, by_tangent);
    find_guards(held, changing_by(m, step.next, before), from_parts(t, K(1)), by_motion);
    NO_UNROLL for (int i = 0; i < count; i++) {
        sooner = choose(equals(at_end[i], highest),
                        tangent_part(by_tangent[i]) / tangent_part(by_motion[i]), sooner);
    }
    m.branches = 0;
    const state gain = add_scaled_state(m, shared_rates(m, step.next, step.until), K(-1), before);
    const mask jumps = both(less(K(0), highest), is_bounded(sooner));
    return choose_state(m, jumps, add_scaled_state(m, moved, from_parts(K(0), sooner), gain),
                        moved);
}

/* The step again, with tangent j. */
INLINE state retaken(model m, const scalar *block, int j, mask lanes, step_ends step) {
    const state moved = shared_step(m, with_tangent(m, block, j, step.s), step.t, step.h, lanes).s;
    return HAS_GUARDS(m) ? over_switch(m, step, moved) : moved;
}

#endif
