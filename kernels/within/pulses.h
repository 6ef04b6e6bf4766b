/* What a step's stages miss of a force or a rate: a pulse between them, or a feature too narrow for
 * their rule. PROGRAM_PUSHES has the parts of the formulas that can be rough. A walk integrates
 * them along the step's path, and the stages' own rule is taken off.
 *
 * A pulse of stiffness pushes a tangent though the orbit is at rest. So with tangents, the
 * *drivers* must be resolved too: the functions of the time alone that can be rough, each taken to
 * be of size 1 or more. */
#ifndef TUMBLE_KERNELS_WITHIN_PULSES_H
#define TUMBLE_KERNELS_WITHIN_PULSES_H

#include "error_norm.h"
#include "within/piece.h"

enum { PUSH_ROOM = 6 + USER_ROOM + MAX_DRIVERS, MOST_PULSE_PIECES = 1024 };

#define EACH_PUSH(m, i) NO_UNROLL for (int i = 0; i < NEEDED_COUNT(m, WATCH_PUSHES); i++)

/* For each push: the impulse that the stages have missed, and the integral of its distance from a
 * polynomial through the step's nodes. A pulse that pushes and then pulls has only the second. */
typedef struct {
    real impulse[PUSH_ROOM], stray[PUSH_ROOM];
    real reached;   /* the length up to which the walk came */
    real unsettled; /* the push that it could not settle there */
} missed_pushes;

/* The impulse of each push that counts as 1 in the norms of the error, in a step of this length. */
INLINE void find_push_sizes(model m, error_weights weights, const user_states *users,
                            const range *ranges, real length, real *sizes) {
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
    NO_UNROLL for (int i = FIRST_DRIVER(m); i < NEEDED_COUNT(m, WATCH_PUSHES); i++) {
        const real size = farthest_of(ranges[WATCHED_AT(m, WATCH_PUSHES) + i]);
        sizes[i] = length * choose(less(size, root(VAST)), most_of(K(1), size), K(1));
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
            EACH_PUSH(m, i) { missed->impulse[i] -= K(weight) * absolute(path->h) * values[i][0]; }
        }
    }
}

/* From the whole step as a piece. A smooth push strays by far less than a thousandth of its change.
 */
INLINE void start_missed(model m, const step_path *path, const piece *whole, real (*fits)[NODES],
                         missed_pushes *missed) {
    EACH_PUSH(m, i) {
        const panel_figures f = sum_up_panel(whole->values[i]);
        fit_panel(whole->values[i], fits[i]);
        missed->impulse[i] = K(0);
        missed->stray[i] = K(-1e-3) * absolute(path->h) * (f.most - f.least);
    }
    take_off_stages(m, path, missed);
}

/* Each to within the impulse `allowed`. */
APART void find_missed_pushes(model m, const step_path *path, const scalar *watch, mask lanes,
                              const real *allowed, missed_pushes *missed) {
    piece p;
    walk w = start_walk(path, lanes, K(0), &p);
    real fits[PUSH_ROOM][NODES];
    missed->reached = missed->unsettled = K(0);
    NO_UNROLL for (int count = 0; any(w.open); count++) {
        examine_piece(m, path, WATCH_PUSHES, &p, 1);
        if (count == 0) {
            start_missed(m, path, &p, fits, missed);
        }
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
            real strays[NODES];
            UNROLL for (int j = 0; j < NODES; j++) {
                strays[j] =
                    absolute(p.values[i][j] - value_on_fit(fits[i], node_of(&p, j) / w.length));
            }
            missed->impulse[i] += choose(taken, span * sum_up_panel(p.values[i]).mean, K(0));
            missed->stray[i] += choose(taken, span * sum_up_panel(strays).mean, K(0));
        }
        missed->reached = choose(taken, p.to, missed->reached);
        walk_on(&w, &p, taken);
        w.open = but_not(w.open, is_out_of_pieces(watch, count, MOST_PULSE_PIECES));
    }
}

#endif
