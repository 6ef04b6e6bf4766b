#include "statistics/figures.h"

#include <math.h>

#include "statistics/sorting.h"

static const int per_cents[QUANTILES] = {1, 5, 25, 50, 75, 95, 99};

/* In hundredths of a rank. */
static int64_t position_of(int quantile, double count) {
    return ((int64_t)count - 1) * per_cents[quantile];
}

bool start_figures(const struct accumulator *sums, struct figures *figures, int64_t ranks[RANKS]) {
    *figures =
        (struct figures){(double)sums->count, NAN, NAN, NAN, NAN, NAN, NAN, .quantile_error = NAN};
    if (sums->count > 0) {
        moments_of(sums, &figures->mean, &figures->std);
        figures->min = extreme_of(sums, LEAST);
        figures->max = extreme_of(sums, MOST);
        figures->min_member = (double)~sums->member[LEAST];
        figures->max_member = (double)~sums->member[MOST];
        figures->quantile_error = 0;
    }
    for (int q = 0; q < QUANTILES; q++) {
        figures->quantiles[q] = figures->min;
        ranks[2 * q] = position_of(q, figures->count) / 100;
        ranks[2 * q + 1] = ranks[2 * q] + 1;
    }
    for (int i = 1; i < RANKS; i++) { /* with few values, two quantiles may share their ranks */
        for (int j = i; j > 0 && ranks[j] < ranks[j - 1]; j--) {
            const int64_t lower = ranks[j];
            ranks[j] = ranks[j - 1];
            ranks[j - 1] = lower;
        }
    }
    return figures->min < figures->max;
}

static double value_at(const int64_t ranks[RANKS], const double values[RANKS], int64_t rank) {
    int i = 0;
    while (i < RANKS - 1 && ranks[i] != rank) {
        i++;
    }
    return values[i];
}

/* Quantiles interpolate between ranks, as NumPy's do by default. */
void finish_figures(const int64_t ranks[RANKS], const double values[RANKS],
                    struct figures *figures) {
    for (int q = 0; q < QUANTILES; q++) {
        const int64_t position = position_of(q, figures->count);
        const double below = value_at(ranks, values, position / 100);
        const double above = value_at(ranks, values, position / 100 + 1);
        figures->quantiles[q] = below + (above / 100 - below / 100) * (double)(position % 100);
    }
}

void figures_of_values(double *values, const double *members, int count, struct figures *figures) {
    struct accumulator sums;
    int64_t ranks[RANKS];
    double ranked[RANKS];
    clear_sums(&sums);
    add_values(&sums, values, members, count);
    if (start_figures(&sums, figures, ranks)) {
        place_ranks(values, keep_finite(values, count), ranks, RANKS);
        for (int i = 0; i < RANKS; i++) {
            ranked[i] = values[ranks[i]];
        }
        finish_figures(ranks, ranked, figures);
    }
}
