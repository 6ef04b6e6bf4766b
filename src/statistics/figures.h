/* The figures that sum up one variable. */
#ifndef TUMBLE_STATISTICS_FIGURES_H
#define TUMBLE_STATISTICS_FIGURES_H

#include "statistics/sums.h"
#include "study/outcomes.h"

/* NaNs if there is no value. */
struct figures {
    double count, mean, std, min, max;
    double min_member, max_member;   /* the lowest that has the value */
    double quantiles[MAX_QUANTILES]; /* at the study's levels */
    double quantile_error;           /* none of them is further than this from the exact one */
    double unresolved;               /* the largest share of the values that such an error covers */
};

/* Two for each quantile, and two for its interval. */
enum { MAX_RANKS = 4 * MAX_QUANTILES };

/* Ranks from 0, in ascending order and each once; and the values that have them, once found. */
struct rank_list {
    int count;
    int64_t ranks[MAX_RANKS];
    double values[MAX_RANKS];
};

void add_rank(struct rank_list *list, int64_t rank);
double value_of_rank(const struct rank_list *list, int64_t rank);

/* All but the quantiles, which it sets to the least value. */
struct figures moment_figures(const struct accumulator *sums);
/* Returns whether the quantiles need more: the values of the ranks that this lists. */
bool list_ranks(const struct figures *figures, const struct quantile_levels *levels,
                struct rank_list *list);
void finish_figures(const struct rank_list *list, const struct quantile_levels *levels,
                    struct figures *figures);

/* All of them, and exactly. This reorders the values, which are padded. */
void figures_of_values(double *values, const double *members, int count,
                       const struct quantile_levels *levels, struct figures *figures);

#endif
