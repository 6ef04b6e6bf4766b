/* One step of an embedded pair: rkmk.h with an explicit tableau, in the Cayley chart. The folder
 * adaptive/ chooses its length. */
#ifndef TUMBLE_KERNELS_METHODS_ADAPTIVE_H
#define TUMBLE_KERNELS_METHODS_ADAPTIVE_H

#include "methods/rkmk.h"

/* The stages of a step. The tableau's later ones are for its interpolant. */
INLINE int pair_size(model m) { return PLAN(m)->order == 8 ? 12 : 6; }

/* Works out those from `from` up to `end`, times h. The loops stay loops, so that the kernel has
 * one copy of the forces and not sixteen, and fits the instruction cache. */
APART void pair_stages(model m, state s, real h, int from, int end, rkmk_stages *stages) {
    include_rotor(&m, &s.mu);
    NO_UNROLL for (int next = from; next < end; next++) {
        rkmk_slope sum = {zero_screw(m), zero_screw(m), zero_users()};
        NO_UNROLL for (int j = 0; j < next; j++) {
            const real weight = splat(TABLEAU(m)->BY_PRECISION(a, rounded_a)[next][j]);
            sum.rate = add_scaled_screw(m, sum.rate, weight, stages->rates[j]);
            sum.push = add_scaled_screw(m, sum.push, weight, stages->pushes[j]);
            add_rates(m, &sum.user, weight, &stages->users[j]);
        }
        const rkmk_slope at =
            scale_slope(m, h,
                        rkmk_evaluate(m, s, sum.rate, add_screws(m, s.mu, sum.push), &sum.user,
                                      stage_time(m, next, h)));
        stages->rates[next] = at.rate;
        stages->pushes[next] = at.push;
        EACH_CONTINUOUS(m, i) { stages->users[next].of[i] = at.user.of[i]; }
    }
}

/* The stage at the end of the step. */
INLINE int closing_stage(model m) { return PLAN(m)->order == 8 ? 11 : 4; }

INLINE stepped adaptive_step(model m, state s, real h, mask live) {
    (void)live;
    rkmk_stages stages;
    pair_stages(m, s, h, 0, pair_size(m), &stages);
    return make_stepped(rkmk_end(m, s, K(1), &stages), no_lanes());
}

#endif
