/* Sums of doubles and of their squares, with no rounding, and so the same in any order. */
#ifndef TUMBLE_STATISTICS_EXACT_H
#define TUMBLE_STATISTICS_EXACT_H

#include <stdint.h>

/* Digits of 32 bits, enough for any double, or its square, times a count. The unit of the sum is
 * 2^-1074, and that of the squares its square. */
enum { SUM_DIGITS = 69, SQUARE_DIGITS = 2 * SUM_DIGITS };

/* Start from {0}. */
struct exact_sums {
    int64_t sum[SUM_DIGITS], squares[SQUARE_DIGITS];
    int64_t uncarried; /* additions since the digits were last brought back into range */
};

/* The values are finite. */
void exact_add(struct exact_sums *sums, const double *values, int count);
void exact_add_times(struct exact_sums *sums, double value, uint64_t times);
void exact_merge(struct exact_sums *into, const struct exact_sums *from);

/* Of n > 0 values; the deviation is the sample's, and zero for one value. */
void exact_moments(const struct exact_sums *sums, int64_t n, double *mean, double *deviation);

#endif
