#include "statistics/exact.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

__extension__ typedef unsigned __int128 uint128;

static const int64_t DIGIT = 1LL << 32;

/* Leaves every digit but the last from 0 to DIGIT - 1. */
static void carry(int64_t *digits, int count) {
    for (int i = 0; i + 1 < count; i++) {
        const int64_t low = digits[i] & (DIGIT - 1);
        digits[i + 1] += (digits[i] - low) / DIGIT;
        digits[i] = low;
    }
}

static void make_room(struct exact_sums *sums, int64_t additions) {
    sums->uncarried += additions;
    if (sums->uncarried >= 1 << 29) {
        carry(sums->sum, SUM_DIGITS);
        carry(sums->squares, SQUARE_DIGITS);
        sums->uncarried = additions;
    }
}

/* Adds value × 2^doublings. */
static inline void add_one(struct exact_sums *sums, double value, int doublings) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    const int biased = (int)(bits >> 52 & 0x7ff);
    const uint64_t whole = (bits & ((1ULL << 52) - 1)) | (uint64_t)(biased > 0) << 52;
    const int place = biased - (biased > 0);
    const int64_t sign = bits >> 63 ? -1 : 1;

    const uint128 shifted = (uint128)whole << ((place + doublings) & 31);
    int64_t *digits = sums->sum + (place + doublings) / 32;
    digits[0] += sign * (uint32_t)shifted;
    digits[1] += sign * (uint32_t)(shifted >> 32);
    digits[2] += sign * (uint32_t)(shifted >> 64);

    const uint128 square = (uint128)whole * whole;
    const int shift = (2 * place + doublings) & 31;
    const uint128 low = (uint128)(uint64_t)square << shift;
    const uint128 high = (square >> 64 << shift) + (low >> 64);
    digits = sums->squares + (2 * place + doublings) / 32;
    digits[0] += (uint32_t)low;
    digits[1] += (uint32_t)(low >> 32);
    digits[2] += (uint32_t)high;
    digits[3] += (uint32_t)(high >> 32);
    digits[4] += (uint32_t)(high >> 64);
}

void exact_add(struct exact_sums *sums, const double *values, int count) {
    make_room(sums, count);
    for (int i = 0; i < count; i++) {
        add_one(sums, values[i], 0);
    }
}

void exact_add_times(struct exact_sums *sums, double value, uint64_t times) {
    for (; times; times &= times - 1) {
        make_room(sums, 1);
        add_one(sums, value, __builtin_ctzll(times));
    }
}

void exact_merge(struct exact_sums *into, const struct exact_sums *from) {
    make_room(into, from->uncarried + 1);
    for (int i = 0; i < SQUARE_DIGITS; i++) {
        into->sum[i / 2] += i % 2 ? from->sum[i / 2] : 0;
        into->squares[i] += from->squares[i];
    }
}

/* The carried, non-negative number over the divisor, as a fraction times 2^exponent. */
static double quotient(const int64_t *digits, int count, uint64_t divisor, int *exponent) {
    uint128 leading = 0;
    uint128 rest = 0;
    int i = count - 1;
    while (i >= 0 && digits[i] == 0) {
        i--;
    }
    for (; i > -8 && leading >> 90 == 0; i--) {
        rest = rest << 32 | (uint64_t)(i >= 0 ? digits[i] : 0);
        leading = leading << 32 | rest / divisor;
        rest %= divisor;
    }
    *exponent = 32 * (i + 1);
    return (double)(leading | (rest != 0));
}

void exact_moments(const struct exact_sums *given, int64_t n, double *mean, double *deviation) {
    struct exact_sums sums = *given;
    carry(sums.sum, SUM_DIGITS);
    carry(sums.squares, SQUARE_DIGITS);
    const bool negative = sums.sum[SUM_DIGITS - 1] < 0;
    for (int i = 0; negative && i < SUM_DIGITS; i++) {
        sums.sum[i] = -sums.sum[i];
    }
    carry(sums.sum, SUM_DIGITS);
    int exponent = 0;
    const double fraction = quotient(sums.sum, SUM_DIGITS, (uint64_t)n, &exponent);
    *mean = ldexp(negative ? -fraction : fraction, exponent - 1074);

    /* n Σx² - (Σx)² = n (n - 1) × the variance */
    int64_t spread[SQUARE_DIGITS + 3] = {0};
    for (int i = 0; i < SQUARE_DIGITS; i++) {
        const uint128 term = (uint128)(uint64_t)sums.squares[i] * (uint64_t)n;
        spread[i] += (uint32_t)term;
        spread[i + 1] += (int64_t)(term >> 32);
    }
    for (int i = 0; i < SUM_DIGITS; i++) {
        for (int j = 0; sums.sum[i] != 0 && j < SUM_DIGITS; j++) {
            const uint64_t term = (uint64_t)sums.sum[i] * (uint64_t)sums.sum[j];
            spread[i + j] -= (uint32_t)term;
            spread[i + j + 1] -= (int64_t)(term >> 32);
        }
    }
    carry(spread, SQUARE_DIGITS + 3);
    const double scaled = quotient(spread, SQUARE_DIGITS + 3, (uint64_t)n, &exponent);
    *deviation = n > 1 ? ldexp(sqrt(scaled / (double)(n - 1)), exponent / 2 - 1074) : 0;
}
