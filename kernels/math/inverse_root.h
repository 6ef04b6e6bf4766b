/* 1/√a by products alone. A processor's divider takes as long for one root and one quotient as its
 * other units take for a hundred products, so a loop with several of them waits for it. */
#ifndef TUMBLE_KERNELS_MATH_INVERSE_ROOT_H
#define TUMBLE_KERNELS_MATH_INVERSE_ROOT_H

#include "math/vector.h"

/* To an ulp, for a normal number above zero. Halving its bits gives a guess y within 3.5% (Lomont,
 * 2003). With r = 1 - a y², a round takes the series of y / √(1 - r) up to r³. */
INLINE real inverse_root(real a) {
    real y = from_bits(BY_PRECISION(0x5fe6eb50c7b537a9ULL, 0x5f375a86U) - (bits_of(a) >> 1));
    UNROLL for (int round = 0; round < 2; round++) {
        const real r = madd(-(value_part(a) * y), y, K(1));
        y = madd(y * r, madd(madd(K(5.0 / 16), r, K(3.0 / 8)), r, K(0.5)), y);
    }
    return from_parts(y, (K(-0.5) * y) * ((y * tangent_part(a)) * y));
}

#endif
