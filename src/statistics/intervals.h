/* The 95% intervals of a probability and of a quantile, for independent members. */
#ifndef TUMBLE_STATISTICS_INTERVALS_H
#define TUMBLE_STATISTICS_INTERVALS_H

#include <stdint.h>

/* The normal quantile of such an interval. */
#define Z_95 1.959963984540054

struct probability {
    double estimate, low, high;
};

/* The estimate is that among the members whose fate is known. The interval is Wilson's (1927), and
 * covers the others too: its low end counts them all against, and its high end all for. */
struct probability probability_of(double count, double known, double unknown);

/* The ranks, from 0, of two of n values that enclose the quantile of the share p in 95% of samples
 * or a little more, whatever the distribution. Where the sample is too small, one is -1 or n. */
void ranks_around_quantile(int64_t n, double p, int64_t ranks[2]);

#endif
