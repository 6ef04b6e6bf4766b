/* Random numbers that are functions of a key and a counter, by Philox4x32-10 (Salmon, Moraes, Dror
 * and Shaw, 2011). A kernel can include no library; tests/noise.c compares this with Random123. */
#ifndef TUMBLE_KERNELS_MATH_RANDOM_H
#define TUMBLE_KERNELS_MATH_RANDOM_H

#include "math/exponential.h"
#include "math/trig.h"

typedef struct {
    unsigned long long low, high;
} random_bits;

INLINE random_bits philox(unsigned long long key, random_bits counter) {
    unsigned keys[2] = {(unsigned)key, (unsigned)(key >> 32)};
    unsigned c[4] = {(unsigned)counter.low, (unsigned)(counter.low >> 32), (unsigned)counter.high,
                     (unsigned)(counter.high >> 32)};
    UNROLL for (int round = 0; round < 10; round++) {
        const unsigned long long first = 0xD2511F53ULL * c[0];
        const unsigned long long second = 0xCD9E8D57ULL * c[2];
        c[0] = (unsigned)(second >> 32) ^ c[1] ^ keys[0];
        c[1] = (unsigned)second;
        c[2] = (unsigned)(first >> 32) ^ c[3] ^ keys[1];
        c[3] = (unsigned)first;
        keys[0] += 0x9E3779B9U;
        keys[1] += 0xBB67AE85U;
    }
    const random_bits bits = {(unsigned long long)c[1] << 32 | c[0],
                              (unsigned long long)c[3] << 32 | c[2]};
    return bits;
}

/* Above 0, and below 1 before it is rounded. */
INLINE scalar to_unit_interval(unsigned long long bits) {
    return (scalar)(((double)(long long)(bits >> 12) + 0.5) * 0x1p-52);
}

/* From two such numbers (Box and Muller, 1958). */
INLINE real standard_normal(real u, real v) {
    return root(K(-2) * wide_log(u).head) * sine_cosine(K(2 * PI) * v).cos;
}

#endif
