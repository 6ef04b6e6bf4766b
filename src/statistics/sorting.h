/* Values by rank, in memory. None may be a NaN. */
#ifndef TUMBLE_STATISTICS_SORTING_H
#define TUMBLE_STATISTICS_SORTING_H

#include <stdint.h>

void sort_values(double *values, int64_t count);

/* Sorts only so far that each of these ranks, which ascend, has its value. */
void place_ranks(double *values, int64_t count, const int64_t *ranks, int rank_count);

/* Moves the finite values to the front, with +0 for -0, and returns how many they are. */
int keep_finite(double *values, int count);

#endif
