/* What a step's stages miss of a force or a rate: a pulse between them, or a feature too narrow for
 * their rule. PROGRAM_PUSHES has the parts of the formulas that can be rough. A walk integrates
 * them along the step's path, and the stages' own rule is taken off. */
#ifndef TUMBLE_KERNELS_WITHIN_PULSES_H
#define TUMBLE_KERNELS_WITHIN_PULSES_H

#include "error_norm.h"
#include "within/piece.h"

enum { PUSH_ROOM = 6 + USER_ROOM, MOST_PULSE_PIECES = 1024 };

#define EACH_PUSH(m, i) NO_UNROLL for (int i = 0; i < WATCHED_COUNT(m, WATCH_PUSHES); i++)

/* The integral of each push over the step, and its mean over the step's times. A pulse that pushes
 * and then pulls has only the second. */
typedef struct {
    real impulse[PUSH_ROOM], moment[PUSH_ROOM];
    real reached;   /* the length up to which the walk came */
    real unsettled; /* the push that it could not settle there */
} missed_pushes;

/* The impulse of each push that counts as 1 in the norms of the error. */
INLINE void find_push_sizes(model m, error_weights weights, const user_states *users, real *sizes) {
    const screw k = inverse_mass_diagonal(m);
    UNROLL for (int i = 0; i < 3; i++) {
        sizes[i] = PLAN(m)->vehicle ? 1 / (component(k.linear, i) *
                                           root(weights.rates.moving * inverse_radius_squared(m)))
                                    : VAST;
        sizes[3 + i] = 1 / (component(k.angular, i) * root(weights.rates.turning));
    }
    EACH_USER_NUMBER(m, i) {
        sizes[6 + i] = i < USER_COUNT(m) ? users->of[i] + LEAST_SIZE : 1 / root(weights.place);
    }
}

/* The lanes in which a push may be rough enough to matter. */
INLINE mask may_hide_a_pulse(model m, const range *ranges, real length, const real *allowed) {
    mask rough = no_lanes();
    EACH_PUSH(m, i) {
        rough =
            either(rough, less(allowed[i], length * ranges[WATCHED_AT(m, WATCH_PUSHES) + i].rough));
    }
    return rough;
}

/* A method with no tableau counts as the trapezoid rule, or above order 2 as Simpson's. */
INLINE void take_off_stages(model m, const step_path *path, missed_pushes *missed) {
    const int has_tableau = TABLEAU(m)->stages > 0;
    const int nodes = !has_tableau ? 3 : IS_ADAPTIVE(m) ? pair_size(m) : TABLEAU(m)->stages;
    const double middle = PLAN(m)->order > 2 ? 2.0 / 3 : 0;
    NO_UNROLL for (int j = 0; j < nodes; j++) {
        const double share = has_tableau ? TABLEAU(m)->c[j] : 0.5 * j;
        const double weight = has_tableau ? TABLEAU(m)->b[j] : j == 1 ? middle : 0.5 * (1 - middle);
        if (weight != 0) {
            const real length = K(share) * absolute(path->h);
            real values[WATCHED_ROOM][NODES];
            sample_path(m, path, WATCH_PUSHES, &length, 1, values, 0);
            EACH_PUSH(m, i) {
                const real gain = K(weight) * absolute(path->h) * values[i][0];
                missed->impulse[i] = missed->impulse[i] - gain;
                missed->moment[i] = madd(K(share - 1), gain, missed->moment[i]);
            }
        }
    }
}

/* Each to within the impulse `allowed`. */
APART void find_missed_pushes(model m, const step_path *path, const scalar *watch, mask lanes,
                              const real *allowed, missed_pushes *missed) {
    piece p;
    walk w = start_walk(path, lanes, K(0), &p);
    EACH_PUSH(m, i) { missed->impulse[i] = missed->moment[i] = K(0); }
    missed->reached = missed->unsettled = K(0);
    take_off_stages(m, path, missed);
    NO_UNROLL for (int count = 0; any(w.open); count++) {
        examine_piece(m, path, WATCH_PUSHES, &p, 1);
        const real span = p.to - p.from;
        mask settled = w.open;
        EACH_PUSH(m, i) {
            const int watched = WATCHED_AT(m, WATCH_PUSHES) + i;
            const real doubt = most_of(sum_up_panel(p.values[i]).error, p.ranges[watched].rough);
            const mask is_rough = both(w.open, less(allowed[i], span * doubt));
            missed->unsettled = choose(is_rough, splat((scalar)watched), missed->unsettled);
            settled = but_not(settled, is_rough);
        }
        const mask taken = either(settled, both(w.open, is_indivisible(&w, &p)));
        EACH_PUSH(m, i) {
            real weighted[NODES];
            UNROLL for (int j = 0; j < NODES; j++) {
                weighted[j] = p.values[i][j] * (w.length - node_of(&p, j));
            }
            missed->impulse[i] += choose(taken, span * sum_up_panel(p.values[i]).mean, K(0));
            missed->moment[i] += choose(taken, span / w.length * sum_up_panel(weighted).mean, K(0));
        }
        missed->reached = choose(taken, p.to, missed->reached);
        walk_on(&w, &p, taken);
        w.open = but_not(w.open, is_out_of_pieces(watch, count, MOST_PULSE_PIECES));
    }
}

#endif
