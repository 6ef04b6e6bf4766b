/* How far the quantities that a study conserves have moved, over the rows that a run records. */
#ifndef TUMBLE_KERNELS_ROWS_DRIFT_H
#define TUMBLE_KERNELS_ROWS_DRIFT_H

#include "rows/access.h"
#include "rows/conserved_by_model.h"

INLINE struct conserved conserved_in_row(const struct plan *plan, const struct batch *b, int first,
                                         const real *row) {
    const struct step_tile parameters = step_tile_of(plan, b->parameters, plan->parameters, first);
    const int at = plan->rotor_at;
    const vec3 rotor =
        at ? vec(get_row(parameters, at), get_row(parameters, at + 1), get_row(parameters, at + 2))
           : no_vector();
    return conserved_of(plan, row + ROW_COLUMNS, rotor);
}

INLINE void store_conserved(scalar *baseline, struct conserved first, real work) {
    store_row(baseline, BASELINE_WORK, choose(is_defined(work), work, K(0)));
    store_row(baseline, BASELINE_ENERGY, first.energy);
    store_row(baseline, BASELINE_KINETIC, first.kinetic);
    store_row(baseline, BASELINE_LL, first.ll);
    store_row(baseline, BASELINE_PP, first.pp);
    store_row(baseline, BASELINE_LP, first.lp);
    store_row(baseline, BASELINE_LEVER, first.lever);
    store_vector(baseline, BASELINE_LINEAR, first.linear);
    store_vector(baseline, BASELINE_ANGULAR, first.angular);
}

INLINE void store_baseline(const struct plan *plan, const struct batch *b, int first,
                           const real *row, real work) {
    scalar *baseline = tile_of(b->baseline, BASELINE_ROWS, first);
    real own[2 * MAX_USER_INVARIANTS];
    store_conserved(baseline, conserved_in_row(plan, b, first, row), work);
    evaluate(plan, b, first, PROGRAM_INVARIANTS, row, own);
    UNROLL for (int i = 0; i < 2 * plan->user_invariants; i++) {
        store_row(baseline, BASELINE_USER + i, own[i]);
    }
}

/* Both are squares. */
struct change {
    real size, scale;
};

INLINE struct change change_of(real size, real scale) {
    const struct change both_squares = {size, scale};
    return both_squares;
}

INLINE real square_of(real a) { return a * a; }

/* Each change is set against the size of the terms that make the quantity, at either time, so that
 * a quantity near zero shows no huge drift. A body may be at rest at both times, or not turn, so
 * the motion that its forces or its speed could give it counts too. On a circular orbit of mean
 * motion n, Jacobi's integral is the energy less n times the angular momentum about the orbit's
 * normal. */
INLINE void find_changes(const scalar *baseline, struct conserved now, real n,
                         struct change *changes) {
#define FIRST(name) load_row(baseline, BASELINE_##name)
    const vec3 axis = load_vector(baseline, BASELINE_AXIS);
    const vec3 linear = sub(now.linear, load_vector(baseline, BASELINE_LINEAR));
    const vec3 angular = sub(now.angular, load_vector(baseline, BASELINE_ANGULAR));
    const real energy = most_of(most_of(FIRST(WORK), absolute(FIRST(ENERGY))),
                                most_of(FIRST(KINETIC), now.kinetic));
    const real pp = most_of(FIRST(MASS) * FIRST(WORK), most_of(FIRST(PP), now.pp));
    const real ll = most_of(most_of(FIRST(INERTIA) * FIRST(WORK), FIRST(RADIUS_SQUARED) * pp),
                            most_of(FIRST(LL), now.ll));
    const real lever = most_of(ll, most_of(FIRST(LEVER), now.lever));
    changes[INVARIANT_ENERGY] = change_of(square_of(now.energy - FIRST(ENERGY)), square_of(energy));
    changes[INVARIANT_NORM] = changes[INVARIANT_ORTHOGONALITY] =
        change_of(square_of(now.off_group), K(1));
    changes[INVARIANT_LL] = change_of(square_of(now.ll - FIRST(LL)), square_of(ll));
    changes[INVARIANT_PP] = change_of(square_of(now.pp - FIRST(PP)), square_of(pp));
    changes[INVARIANT_LP] = change_of(square_of(now.lp - FIRST(LP)), ll * pp);
    changes[INVARIANT_ANGULAR] = change_of(squared(angular), lever);
    changes[INVARIANT_LINEAR] = change_of(squared(linear), pp);
    changes[INVARIANT_AXIAL] = change_of(square_of(dot(axis, angular)), lever);
    changes[INVARIANT_TRANSVERSE] = change_of(squared(cross(axis, linear)), pp);
    changes[INVARIANT_JACOBI] =
        change_of(square_of(madd(-n, angular.z, now.energy - FIRST(ENERGY))),
                  most_of(square_of(energy), (n * n) * lever));
#undef FIRST
}

