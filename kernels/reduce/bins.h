/* Finding the bin of a value. First comes its group of eight bins, for a whole pack, and then its
 * place in that group. */
#ifndef TUMBLE_KERNELS_REDUCE_BINS_H
#define TUMBLE_KERNELS_REDUCE_BINS_H

#include "reduce/accumulator.h"

enum { GROUP = 8 };

/* How many of eight edges, `apart` apart, are below a value. The last one is not. */
INLINE unsigned long long bisect(const double *edges, int apart, double value) {
    int count = 0;
    UNROLL for (int half = GROUP / 2; half > 0; half /= 2) {
        count += edges[(count + half) * apart - 1] < value ? half : 0;
    }
    return (unsigned long long)count;
}

/* The same, of eight neighbours. */
INLINE unsigned long long edges_below(const double *edges, double value) {
#ifdef KERNEL_VECTORS
    unsigned lanes = 0;
    UNROLL for (int i = 0; i < GROUP; i += LANES) {
        lanes |= lanes_below(load(edges + i), splat(value)) << i;
    }
    return (unsigned long long)__builtin_ctz(~lanes);
#else
    return bisect(edges, 1, value);
#endif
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

#elif defined(KERNEL_VECTORS)

/* Every 64th edge, and every 8th. */
struct bin_search {
    double coarse[GROUP], middle[GROUP * GROUP];
};

INLINE void start_bin_search(struct bin_search *search, const double *edges) {
    for (int i = 0; i < GROUP * GROUP; i++) {
        search->coarse[i / GROUP] = search->middle[i] = edges[GROUP * i + GROUP - 1];
    }
}

INLINE word first_bins_of_groups(const struct bin_search *search, real x) {
    word first = {0};
    UNROLL for (int i = 0; i < LANES; i++) {
        const unsigned long long group = GROUP * edges_below(search->coarse, x[i]);
        first[i] = GROUP * (group + edges_below(search->middle + group, x[i]));
    }
    return first;
}

#else

struct bin_search {
    const double *edges;
};

INLINE void start_bin_search(struct bin_search *search, const double *edges) {
    search->edges = edges;
}

INLINE word first_bins_of_groups(const struct bin_search *search, real x) {
    const word first = GROUP * GROUP * bisect(search->edges, GROUP * GROUP, x);
    return first + GROUP * bisect(search->edges + first, GROUP, x);
}

#endif

#endif
