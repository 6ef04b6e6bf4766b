/* Finding the bin of a value. First comes its group of eight bins, for a whole pack, and then its
 * place in that group. */
#ifndef TUMBLE_KERNELS_REDUCE_BINS_H
#define TUMBLE_KERNELS_REDUCE_BINS_H

#include "reduce/accumulator.h"

enum { GROUP = 8 };

/* How many of eight edges, `apart` apart, are below a value. The last one is not. */
INLINE unsigned long long edges_below(const double *edges, int apart, double value) {
#ifdef KERNEL_VECTORS
    if (apart == 1) {
        unsigned lanes = 0;
        UNROLL for (int i = 0; i < GROUP; i += LANES) {
            lanes |= lanes_below(load(edges + i), splat(value)) << i;
        }
        return (unsigned long long)__builtin_popcountll(lanes);
    }
#endif
    int count = 0;
    UNROLL for (int half = GROUP / 2; half > 0; half /= 2) {
        count += edges[(count + half) * apart - 1] < value ? half : 0;
    }
    return (unsigned long long)count;
}

#ifdef KERNEL_AVX512

/* Bisection. The edges that a round can meet lie side by side, and fit in registers. */
enum { ROUNDS = 6, PAIR = 2 * LANES };

struct bin_search {
    double edges[ROUNDS][2 * PAIR];
};

INLINE void start_bin_search(struct bin_search *search, const double *edges) {
    UNROLL for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < 2 * PAIR; i++) {
            search->edges[round][i] = edges[((2 * i + 1) * (BINS / 2 >> round) - 1) % BINS];
        }
    }
}

INLINE real pick(const double *pair, word index) {
    return _mm512_permutex2var_pd(load(pair), (__m512i)index, load(pair + LANES));
}

INLINE word first_bins_of_groups(const struct bin_search *search, real x) {
    word group = {0};
    UNROLL for (int round = 0; round < ROUNDS; round++) {
        real edge = pick(search->edges[round], group);
        if (1 << round > PAIR) {
            const __mmask8 upper = _mm512_test_epi64_mask((__m512i)group, _mm512_set1_epi64(PAIR));
            edge = _mm512_mask_blend_pd(upper, edge, pick(search->edges[round] + PAIR, group));
        }
        group = group + group - (word)(edge < x);
    }
    return group * GROUP;
}

#else

struct bin_search {
    const double *edges;
};

INLINE void start_bin_search(struct bin_search *search, const double *edges) {
    search->edges = edges;
}

INLINE word first_bins_of_groups(const struct bin_search *search, real x) {
    union {
        word whole;
        scalar_bits of[LANES];
    } first;
    UNROLL for (int i = 0; i < LANES; i++) {
        const double value = ((const double *)&x)[i];
        first.of[i] = GROUP * GROUP * edges_below(search->edges, GROUP * GROUP, value);
        first.of[i] += GROUP * edges_below(search->edges + first.of[i], GROUP, value);
    }
    return first.whole;
}

#endif

#endif
