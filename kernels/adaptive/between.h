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

/* Of the move or of the momentum, whose stages are given. */
INLINE screw between_term(model m, int term, const screw *stages) {
    if (term > 2) {
        return stage_sum(m, TABLEAU(m)->between[term - 3], K(1), stages);
    }
    const screw whole = stage_sum(m, TABLEAU(m)->b, K(1), stages);
    const screw ends = add_screws(m, stages[0], stages[pair_size(m)]);
    return term == 0   ? whole
           : term == 1 ? sub_screws(m, stages[0], whole)
                       : sub_screws(m, add_screws(m, whole, whole), ends);
}

/* For the lanes whose step from s must wait. */
INLINE void keep_interpolant(model m, scalar *clock, mask lanes, state s, real h,
                             rkmk_stages *stages) {
    pair_stages(m, s, h, pair_size(m), TABLEAU(m)->stages, stages);
    store_live(clock, CLOCK_LENGTH, lanes, h);
    UNROLL for (int term = 0; term < PLAN(m)->between_terms; term++) {
        const int row = CLOCK_ROWS + term * TERM_ROWS;
        RELOAD();
        store_screw(m, clock, row, lanes, between_term(m, term, stages->rates));
        store_screw(m, clock, row + TERM_ROWS / 2, lanes, between_term(m, term, stages->pushes));
    }
}

/* So long after s. */
INLINE state state_between(model m, const scalar *clock, state s, real elapsed) {
    const real share = elapsed / load_row(clock, CLOCK_LENGTH);
    screw x = zero_screw(m);
    screw gained = zero_screw(m);
    UNROLL for (int term = PLAN(m)->between_terms - 1; term >= 0; term--) {
        const int row = CLOCK_ROWS + term * TERM_ROWS;
        const real factor = term % 2 ? 1 - share : share;
        x = scale_screw(m, factor, add_screws(m, x, load_screw(m, clock, row)));
        gained = scale_screw(m, factor,
                             add_screws(m, gained, load_screw(m, clock, row + TERM_ROWS / 2)));
    }
    return choose_state(m, less(K(0), absolute(elapsed)),
                        carried(m, rkmk_state(m, s, x, gained), elapsed), s);
}

#endif
