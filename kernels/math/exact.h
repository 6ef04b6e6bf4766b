/* Functions whose results are exact: signs, powers of two, whole numbers and remainders. */
#ifndef TUMBLE_KERNELS_MATH_EXACT_H
#define TUMBLE_KERNELS_MATH_EXACT_H

#include "math/vector.h"

enum { FRACTION_BITS = BY_PRECISION(52, 23), EXPONENT_BIAS = BY_PRECISION(1023, 127) };

/* From this size on every number is whole, and a whole number added to it lies in its last bits. */
#define WHOLE_FROM (1 / EPSILON)

INLINE real infinite(void) { return from_bits(bits_of(K(2)) | bits_of(K(1))); }
INLINE real undefined(void) { return from_bits(bits_of(K(2)) | bits_of(K(1.5))); }

INLINE mask equals(real a, real b) { return both(at_most(a, b), at_most(b, a)); }
INLINE mask is_defined(real a) { return at_most(a, a); }
INLINE mask is_bounded(real a) { return less(absolute(a), infinite()); }

/* As copysign(). */
INLINE real with_sign(real size, real of) {
    const word flip = (bits_of(size) ^ bits_of(of)) & bits_of(K(-0.0));
    return from_parts(from_bits(bits_of(absolute(size)) | (bits_of(of) & bits_of(K(-0.0)))),
                      from_bits(bits_of(tangent_part(size)) ^ flip));
}

/* 2^k, for a whole k within the range of normal exponents. */
INLINE real two_to_the(real k) {
    return from_bits(bits_of(k + K(WHOLE_FROM + EXPONENT_BIAS)) << (int)FRACTION_BITS);
}

/* The whole e for which 2^e ≤ a < 2^(e + 1), for a normal a > 0. */
INLINE real exponent_of(real a) {
    return from_bits(bits_of(a) >> (int)FRACTION_BITS | bits_of(K(WHOLE_FROM))) -
           K(WHOLE_FROM + EXPONENT_BIAS);
}

/* That a over 2^e. */
INLINE real significand_of(real a) {
    return from_bits((bits_of(a) & ~bits_of(infinite())) | bits_of(K(1)));
}

/* Halves go to the even neighbour. */
INLINE real rounded_to_even(real a) {
    a = value_part(a);
    const real size = absolute(a);
    return choose(less(size, K(WHOLE_FROM)), with_sign((size + K(WHOLE_FROM)) - K(WHOLE_FROM), a),
                  a);
}

INLINE real rounded_down(real a) {
    const real nearest = rounded_to_even(a);
    return nearest - choose(less(a, nearest), K(1), K(0));
}

/* Halves go away from zero. */
INLINE real rounded_away(real a) {
    const real below = rounded_down(absolute(a));
    return with_sign(below + choose(at_most(K(0.5), absolute(a) - below), K(1), K(0)), a);
}

/* As fmod(). Long division, a round for each digit of the quotient in the base `digit`. */
INLINE real remainder_of(real a, real b) {
    const real digit = K(BY_PRECISION(0x1p40, 0x1p16));
    const real unit = absolute(b);
    real rest = choose(both(is_bounded(a), less(K(0), unit)), absolute(a), undefined());
    NO_UNROLL while (any(at_most(unit, rest))) {
        const mask active = at_most(unit, rest);
        real divisor = unit;
        NO_UNROLL while (any(both(active, less(divisor * digit, rest)))) {
            divisor = choose(less(divisor * digit, rest), divisor * digit, divisor);
        }
        const real left = madd(-rounded_down(rest / divisor), divisor, rest);
        rest = choose(active, choose(less(left, K(0)), left + divisor, left), rest);
    }
    return with_sign(rest, a);
}

#endif
