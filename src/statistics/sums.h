/* Accumulators (kernels/reduce) on the host. */
#ifndef TUMBLE_STATISTICS_SUMS_H
#define TUMBLE_STATISTICS_SUMS_H

#include "base/options.h"
#include "base/text.h"
#include "reduce/accumulator.h"

/* All give the same sums. ISA_AUTO is the fastest that runs here. */
reducer *reducer_for(enum isa isa);
reducer reduce_scalar;

/* Fills the last tile of an array of `count` values with NaNs. */
void pad_values(double *values, int count);

/* Empties all but the bins. */
void clear_sums(struct accumulator *sums);
/* Adds one variable's values, which are padded, and counts them into no bin. */
void add_values(struct accumulator *sums, const double *values, const double *members, int count);
void merge_extreme(struct accumulator *into, enum extreme side, unsigned long long extreme,
                   unsigned long long member);
void merge_sums(struct accumulator *into, const struct accumulator *from, bool with_bins);

/* Of one that has a value. The deviation is the sample's, and zero for one value. */
double extreme_of(const struct accumulator *sums, enum extreme side);
void moments_of(const struct accumulator *sums, double *mean, double *deviation);

/* One entry of Σ q qᵀ. */
double attitude_sum(const struct accumulator *sums, int product);

void save_sums(const struct accumulator *sums, struct text *bytes);
/* Sets `failed` if they cannot be sums. */
void load_sums(struct accumulator *sums, struct unpacker *from);

#endif
