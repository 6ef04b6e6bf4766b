/* Doubles as keys that are in their order, and as digits of exact sums. */
#ifndef TUMBLE_KERNELS_REDUCE_DIGITS_H
#define TUMBLE_KERNELS_REDUCE_DIGITS_H

#include "reduce/accumulator.h"

#define SIGN_BIT (1ULL << 63)

union double_bits {
    double number;
    unsigned long long bits;
};

INLINE unsigned long long key_of(double number) {
    union double_bits value;
    value.number = number;
    return value.bits ^ ((0 - (value.bits >> 63)) | SIGN_BIT);
}

INLINE double value_of_key(unsigned long long key) {
    union double_bits value;
    value.bits = key & SIGN_BIT ? key ^ SIGN_BIT : ~key;
    return value.number;
}

/* Adds size × 2^place, or takes that away. */
SHARED void add_digits(long long *digits, unsigned long long size, int negative, int place) {
    const unsigned long long low = (1ULL << DIGIT_BITS) - 1;
    long long digit = (long long)(size << place % DIGIT_BITS & low);
    size >>= DIGIT_BITS - place % DIGIT_BITS;
    NO_UNROLL for (digits += place / DIGIT_BITS; (size | (unsigned long long)digit) != 0;
                   digits++) {
        add_to(digits, negative ? -digit : digit);
        digit = (long long)(size & low);
        size >>= DIGIT_BITS;
    }
}

/* A finite double is ±size × 2^(place + UNIT_EXPONENT). */
struct whole_form {
    unsigned long long size;
    int negative, place;
};

INLINE struct whole_form whole_form_of(double number) {
    union double_bits value;
    value.number = number;
    const int biased = (int)(value.bits >> 52 & 0x7ff);
    const struct whole_form form = {(value.bits & ((1ULL << 52) - 1)) |
                                        (unsigned long long)(biased > 0) << 52,
                                    (int)(value.bits >> 63), biased - (biased > 0)};
    return form;
}

/* Adds the number × 2^doublings. */
SHARED void add_number(long long *digits, double number, int doublings) {
    const struct whole_form form = whole_form_of(number);
    add_digits(digits, form.size, form.negative, form.place + doublings);
}

/* Adds a value and its square, 2^doublings times. */
SHARED void add_value(struct accumulator *to, double value, int doublings) {
    const struct whole_form form = whole_form_of(value);
    const unsigned long long high = form.size >> 27;
    const unsigned long long low = form.size - (high << 27);
    add_number(to->sum, value, doublings);
    NO_UNROLL for (int i = 0; i < 3; i++) {
        add_digits(to->squares,
                   i == 0   ? low * low
                   : i == 1 ? 2 * low * high
                            : high * high,
                   0, 2 * form.place + 27 * i + doublings);
    }
}

#endif
