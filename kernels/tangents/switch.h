/* What a switch in a force or a rate does to a tangent. A neighbour whose guard is higher by δg
 * meets the switch sooner by δg/g', and for that long it has the new rates in place of the old
 * (Aizerman and Gantmakher, 1958). */
#ifndef TUMBLE_KERNELS_TANGENTS_SWITCH_H
#define TUMBLE_KERNELS_TANGENTS_SWITCH_H

#include "tangents/vectors.h"
#include "within/path.h"
#include "within/watched.h"

/* The block WATCH, from the block TANGENTS of the same members. */
INLINE scalar *watch_beside(model m, scalar *block) {
    return block + (PLAN(m)->state_at[BLOCK_WATCH] - PLAN(m)->state_at[BLOCK_TANGENTS]) * TILE;
}

APART void find_guards(model m, state s, real t, real *guards) {
    work_out(m, PROGRAM_GUARDS, s, t, guards);
}

/* `moved` is the end of the step with a tangent. Only the orbit's own end tells whether a guard
 * holds, since a step that is taken again may fall short of it. */
APART state over_switch(model m, scalar *watch, mask lanes, step_ends step, state moved) {
    const int count = WATCHED_COUNT(m, WATCH_GUARDS);
    real branches[BRANCH_ROOM];
    real at_end[WATCHED_ROOM];
    m.start = step.t;
    const model held = with_branches(m, step.s, branches);
    const real t = time_within_step(m, step.until);
    find_guards(held, step.next, t, at_end);
    real highest = K(-1);
    NO_UNROLL for (int i = 0; i < count; i++) { highest = most_of(highest, at_end[i]); }
    if (!any(at_most(K(0), highest))) {
        return moved;
    }
    real by_tangent[WATCHED_ROOM];
    real by_motion[WATCHED_ROOM];
    real sooner = K(0);
    const state before = shared_rates(held, step.next, step.until);
    find_guards(held, moved, t, by_tangent);
    find_guards(held, changing_by(m, step.next, before), from_parts(t, K(1)), by_motion);
    NO_UNROLL for (int i = 0; i < count; i++) {
        const mask is_still =
            both(equals(at_end[i], K(0)), equals(tangent_part(by_motion[i]), K(0)));
        note_doubt(watch, DOUBT_TIE,
                   both(both(lanes, is_still), less(K(0), absolute(tangent_part(by_tangent[i])))),
                   splat((scalar)(WATCHED_AT(m, WATCH_GUARDS) + i)));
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
INLINE state retaken(model m, scalar *block, int j, mask lanes, step_ends step) {
    const state moved = shared_step(m, with_tangent(m, block, j, step.s), step.t, step.h, lanes).s;
    return HAS_GUARDS(m) ? over_switch(m, watch_beside(m, block), lanes, step, moved) : moved;
}

#endif
