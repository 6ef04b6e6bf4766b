/* One step of an embedded pair: rkmk.h with an explicit tableau, in the Cayley chart. The folder
 * adaptive/ chooses its length. */
#ifndef TUMBLE_KERNELS_METHODS_ADAPTIVE_H
#define TUMBLE_KERNELS_METHODS_ADAPTIVE_H

#include "methods/rkmk.h"

/* The stages of a step. The tableau's later ones are for its interpolant. */
INLINE int pair_size(model m) { return PLAN(m)->order == 8 ? 12 : 6; }

/* rkmk_evaluate() times h, at twice the point `half` of the chart. */
INLINE rkmk_slope pair_slope(model m, state s, screw half, real h, real elapsed) {
    const screw xi = velocity(m, s.mu);
    rkmk_slope at = {cayley_tangent(m, half, scale_screw(m, h, xi)), coadjoint(m, xi, s.mu),
                     zero_users()};
    if (is_driven(m)) {
        const state there = cayley_placed(m, s, half);
        at.push = add_screws(m, at.push, wrench_and_rates(m, there, elapsed, &at.user));
    }
    at.push = scale_screw(m, h, at.push);
    EACH_CONTINUOUS(m, i) { at.user.of[i] = h * at.user.of[i]; }
    return at;
}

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
        const rkmk_slope at =
            pair_slope(m, s, scale_screw(m, K(0.5), x), h, stage_time(m, next, h));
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
    pair_stages(&m, &s, h, 0, pair_size(m), &stages);
    return make_stepped(rkmk_end(m, s, K(1), &stages), no_lanes());
}

#endif
