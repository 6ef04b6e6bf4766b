/* The figures that sum up one variable. */
#ifndef TUMBLE_STATISTICS_FIGURES_H
#define TUMBLE_STATISTICS_FIGURES_H

#include "statistics/sums.h"

enum { QUANTILES = 7, RANKS = 2 * QUANTILES };

/* NaNs if there is no value. */
struct figures {
    double count, mean, std, min, max;
    double min_member, max_member; /* the lowest that has the value */
    double quantiles[QUANTILES];   /* at 1, 5, 25, 50, 75, 95 and 99 per cent */
    double quantile_error;         /* none of them is further than this from the exact one */
    double unresolved;             /* the largest share of the values that such an error covers */
};

/* All but the quantiles. Returns whether those need more: the values at the ranks, from 0, that
 * this gives in ascending order. */
bool start_figures(const struct accumulator *sums, struct figures *figures, int64_t ranks[RANKS]);
void finish_figures(const int64_t ranks[RANKS], const double values[RANKS],
                    struct figures *figures);

/* All of them, and exactly. This reorders the values, which are padded. */
void figures_of_values(double *values, const double *members, int count, struct figures *figures);

#endif
