/* Quantiles from values that are known only to lie within ranges: the bins of an accumulator, or
 * what another version of tumble counted in its own way. */
#ifndef TUMBLE_STATISTICS_BINS_H
#define TUMBLE_STATISTICS_BINS_H

#include "statistics/figures.h"

/* Edges that give each bin about the same share of these sorted values, and a value that is common
 * a bin to itself. */
void choose_edges(const double *sorted, int count, double edges[BINS]);

/* So many values lie from low to high. A list of spans is a struct text; they may overlap. */
struct span {
    double low, high;
    int64_t count;
};

/* Adds the bins that have values. */
void add_bin_spans(struct text *spans, const struct accumulator *sums, const double edges[BINS]);
/* Joins neighbours if there are more than so many, to leave about half as many. */
void limit_spans(struct text *spans, size_t most);

/* The spans hold all the values of the sums. This reorders them. */
void figures_of_spans(struct text *spans, const struct accumulator *sums,
                      const struct quantile_levels *levels, struct figures *figures);

#endif
