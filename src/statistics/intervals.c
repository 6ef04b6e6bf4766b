#include "statistics/intervals.h"

#include <math.h>

#include "math/gamma.h"

/* The lower (side -1) or upper end, for k of n. */
static double wilson_bound(double k, double n, int side) {
    if (k == (side < 0 ? 0 : n)) {
        return side > 0;
    }
    const double centre = (k + Z_95 * Z_95 / 2) / (n + Z_95 * Z_95);
    return centre + side * (Z_95 * sqrt(k * (n - k) / n + Z_95 * Z_95 / 4) / (n + Z_95 * Z_95));
}

struct probability probability_of(double count, double known, double unknown) {
    return (struct probability){known > 0 ? count / known : (double)NAN,
                                wilson_bound(count, known + unknown, -1),
                                wilson_bound(count + unknown, known + unknown, 1)};
}

/* The chance that k of n values at most lie below the quantile. */
static double binomial_cdf(double n, double p, double k) {
    return k < 0 ? 0 : k >= n ? 1 : beta_cdf(n - k, k + 1, 1 - p);
}

/* The largest k for which that is 2.5% at most. The normal guess is right to a rank, and with a
 * large variance that is enough. */
static int64_t lower_rank(double n, double p) {
    const double variance = n * p * (1 - p);
    double k = fmax(floor(n * p - Z_95 * sqrt(variance) - 0.5), -1);
    while (variance < 1e6 && binomial_cdf(n, p, k + 1) <= 0.025) {
        k++;
    }
    while (variance < 1e6 && binomial_cdf(n, p, k) > 0.025) {
        k--;
    }
    return (int64_t)k;
}

void ranks_around_quantile(int64_t n, double p, int64_t ranks[2]) {
    ranks[0] = lower_rank((double)n, p);
    ranks[1] = n - 1 - lower_rank((double)n, 1 - p);
}
