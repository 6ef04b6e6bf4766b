#include "sample/samplers.h"

#include <Random123/philox.h>
#include <pthread.h>

#include "target/scalar.h"

#include "math/random.h"

/* From Philox (Salmon, Moraes, Dror and Shaw, 2011). */
static uint64_t drawn_bits(uint64_t seed, uint64_t stream, uint64_t index) {
    const philox4x32_key_t key = {{(uint32_t)seed, (uint32_t)(seed >> 32)}};
    const philox4x32_ctr_t counter = {
        {(uint32_t)index, (uint32_t)(index >> 32), (uint32_t)stream, (uint32_t)(stream >> 32)}};
    const philox4x32_ctr_t bits = philox4x32(counter, key);
    return (uint64_t)bits.v[0] << 32 | bits.v[1];
}

/* Indices from here up belong to no sample, and key the scrambles and permutations. */
static const uint64_t KEYS = 1ULL << 63;

static const struct {
    uint16_t polynomial, first[13];
} joe_kuo[SOBOL_DIMENSIONS - 1] = {
#include "sample/joe_kuo.inc"
};

static uint32_t directions[SOBOL_DIMENSIONS][32];

static void make_directions(void) {
    for (int bit = 0; bit < 32; bit++) {
        directions[0][bit] = 1U << (31 - bit);
    }
    for (int d = 1; d < SOBOL_DIMENSIONS; d++) {
        const unsigned polynomial = joe_kuo[d - 1].polynomial;
        const int degree = 31 - __builtin_clz(polynomial);
        uint32_t *v = directions[d];
        for (int bit = 0; bit < 32; bit++) {
            v[bit] = bit < degree ? (uint32_t)joe_kuo[d - 1].first[bit] << (31 - bit)
                                  : v[bit - degree] >> degree;
            for (int back = 1; bit >= degree && back <= degree; back++) {
                v[bit] ^= polynomial >> (degree - back) & 1 ? v[bit - back] : 0;
            }
        }
    }
}

/* In the order of the Gray code, as SciPy has it. */
static uint32_t sobol_point(int dimension, uint32_t index) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_directions);
    uint32_t point = 0;
    for (uint32_t gray = index ^ index >> 1; gray; gray &= gray - 1) {
        point ^= directions[dimension][__builtin_ctz(gray)];
    }
    return point;
}

/* A bijection of 64 bits in which each bit of the result depends on every bit. */
static uint64_t mixed(uint64_t x) {
    for (int round = 0; round < 2; round++) {
        x = (x ^ x >> 32) * 0x9e3779b97f4a7c15;
    }
    return x ^ x >> 29;
}

/* Owen's (1995) nested scramble: each digit flips by a coin of its own for each string of digits
 * before it. One hash holds the coins of a subtree five digits deep. */
static uint32_t scrambled(uint32_t point, uint64_t key) {
    uint32_t flips = 0;
    uint64_t coins = 0;
#pragma GCC unroll 32
    for (int digit = 0, node = 0; digit < 32; digit++) {
        if (digit % 5 == 0) {
            coins = mixed(key ^ mixed((point | 1ULL << 32) >> (32 - digit)));
            node = 1;
        }
        flips |= (uint32_t)(coins >> node & 1) << (31 - digit);
        node = 2 * node + (int)(point >> (31 - digit) & 1);
    }
    return point ^ flips;
}

/* A permutation of 0 to count - 1: a Feistel network, applied until it lands in that range. */
static uint64_t permuted(uint64_t index, uint64_t count, uint64_t key) {
    int half = 2;
    while (count > 1ULL << 2 * half) {
        half++;
    }
    const uint64_t low = (1ULL << half) - 1;
    do {
        for (uint64_t round = 0; round < 8; round++) {
            index = (index & low) << half |
                    ((index >> half ^ mixed(key ^ mixed((index & low) << 3 | round))) & low);
        }
    } while (index >= count);
    return index;
}

double unit_sample(const struct ensemble *ensemble, const struct input *input, int d,
                   int64_t sample, bool second) {
    const uint64_t stream = input->stream + 2 * (uint64_t)d + second;
    const uint64_t own = drawn_bits(ensemble->seed, stream, (uint64_t)sample);
    if (ensemble->sampler == SAMPLER_RANDOM) {
        return to_unit_interval(own);
    }
    const uint64_t key = drawn_bits(ensemble->seed, stream, KEYS);
    if (ensemble->sampler == SAMPLER_LATIN) {
        const double u = ((double)permuted((uint64_t)sample, (uint64_t)ensemble->base, key) +
                          to_unit_interval(own)) /
                         (double)ensemble->base;
        return u < 1 ? u : 1 - 0x1p-53;
    }
    const uint32_t point = sobol_point(
        input->first_dimension + d + (second ? ensemble->dimensions : 0), (uint32_t)sample);
    return ensemble->scrambled ? to_unit_interval((uint64_t)scrambled(point, key) << 32 | own >> 32)
                               : point * 0x1p-32;
}
