/* Quicksort without branches on the values, which is several times as fast as qsort(). */
#include "statistics/sorting.h"

#include <math.h>
#include <stddef.h>

enum { FEW = 12 };

static void insertion_sort(double *values, int64_t count) {
    for (int64_t i = 1; i < count; i++) {
        double rising = values[i];
        for (int64_t j = 0; j < i; j++) {
            const double held = values[j];
            values[j] = held < rising ? held : rising;
            rising = rising < held ? held : rising;
        }
        values[i] = rising;
    }
}

/* Moves the values below the limit to the front, and returns how many they are. */
static int64_t partition(double *values, int64_t count, double limit) {
    int64_t below = 0;
    for (int64_t i = 0; i < count; i++) {
        const double value = values[i];
        values[i] = values[below];
        values[below] = value;
        below += value < limit;
    }
    return below;
}

/* The median of three, from places that no pattern of values follows. */
static double pivot_of(const double *values, int64_t count) {
    const uint64_t mixed = (uint64_t)count * 0x9e3779b97f4a7c15;
    double three[3];
    for (int i = 0; i < 3; i++) {
        three[i] = values[(mixed >> (48 - 16 * i) & 0xffff) * (uint64_t)count >> 16];
    }
    insertion_sort(three, 3);
    return three[1];
}

/* The values from `first` to before `end`. With no list of ranks, every rank is wanted. */
static void sort_range(double *values, int64_t first, int64_t end, const int64_t *ranks,
                       int rank_count) {
    while (end - first > FEW && (!ranks || rank_count > 0)) {
        const double pivot = pivot_of(values + first, end - first);
        const int64_t split = first + partition(values + first, end - first, pivot);
        /* If none is below the pivot, those that equal it are in their places. */
        const int64_t rest = split > first ? split
                                           : first + partition(values + first, end - first,
                                                               nextafter(pivot, INFINITY));
        int before = 0;
        while (ranks && before < rank_count && ranks[before] < rest) {
            before++;
        }
        sort_range(values, first, split, ranks, before);
        first = rest;
        ranks = ranks ? ranks + before : NULL;
        rank_count -= before;
    }
    if (end - first <= FEW) {
        insertion_sort(values + first, end - first);
    }
}

void sort_values(double *values, int64_t count) { sort_range(values, 0, count, NULL, 0); }

void place_ranks(double *values, int64_t count, const int64_t *ranks, int rank_count) {
    sort_range(values, 0, count, ranks, rank_count);
}

int keep_finite(double *values, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
        const double value = values[i] + 0.0;
        values[kept] = value;
        kept += isfinite(value) != 0;
    }
    return kept;
}
