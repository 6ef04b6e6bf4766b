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
#include "pack.h"

/* Where a pack has its block CLOCK, and the terms. Those that serve within one try alone are no
 * part of the state, so they cost nothing until a step needs them. */
typedef struct {
    scalar *clock, *terms;
} interpolant;

INLINE interpolant interpolant_of(model m, const struct batch *b, int first) {
    interpolant kept = {block_tile(m, b, first, BLOCK_CLOCK), 0};
    kept.terms = PLAN(m)->keeps_terms
                     ? kept.clock + CLOCK_TERMS(PLAN(m)) * TILE
                     : tile_of(b->terms, TERM_AT(PLAN(m), PLAN(m)->between_terms), first);
    return kept;
}

INLINE void keep_term(model m, scalar *terms, mask lanes, int term, rkmk_slope kept) {
    const int row = TERM_AT(PLAN(m), term);
    store_screw(m, terms, row, lanes, kept.rate);
    store_screw(m, terms, row + TERM_ROWS / 2, lanes, kept.push);
    EACH_CONTINUOUS(m, i) { store_live(terms, row + TERM_ROWS + i, lanes, kept.user.of[i]); }
    RELOAD();
}

/* For the lanes whose step from s must wait. */
OUTLINE void keep_interpolant(model m, interpolant into, mask lanes, state s, real h,
                              rkmk_stages *stages) {
    pair_stages(&m, &s, h, pair_size(m), TABLEAU(m)->stages, stages);
    store_live(into.clock, CLOCK_LENGTH, lanes, h);
    const rkmk_slope whole = slope_sum(m, TABLEAU(m)->b, K(1), stages);
    keep_term(m, into.terms, lanes, 0, whole);
    keep_term(m, into.terms, lanes, 1,
              add_scaled_slope(m, slope_of_stage(stages, 0), K(-1), whole));
    const rkmk_slope ends =
        add_scaled_slope(m, slope_of_stage(stages, 0), K(1), slope_of_stage(stages, pair_size(m)));
    keep_term(m, into.terms, lanes, 2,
              add_scaled_slope(m, scale_slope(m, K(2), whole), K(-1), ends));
    UNROLL for (int term = 3; term < PLAN(m)->between_terms; term++) {
        keep_term(m, into.terms, lanes, term,
                  slope_sum(m, TABLEAU(m)->between[term - 3], K(1), stages));
    }
}

/* So long after s. */
INLINE state state_between(model m, interpolant of, state s, real elapsed) {
    const real share = elapsed / load_row(of.clock, CLOCK_LENGTH);
    rkmk_slope sum = {zero_screw(m), zero_screw(m), zero_users()};
    UNROLL for (int term = PLAN(m)->between_terms - 1; term >= 0; term--) {
        const int row = TERM_AT(PLAN(m), term);
        rkmk_slope kept = {load_screw(m, of.terms, row),
                           load_screw(m, of.terms, row + TERM_ROWS / 2), zero_users()};
        EACH_CONTINUOUS(m, i) { kept.user.of[i] = load_row(of.terms, row + TERM_ROWS + i); }
        sum = scale_slope(m, term % 2 ? 1 - share : share, add_scaled_slope(m, sum, K(1), kept));
    }
    return choose_state(m, less(K(0), absolute(elapsed)),
                        carried(m, rkmk_state(m, s, sum), elapsed), s);
}

#endif
