/* The states within a step, for output times, which are often closer together than the steps. In
 * the step's chart, and so on the group, the move and the gain in momentum at the share θ are
 *
 *     θ (F₀ + (1 - θ) (F₁ + θ (F₂ + (1 - θ) (F₃ + ...))))
 *
 * (Hairer, Nørsett and Wanner, 1993). The first three terms are Hermite's cubic. The order is one
 * below the pair's, so the error is about the tolerance. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_BETWEEN_H
#define TUMBLE_KERNELS_ADAPTIVE_BETWEEN_H

#include "methods/adaptive.h"

INLINE rkmk_slope between_term(model m, int term, const rkmk_stages *stages) {
    if (term > 2) {
        return slope_sum(m, TABLEAU(m)->between[term - 3], K(1), stages);
    }
    const rkmk_slope whole = slope_sum(m, TABLEAU(m)->b, K(1), stages);
    const rkmk_slope first = slope_of_stage(stages, 0);
    const rkmk_slope ends = add_scaled_slope(m, first, K(1), slope_of_stage(stages, pair_size(m)));
    return term == 0   ? whole
           : term == 1 ? add_scaled_slope(m, first, K(-1), whole)
                       : add_scaled_slope(m, scale_slope(m, K(2), whole), K(-1), ends);
}

/* For the lanes whose step from s must wait. */
OUTLINE void keep_interpolant(model m, scalar *clock, mask lanes, state s, real h,
                              rkmk_stages *stages) {
    pair_stages(&m, &s, h, pair_size(m), TABLEAU(m)->stages, stages);
    store_live(clock, CLOCK_LENGTH, lanes, h);
    UNROLL for (int term = 0; term < PLAN(m)->between_terms; term++) {
        const int row = CLOCK_TERM(PLAN(m), term);
        RELOAD();
        const rkmk_slope kept = between_term(m, term, stages);
        store_screw(m, clock, row, lanes, kept.rate);
        store_screw(m, clock, row + TERM_ROWS / 2, lanes, kept.push);
        EACH_CONTINUOUS(m, i) { store_live(clock, row + TERM_ROWS + i, lanes, kept.user.of[i]); }
    }
}

/* So long after s. */
INLINE state state_between(model m, const scalar *clock, state s, real elapsed) {
    const real share = elapsed / load_row(clock, CLOCK_LENGTH);
    rkmk_slope sum = {zero_screw(m), zero_screw(m), zero_users()};
    UNROLL for (int term = PLAN(m)->between_terms - 1; term >= 0; term--) {
        const int row = CLOCK_TERM(PLAN(m), term);
        rkmk_slope kept = {load_screw(m, clock, row), load_screw(m, clock, row + TERM_ROWS / 2),
                           zero_users()};
        EACH_CONTINUOUS(m, i) { kept.user.of[i] = load_row(clock, row + TERM_ROWS + i); }
        sum = scale_slope(m, term % 2 ? 1 - share : share, add_scaled_slope(m, sum, K(1), kept));
    }
    return choose_state(m, less(K(0), absolute(elapsed)),
                        carried(m, rkmk_state(m, s, sum), elapsed), s);
}

#endif
