#include "statistics/figures.h"

#include <math.h>
#include <string.h>

#include "statistics/sorting.h"

__extension__ typedef __int128 int128;

void add_rank(struct rank_list *list, int64_t rank) {
    int at = 0;
    while (at < list->count && list->ranks[at] < rank) {
        at++;
    }
    if (at == list->count || list->ranks[at] > rank) {
        memmove(list->ranks + at + 1, list->ranks + at, (size_t)(list->count++ - at) * sizeof rank);
        list->ranks[at] = rank;
    }
}

double value_of_rank(const struct rank_list *list, int64_t rank) {
    for (int i = 0; i < list->count; i++) {
        if (list->ranks[i] == rank) {
            return list->values[i];
        }
    }
    return NAN;
}

struct figures moment_figures(const struct accumulator *sums) {
    struct figures f = {(double)sums->count, NAN, NAN, NAN, NAN, NAN, NAN, .quantile_error = NAN};
    if (sums->count > 0) {
        moments_of(sums, &f.mean, &f.std);
        f.min = extreme_of(sums, LEAST);
        f.max = extreme_of(sums, MOST);
        f.min_member = (double)~sums->member[LEAST];
        f.max_member = (double)~sums->member[MOST];
        f.quantile_error = 0;
    }
    for (int q = 0; q < MAX_QUANTILES; q++) {
        f.quantiles[q] = f.min;
    }
    return f;
}

/* The rank below a quantile, and how far beyond that it lies, in the level's parts. */
static int64_t rank_below(const struct quantile_level *level, double count, double *beyond) {
    const int128 position = (int128)((int64_t)count - 1) * level->parts;
    *beyond = (double)(position % level->whole);
    return (int64_t)(position / level->whole);
}

bool list_ranks(const struct figures *figures, const struct quantile_levels *levels,
                struct rank_list *list) {
    list->count = 0;
    for (int q = 0; q < levels->count && figures->min < figures->max; q++) {
        const int64_t rank = rank_below(&levels->of[q], figures->count, &(double){0});
        add_rank(list, rank);
        add_rank(list, rank + 1);
    }
    return list->count > 0;
}

/* Quantiles interpolate between ranks, as NumPy's do by default. */
void finish_figures(const struct rank_list *list, const struct quantile_levels *levels,
                    struct figures *figures) {
    for (int q = 0; q < levels->count; q++) {
        double beyond = 0;
        const int64_t rank = rank_below(&levels->of[q], figures->count, &beyond);
        const double below = value_of_rank(list, rank);
        const double above = value_of_rank(list, rank + 1);
        const double whole = (double)levels->of[q].whole;
        figures->quantiles[q] = below + (above / whole - below / whole) * beyond;
    }
}

void figures_of_values(double *values, const double *members, int count,
                       const struct quantile_levels *levels, struct figures *figures) {
    struct accumulator sums;
    struct rank_list list;
    clear_sums(&sums);
    add_values(&sums, values, members, count);
    *figures = moment_figures(&sums);
    if (list_ranks(figures, levels, &list)) {
        place_ranks(values, keep_finite(values, count), list.ranks, list.count);
        for (int i = 0; i < list.count; i++) {
            list.values[i] = values[list.ranks[i]];
        }
        finish_figures(&list, levels, figures);
    }
}
