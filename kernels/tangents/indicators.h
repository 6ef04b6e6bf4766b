/* The chaos indicators, from the block CHAOS, as of the end of the last whole step. With δ the
 * growth of the first tangent so far,
 *
 *     lyapunov = log δ / t          Y = (2/t) ∫ t d(log δ)          megno = (1/t) ∫ Y dt
 *
 * (Cincotta and Simó, 2000). SALI is the lesser of |a + b| and |a - b|, for two tangents that are
 * scaled to length 1 but never made orthogonal (Skokos, 2001). */
#ifndef TUMBLE_KERNELS_TANGENTS_INDICATORS_H
#define TUMBLE_KERNELS_TANGENTS_INDICATORS_H

#include "formula/operations.h"
#include "model.h"

enum { INDICATOR_ROOM = 2 + MAX_SPECTRUM + 1 };

/* In falling order. A position that has no coordinates has three exponents of zero. */
INLINE void find_spectrum(model m, const scalar *chaos, real span, real *spectrum) {
    const int zeros = MODEL_COORDINATES(PLAN(m)) == COORDINATE_X ? 3 : 0;
    real sorted[MAX_SPECTRUM + 3] = {K(0)};
    NO_UNROLL for (int j = 0; j < PLAN(m)->tangents; j++) {
        real next = load_row(chaos, CHAOS_ROWS + j) / span;
        NO_UNROLL for (int i = 0; i < zeros + j; i++) {
            const real before = sorted[i];
            const mask stays = at_most(next, before);
            sorted[i] = picked(stays, before, next);
            next = picked(stays, next, before);
        }
        sorted[zeros + j] = next;
    }
    UNROLL for (int j = 0; j < PLAN(m)->spectrum; j++) { spectrum[j] = sorted[j]; }
}

/* In the order of their columns. At the start SALI is √2, and the others are 0. */
INLINE void find_indicators(model m, const scalar *chaos, real *indicators) {
    const real t = absolute(load_row(chaos, CHAOS_TIME));
    const mask started = less(K(0), t);
    const real span = choose(started, t, K(1));
    indicators[0] = load_row(chaos, CHAOS_ROWS) / span;
    indicators[1] = load_row(chaos, CHAOS_AREA) / span;
    if (PLAN(m)->spectrum) {
        find_spectrum(m, chaos, span, indicators + 2);
        indicators[2 + PLAN(m)->spectrum] = choose(started, load_row(chaos, CHAOS_ACROSS), K(1)) *
                                            root(2 / (1 + absolute(load_row(chaos, CHAOS_ALONG))));
    }
}

INLINE void store_indicators(model m, scalar *record, const scalar *chaos) {
    real indicators[INDICATOR_ROOM] = {K(0)};
    find_indicators(m, chaos, indicators);
    UNROLL for (int c = 0; c < 2 + SPECTRUM_COLUMNS(PLAN(m)); c++) {
        store_row(record, RECORD_INDICATOR(PLAN(m), c), indicators[c]);
    }
}

#endif