/* One that is not a number has changed beyond all measure. */
INLINE void find_user_changes(const struct plan *plan, const struct batch *b, int first,
                              const real *row, struct change *changes) {
    const scalar *baseline = tile_of(b->baseline, BASELINE_ROWS, first);
    real own[2 * MAX_USER_INVARIANTS];
    evaluate(plan, b, first, PROGRAM_INVARIANTS, row, own);
    UNROLL for (int i = 0; i < plan->user_invariants; i++) {
        const real change = own[2 * i] - load_row(baseline, BASELINE_USER + 2 * i);
        const real size = most_of(own[2 * i + 1], load_row(baseline, BASELINE_USER + 2 * i + 1));
        const real share = choose(equals(change, K(0)), K(0), absolute(change / size));
        changes[i] = change_of(square_of(choose(less(share, K(1e100)), share, K(1e100))), K(1));
    }
}

/* The lanes whose own forces keep an invariant. The eccentricity follows the mean motion. */
INLINE mask keeps(const struct plan *plan, struct step_tile parameters, const scalar *baseline,
                  int k) {
    if (k == INVARIANT_JACOBI) {
        return equals(get_row(parameters, plan->orbit_at + 1), K(0));
    }
    return k == INVARIANT_AXIAL || k == INVARIANT_TRANSVERSE
               ? less(K(0), squared(load_vector(baseline, BASELINE_AXIS)))
               : every_lane();
}

/* A time at the end of a span belongs to it. */
INLINE real span_of(real t, double duration) {
    const real span = K(DRIFT_SPANS) * t / K(duration);
    return choose(less(K(DRIFT_SPANS - 1), span), K(DRIFT_SPANS - 1),
                  choose(less(K(1), span), rounded_down(span - K(1e-9)), K(0)));
}

INLINE void mark_drift(const struct plan *plan, const struct batch *b, const struct launch *job,
                       int first, const real *row, mask lanes) {
    const scalar *baseline = tile_of(b->baseline, BASELINE_ROWS, first);
    const real span = span_of(row[ROW_TIME], job->end);
    struct change changes[INVARIANTS];
    word marks[INVARIANTS];
    const struct step_tile parameters = step_tile_of(plan, b->parameters, plan->parameters, first);
    find_changes(baseline, conserved_in_row(plan, b, first, row),
                 get_row(parameters, plan->orbit_at), changes);
    find_user_changes(plan, b, first, row, changes + INVARIANT_USER);
    UNROLL for (int k = 0; k < INVARIANTS; k++) {
        if (plan->invariants >> k & 1) {
            const real ratio = changes[k].size / changes[k].scale;
            const mask known = both(less(K(0), changes[k].scale), is_defined(ratio));
            const mask kept = keeps(plan, parameters, baseline, k);
            marks[k] =
                bits_of(choose(kept, from_bits(bits_of(choose(known, ratio, K(0))) + 1), K(0)));
        }
    }
    EACH_LANE_OF(lanes) {
        unsigned long long *worst = b->drift->worst[(int)lane_of(&span, 0, i)];
        UNROLL for (int k = 0; k < INVARIANTS; k++) {
            if (plan->invariants >> k & 1) {
                raise_to(&worst[k], ((const scalar_bits *)&marks[k])[i]);
            }
        }
    }
}

#endif
