/* Finding a member's first flaw, as a number of flaws.h. */
#ifndef TUMBLE_KERNELS_ROWS_CHECKS_H
#define TUMBLE_KERNELS_ROWS_CHECKS_H

#include "math/exact.h"
#include "rows/flaws.h"

INLINE real first_flaw(real earlier, real later) {
    return choose(less(K(0), earlier), earlier, later);
}

/* The earlier flaw, or else this one where a condition does not hold. */
INLINE real unless_holds(real earlier, mask holds, int flaw) {
    return first_flaw(earlier, choose(holds, K(FLAW_NONE), K(flaw)));
}

INLINE mask all_bounded(const real *numbers, int count) {
    real sum = K(0);
    NO_UNROLL for (int i = 0; i < count; i++) { sum += numbers[i] * K(0); }
    return is_defined(sum);
}

#endif
