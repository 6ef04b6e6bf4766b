#include "statistics/sums.h"

#include <stddef.h>
#include <string.h>

#include "target/scalar.h"

#include "batch.h"
#include "compile/cpu.h"
#include "reduce/digits.h"
#include "study/limits.h"

__extension__ typedef unsigned __int128 uint128;

/* The build compiles kernels/entry/reduce.c under these names. */
reducer reduce_portable, reduce_avx2, reduce_avx512;

reducer *reducer_for(enum isa isa) {
#ifdef __x86_64__
    isa = chosen_isa(&(tumble_options){.isa = isa});
    return isa == ISA_AVX512 ? reduce_avx512 : isa == ISA_AVX2 ? reduce_avx2 : reduce_portable;
#else
    (void)isa;
    return reduce_portable;
#endif
}

void pad_values(double *values, int count) {
    for (int i = count; i % TILE != 0; i++) {
        values[i] = NAN;
    }
}

void clear_sums(struct accumulator *sums) { memset(sums, 0, offsetof(struct accumulator, bins)); }

void add_values(struct accumulator *sums, const double *values, const double *members, int count) {
    reducer_for(ISA_AUTO)(
        &(struct reduction){members, values, TILE, 0, count, 1, -1, .accumulators = sums});
}

void merge_extreme(struct accumulator *into, enum extreme side, unsigned long long extreme,
                   unsigned long long member) {
    if (raise_to(&into->extreme[side], extreme)) {
        into->member[side] = 0;
    }
    if (into->extreme[side] == extreme) {
        raise_to(&into->member[side], member);
    }
}

static void add_wholes(long long *into, const long long *from, int count) {
    for (int i = 0; i < count; i++) {
        into[i] += from[i];
    }
}

void merge_sums(struct accumulator *into, const struct accumulator *from, bool with_bins) {
    merge_extreme(into, LEAST, from->extreme[LEAST], from->member[LEAST]);
    merge_extreme(into, MOST, from->extreme[MOST], from->member[MOST]);
    into->count += from->count;
    add_wholes(into->sum, from->sum, SUM_DIGITS);
    add_wholes(into->squares, from->squares, SQUARE_DIGITS);
    add_wholes(into->bins, from->bins, with_bins ? BINS : 0);
}

double extreme_of(const struct accumulator *sums, enum extreme side) {
    return value_of_key(side == LEAST ? ~sums->extreme[side] : sums->extreme[side]);
}

/* Leaves every digit but the last from 0 to 2^DIGIT_BITS - 1. */
static void carry(long long *digits, int count) {
    for (int i = 0; i + 1 < count; i++) {
        const long long low = digits[i] & ((1LL << DIGIT_BITS) - 1);
        digits[i + 1] += (digits[i] - low) / (1LL << DIGIT_BITS);
        digits[i] = low;
    }
}

/* Makes the digits those of the number's size, carried. Returns whether it was negative. */
static bool take_size(long long *digits, int count) {
    carry(digits, count);
    const bool negative = digits[count - 1] < 0;
    for (int i = 0; negative && i < count; i++) {
        digits[i] = -digits[i];
    }
    carry(digits, count);
    return negative;
}

/* Such a size over the divisor, rounded once, as a fraction times 2^exponent. */
static double quotient(const long long *digits, int count, long long divisor, int *exponent) {
    uint128 leading = 0;
    unsigned long long rest = 0;
    int i = count - 1;
    while (i >= 0 && digits[i] == 0) {
        i--;
    }
    for (; i > -10 && leading >> 80 == 0; i--) {
        rest = (rest << DIGIT_BITS) + (unsigned long long)(i >= 0 ? digits[i] : 0);
        leading = leading << DIGIT_BITS | rest / (unsigned long long)divisor;
        rest %= (unsigned long long)divisor;
    }
    *exponent = DIGIT_BITS * (i + 1);
    for (; i >= 0; i--) {
        rest |= (unsigned long long)digits[i];
    }
    return (double)(leading | (rest != 0));
}

void moments_of(const struct accumulator *sums, double *mean, double *deviation) {
    enum { SPREAD_DIGITS = SQUARE_DIGITS + 2 };
    const long long n = sums->count;
    if (sums->extreme[MOST] == ~sums->extreme[LEAST]) {
        *mean = extreme_of(sums, MOST);
        *deviation = 0;
        return;
    }
    long long sum[SUM_DIGITS];
    long long spread[SPREAD_DIGITS] = {0};
    memcpy(sum, sums->sum, sizeof sum);
    memcpy(spread, sums->squares, sizeof sums->squares);
    const bool negative = take_size(sum, SUM_DIGITS);
    int exponent = 0;
    const double fraction = quotient(sum, SUM_DIGITS, n, &exponent);
    *mean = ldexp(negative ? -fraction : fraction, exponent + UNIT_EXPONENT);

    /* n Σx² - (Σx)² = n (n - 1) × the variance */
    carry(spread, SPREAD_DIGITS);
    for (int i = 0; i < SPREAD_DIGITS; i++) {
        spread[i] *= n;
    }
    for (int i = 0; i < SUM_DIGITS; i++) {
        for (int j = 0; sum[i] != 0 && j < SUM_DIGITS; j++) {
            spread[i + j] -= sum[i] * sum[j];
        }
    }
    take_size(spread, SPREAD_DIGITS);
    const double scaled = quotient(spread, SPREAD_DIGITS, n, &exponent);
    const int odd = exponent & 1;
    *deviation =
        ldexp(sqrt(ldexp(scaled, odd) / (double)(n - 1)), (exponent - odd) / 2 + UNIT_EXPONENT);
}

double attitude_sum(const struct accumulator *sums, int product) {
    long long digits[ATTITUDE_DIGITS];
    memcpy(digits, ATTITUDE_SUM(sums, product), sizeof digits);
    const bool negative = take_size(digits, ATTITUDE_DIGITS);
    int exponent = 0;
    const double fraction = quotient(digits, ATTITUDE_DIGITS, 1, &exponent);
    return ldexp(negative ? -fraction : fraction, exponent - ATTITUDE_BITS);
}

enum { WORDS = sizeof(struct accumulator) / sizeof(long long) };

void save_sums(const struct accumulator *sums, struct text *bytes) {
    long long words[WORDS];
    memcpy(words, sums, sizeof words);
    pack_wholes(bytes, words, WORDS);
}

void load_sums(struct accumulator *sums, struct unpacker *from) {
    long long words[WORDS];
    unpack_wholes(from, words, WORDS);
    memcpy(sums, words, sizeof words);
    long long binned = 0;
    bool sound = sums->count >= 0 && sums->count <= MAX_MEMBERS;
    for (int i = 0; sound && i < BINS; i++) {
        sound = sums->bins[i] >= 0 && sums->bins[i] <= sums->count - binned;
        binned += sound ? sums->bins[i] : 0;
    }
    from->failed = from->failed || !sound;
}
