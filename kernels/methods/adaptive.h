/* One step of an embedded pair: rkmk.h with an explicit tableau, in the Cayley chart. The folder
 * adaptive/ chooses its length. */
#ifndef TUMBLE_KERNELS_METHODS_ADAPTIVE_H
#define TUMBLE_KERNELS_METHODS_ADAPTIVE_H

#include "methods/rkmk.h"

/* The stages of a step. The tableau's later ones are for its interpolant. */
INLINE int pair_size(model m) { return PLAN(m)->order == 8 ? 12 : 6; }

/* Stage j's part in the point x of stage i, and in the rest of its state. */
INLINE void add_stage(model m, const rkmk_stages *stages, int i, int j, screw *x, state *s) {
    const real weight = splat(TABLEAU(m)->BY_PRECISION(a, rounded_a)[i][j]);
    *x = add_scaled_screw(m, *x, weight, stages->rates[j]);
    s->mu = add_scaled_screw(m, s->mu, weight, stages->pushes[j]);
    add_rates(m, &s->user, weight, &stages->users[j]);
}

/* Works out those from `from` up to `end`, times h. The loops stay loops, so that the kernel has
 * one copy of the forces and not sixteen. Written out, they are no faster. */
APART void pair_stages(const model *of, const state *start, real h, int from, int end,
                       rkmk_stages *stages) {
    NO_UNROLL for (int next = from; next < end; next++) {
        model m = *of;
        state s = *start;
        screw x = make_screw(m, no_vector(), no_vector());
        m.with_rotor = 0;
        include_rotor(&m, &s.mu);
        if (next > 0) {
            add_stage(m, stages, next, 0, &x, &s);
            NO_UNROLL for (int j = TABLEAU(m)->second[next]; j < next; j++) {
                add_stage(m, stages, next, j, &x, &s);
            }
        }
        const rkmk_slope at = scale_slope(m, h, slope_in_chart(m, s, x, stage_time(m, next, h)));
        stages->rates[next] = at.rate;
        stages->pushes[next] = at.push;
        EACH_CONTINUOUS(m, i) { stages->users[next].of[i] = at.user.of[i]; }
    }
}

/* The stage at the end of the step. */
INLINE int closing_stage(model m) { return PLAN(m)->order == 8 ? 11 : 4; }

/* Two stages well within the step: at a quarter or so, and at about two thirds. */
INLINE int inner_stage(model m, int which) {
    return PLAN(m)->order == 8 ? 6 + 2 * which : 2 + which;
}

/* In the world. It is near the path, but not to the tolerance. */
INLINE state state_of_stage(model m, state s, real h, const rkmk_stages *stages, int i) {
    const rkmk_slope sum = slope_sum(m, TABLEAU(m)->a[i], K(1), stages);
    s.mu = add_screws(m, s.mu, sum.push);
    add_rates(m, &s.user, K(1), &sum.user);
    return carried(m, placed(m, s, sum.rate), stage_time(m, i, h));
}

INLINE stepped adaptive_step(model m, state s, real h, mask live) {
    (void)live;
    rkmk_stages stages;
    pair_stages(&m, &s, h, 0, pair_size(m), &stages);
    return make_stepped(rkmk_end(m, s, K(1), &stages), no_lanes());
}

#endif
