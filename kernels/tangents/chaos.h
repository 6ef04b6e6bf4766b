/* The sums behind the chaos indicators (indicators.h). The tangents are made orthonormal again
 * after every step, and what each has then grown by goes into its exponent (Benettin and others,
 * 1980). The first may ride on the orbit's own step, and each of the others takes it again. */
#ifndef TUMBLE_KERNELS_TANGENTS_CHAOS_H
#define TUMBLE_KERNELS_TANGENTS_CHAOS_H

#include "tangents/sizes.h"
#include "tangents/switch.h"
#include "ticks.h"

/* An adaptive step carries a probe for its error (follow.h). That is the first tangent only if
 * there is no other, and no switch can cut the step. */
#define FIRST_RIDES(m) \
    (HAS_CHAOS(m) && (!IS_ADAPTIVE(m) || (PLAN(m)->tangents == 1 && !HAS_GUARDS(m))))

/* Stores what is left of `a` beside the tangents before it as tangent j, of length 1. Returns the
 * length that it had. `along` gets the part of `a` on the first. */
INLINE real renew_tangent(model m, scalar *block, mask lanes, int j, coordinates a, real *along) {
    NO_UNROLL for (int k = 0; k < j; k++) {
        const coordinates earlier = load_coordinates(m, block, k);
        const real overlap = inner_product(m, &a, &earlier);
        add_multiple(m, &a, -overlap, &earlier);
        *along = k == 0 ? overlap : *along;
    }
    const real length = value_part(root(inner_product(m, &a, &a)));
    const real gain = 1 / length;
    EACH_COORDINATE(m, i) { a.of[i] = gain * a.of[i]; }
    store_coordinates(m, block, j, lanes, &a);
    return length;
}

/* The first has a shift of so many radii, as its speed would soon give it: a leap of its length in
 * the first steps would pass for chaos. */
OUTLINE void start_chaos(model m, scalar *block, scalar *chaos, mask lanes, real t, real radii) {
    NO_UNROLL for (int j = 0; j < PLAN(m)->tangents; j++) {
        coordinates a = {{K(0)}};
        real along = K(0);
        EACH_COORDINATE(m, i) {
            const int is_shift = i >= COORDINATE_X && i < MODEL_COORDINATES(PLAN(m));
            a.of[i] = j == 0 && is_shift ? radii * odd_entry(j, i) : odd_entry(j, i);
        }
        renew_tangent(m, block, lanes, j, a, &along);
    }
    store_live(chaos, CHAOS_TIME, lanes, t);
    store_live(chaos, CHAOS_ACROSS, lanes, K(1));
}

/* Returns the logarithm. */
INLINE real add_growth(scalar *chaos, mask lanes, int j, real length) {
    const real growth = value_part(logarithm(length));
    store_live(chaos, CHAOS_ROWS + j, lanes, load_row(chaos, CHAOS_ROWS + j) + growth);
    return growth;
}

/* The step took the first tangent to `first` times the new one, and the second to `along` times
 * that and `across` times the new second. A part that is too small to square becomes zero. */
INLINE void turn_second_vector(scalar *chaos, mask lanes, real first, real along, real across) {
    const real before = load_row(chaos, CHAOS_ACROSS);
    along = madd(first, load_row(chaos, CHAOS_ALONG), along * before);
    across = across * before;
    const real gain = 1 / root(madd(along, along, across * across));
    store_live(chaos, CHAOS_ALONG, lanes, gain * along);
    store_live(chaos, CHAOS_ACROSS, lanes,
               choose(less(gain * across, K(BY_PRECISION(1e-150, 1e-18))), K(0), gain * across));
}

OUTLINE void follow_others(model m, scalar *block, scalar *chaos, mask lanes, step_ends step,
                           const tick *now, real first) {
    NO_UNROLL for (int j = 1; j < PLAN(m)->tangents; j++) {
        const state next = retaken(m, block, j, lanes, step);
        real along = K(0);
        const real length = renew_tangent(m, block, lanes, j,
                                          coordinates_of(m, block, updated(m, next, now)), &along);
        add_growth(chaos, lanes, j, length);
        if (j == 1) {
            turn_second_vector(chaos, lanes, first, along, length);
        }
    }
}

/* Follows the step, whose end carries the first tangent if that rides, and the tick after it. */
INLINE void follow_chaos(model m, scalar *block, scalar *chaos, mask lanes, step_ends step,
                         const tick *now) {
    const real t = step.t;
    const real h = step.h;
    const state next = FIRST_RIDES(m) ? step.next : retaken(m, block, 0, lanes, step);
    real along = K(0);
    const real length =
        renew_tangent(m, block, lanes, 0, coordinates_of(m, block, updated(m, next, now)), &along);
    const real moment = madd(absolute(madd(K(0.5), h, t)), add_growth(chaos, lanes, 0, length),
                             load_row(chaos, CHAOS_MOMENT));
    store_live(chaos, CHAOS_TIME, lanes, t + h);
    store_live(chaos, CHAOS_MOMENT, lanes, moment);
    store_live(chaos, CHAOS_AREA, lanes,
               madd((h + h) / (t + h), moment, load_row(chaos, CHAOS_AREA)));
    if (PLAN(m)->tangents > 1) {
        follow_others(m, block, chaos, lanes, step, now, length);
    }
}

#endif
