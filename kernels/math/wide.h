/* Numbers as sums of two reals (Dekker, 1971), and series for the functions that use them. */
#ifndef TUMBLE_KERNELS_MATH_WIDE_H
#define TUMBLE_KERNELS_MATH_WIDE_H

#include "math/exact.h"

typedef struct {
    real head, tail;
} wide_real;

INLINE wide_real wide_of(real head, real tail) {
    const wide_real a = {head, tail};
    return a;
}

/* What the working precision leaves of a constant that is given as two doubles. */
#define TAIL_OF(head, tail) (((head) - (double)(scalar)(head)) + (tail))
#define WIDE_CONSTANT(head, tail) wide_of(K(head), K(TAIL_OF(head, tail)))

INLINE wide_real exact_sum(real a, real b) {
    const real sum = a + b;
    const real from_b = sum - a;
    return wide_of(sum, (a - (sum - from_b)) + (b - from_b));
}

INLINE wide_real wide_sum(wide_real a, wide_real b) {
    const wide_real sum = exact_sum(a.head, b.head);
    return exact_sum(sum.head, sum.tail + (a.tail + b.tail));
}

INLINE wide_real wide_product(wide_real a, wide_real b) {
    const real head = a.head * b.head;
    return exact_sum(head, madd(a.head, b.head, -head) + (a.head * b.tail + a.tail * b.head));
}

/* c[0] + c[1] x + ..., with no fused operation: what a seed draws depends on each rounding. */
INLINE real horner(const double *c, int terms, real x) {
    real sum = K(c[terms - 1]);
    UNROLL for (int i = terms - 2; i >= 0; i--) { sum = sum * x + K(c[i]); }
    return sum;
}

#endif
