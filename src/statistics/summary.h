/* The distribution of one variable over members, in bounded memory and the same in any order.
 *
 * Quantiles come from a histogram whose cells are the doubles that share their leading bits. It
 * keeps as many bits as leave at most SKETCH_CELLS cells in use, which depends only on the set of
 * values. With no more distinct values than that, it keeps them all. */
#ifndef TUMBLE_STATISTICS_SUMMARY_H
#define TUMBLE_STATISTICS_SUMMARY_H

#include "base/text.h"
#include "statistics/exact.h"

struct cell {
    uint64_t key, count; /* a key of 0 is no cell */
};

/* Start from {0}. */
struct summary {
    int64_t count, undefined; /* values that are finite, and that are not */
    double min, max;
    int64_t min_member, max_member; /* the lowest that has the value */
    int dropped;                    /* bits */
    int used, capacity;
    struct cell *cells;      /* a hash table */
    struct exact_sums *sums; /* only once bits are dropped */
};

/* Overwrites the values. */
tumble_status summary_add(struct summary *summary, double *values, const int64_t *members,
                          int count);
void summary_free(struct summary *summary);

/* As bytes, and from those bytes into a summary that may hold values already. */
void summary_save(const struct summary *summary, struct text *bytes);
tumble_status summary_load(struct summary *summary, struct unpacker *from);

enum { QUANTILES = 7 };

/* NaNs if there is no value. */
struct figures {
    double mean, std, min;
    double quantiles[QUANTILES]; /* at 1, 5, 25, 50, 75, 95 and 99 per cent */
    double max;
    double quantile_error; /* none of them is further than this from the exact one */
};

tumble_status summary_figures(const struct summary *summary, struct figures *figures);

#endif
