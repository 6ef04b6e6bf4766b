/* The operations of a target whose `real` holds one member. simd.h has the same ones for many. */
#ifndef TUMBLE_KERNELS_TARGET_LANE_H
#define TUMBLE_KERNELS_TARGET_LANE_H

#include "target/precision.h"

enum { LANES = 1 };
typedef scalar real;
typedef int mask;

INLINE real splat(scalar a) { return a; }
INLINE real load(const scalar *from) { return *from; }
INLINE void store(scalar *to, real a) { *to = a; }

/* a * b + c, rounded once. */
INLINE real madd(real a, real b, real c) { return BY_PRECISION(fma, fmaf)(a, b, c); }
INLINE real root(real a) { return BY_PRECISION(sqrt, sqrtf)(a); }
INLINE real absolute(real a) { return BY_PRECISION(fabs, fabsf)(a); }

/* The same bits as an unsigned integer, and back. */
typedef scalar_bits word;
union real_or_word {
    real number;
    word bits;
};
INLINE word bits_of(real a) {
    union real_or_word same;
    same.number = a;
    return same.bits;
}
INLINE real from_bits(word a) {
    union real_or_word same;
    same.bits = a;
    return same.number;
}

/* Comparisons with a NaN are false. */
INLINE mask less(real a, real b) { return a < b; }
INLINE mask at_most(real a, real b) { return a <= b; }
INLINE mask both(mask a, mask b) { return a & b; }
INLINE mask either(mask a, mask b) { return a | b; }
INLINE mask but_not(mask a, mask b) { return a & !b; }
INLINE real choose(mask where, real a, real otherwise) { return where ? a : otherwise; }

/* Bit i is set if the mask holds in lane i. */
INLINE unsigned lanes_of(mask a) { return (unsigned)a; }

INLINE unsigned lanes_below(real a, real b) { return a < b; }
/* Of such bits, one at least. */
INLINE int lowest_lane(unsigned lanes) {
    (void)lanes;
    return 0;
}

#include "target/dual.h"

#endif
