/* How far the quantities that a study conserves have moved, over the rows that a run records. */
#ifndef TUMBLE_KERNELS_ROWS_DRIFT_H
#define TUMBLE_KERNELS_ROWS_DRIFT_H

#include "rows/access.h"
#include "rows/conserved.h"

INLINE struct conserved conserved_in_row(const struct plan *plan, const struct batch *b, int first,
                                         const real *row) {
    const struct step_tile parameters = step_tile_of(plan, b->parameters, plan->parameters, first);
    const int at = plan->rotor_at;
    const vec3 rotor =
        at ? vec(get_row(parameters, at), get_row(parameters, at + 1), get_row(parameters, at + 2))
           : no_vector();
    return conserved_of(plan, row + ROW_COLUMNS, rotor);
}

INLINE void store_baseline(scalar *baseline, struct conserved first, real work) {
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
 * the motion that its forces or its speed could give it counts too. */
INLINE void find_changes(const scalar *baseline, struct conserved now, struct change *changes) {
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
#undef FIRST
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
    find_changes(baseline, conserved_in_row(plan, b, first, row), changes);
    UNROLL for (int k = 0; k < INVARIANTS; k++) {
        if (plan->invariants >> k & 1) {
            const real ratio = changes[k].size / changes[k].scale;
            const mask known = both(less(K(0), changes[k].scale), is_defined(ratio));
            const mask kept = k == INVARIANT_AXIAL || k == INVARIANT_TRANSVERSE
                                  ? less(K(0), squared(load_vector(baseline, BASELINE_AXIS)))
                                  : every_lane();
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
