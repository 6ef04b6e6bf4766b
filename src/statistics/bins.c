#include "statistics/bins.h"

#include <stdlib.h>

#include "target/scalar.h"

#include "reduce/digits.h"

enum { EDGES = BINS - 1, FEWEST_IN_TAIL = 16 };

/* The first and the last value, and those that cut the rest into so many equal shares. A common
 * value also brings the key below its own. Returns how many keys that makes, which may be more than
 * the EDGES that it stores. */
static int choose_knots(const double *sorted, int count, int shares, unsigned long long *knots) {
    int made = 0;
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && sorted[end] == sorted[first]) {
            end++;
        }
        const bool common = end - first > 1 && 2 * (end - first) * shares >= count;
        const bool cuts = end * shares / count > first * shares / count;
        for (int below = common || first == 0; below >= 0 && (common || cuts || first == 0);
             below--) {
            knots[made < EDGES ? made : EDGES - 1] = key_of(sorted[first]) - (unsigned)below;
            made++;
        }
    }
    return made;
}

/* Beyond a sample's end, edge i of `count` lies from 2^-9 to 2^7 of its range away. */
static double tail_distance(double range, int i, int count) {
    const double octaves = 16.0 * i / count;
    return ldexp(range * (1 + octaves - floor(octaves)), (int)octaves - 9);
}

/* A small sample has few knots. The other edges then divide the gaps between them, and the tails.
 */
void choose_edges(const double *sorted, int count, double edges[BINS]) {
    unsigned long long knots[EDGES];
    unsigned long long keys[EDGES];
    int knot_count = EDGES;
    for (int shares = EDGES - 2 * FEWEST_IN_TAIL - 2; knot_count > EDGES - 2 * FEWEST_IN_TAIL;
         shares -= shares / 8) {
        knot_count = choose_knots(sorted, count, shares, knots);
    }
    const int even = (EDGES - knot_count) / (knot_count + 1);
    const int in_tail = count == 0 ? 0 : even > FEWEST_IN_TAIL ? even : FEWEST_IN_TAIL;
    const int in_gap = count == 0 ? 0 : (EDGES - knot_count - 2 * in_tail) / (knot_count - 1);
    const double range = count == 0                      ? 0
                         : sorted[count - 1] > sorted[0] ? sorted[count - 1] - sorted[0]
                                                         : fabs(sorted[0]);
    int made = 0;
    for (int i = in_tail - 1; i >= 0; i--) {
        keys[made++] = key_of(sorted[0] - tail_distance(range, i, in_tail)) - 1;
    }
    for (int k = 0; k < knot_count; k++) {
        keys[made++] = knots[k];
        for (int i = 1; i <= in_gap && k + 1 < knot_count; i++) {
            const double share = (double)i / (in_gap + 1);
            const unsigned long long key =
                key_of(value_of_key(knots[k]) * (1 - share) + value_of_key(knots[k + 1]) * share);
            keys[made++] = key < knots[k + 1] ? key : knots[k + 1];
        }
    }
    for (int i = 0; i < in_tail; i++) {
        keys[made++] = key_of(sorted[count - 1] + tail_distance(range, i, in_tail));
    }
    double reached = -INFINITY;
    for (int edge = 0; edge < BINS; edge++) {
        /* The key below that of 0 is that of -0, which is not below it as a number. */
        const double value = edge >= made ? (double)INFINITY
                                          : value_of_key(keys[edge] - (keys[edge] == key_of(-0.0)));
        edges[edge] = reached = value > reached ? value : reached;
    }
}

void add_bin_spans(struct text *spans, const struct accumulator *sums, const double edges[BINS]) {
    const double least = extreme_of(sums, LEAST);
    const double most = extreme_of(sums, MOST);
    struct span found[BINS];
    size_t count = 0;
    for (int bin = 0; bin < BINS; bin++) {
        const double low = bin > 0 ? value_of_key(key_of(edges[bin - 1]) + 1) : least;
        found[count] = (struct span){low > least ? low : least,
                                     edges[bin] < most ? edges[bin] : most, sums->bins[bin]};
        count += sums->bins[bin] > 0;
    }
    text_add(spans, found, count * sizeof *found);
}

static int order_of(double a, double b) { return (a > b) - (a < b); }

static int by_low(const void *a, const void *b) {
    const struct span *s = a;
    const struct span *t = b;
    return s->low != t->low     ? order_of(s->low, t->low)
           : s->high != t->high ? order_of(s->high, t->high)
                                : order_of((double)s->count, (double)t->count);
}

static int by_high(const void *a, const void *b) {
    return order_of(((const struct span *)a)->high, ((const struct span *)b)->high);
}

/* Returns them, with their number. Those of bins alone are in order already. */
static struct span *sort_spans(struct text *list, int (*compare)(const void *, const void *),
                               size_t *count) {
    struct span *spans = (struct span *)(void *)list->data;
    *count = list->size / sizeof *spans;
    for (size_t i = 1; i < *count; i++) {
        if (compare(&spans[i - 1], &spans[i]) > 0) {
            qsort(spans, *count, sizeof *spans, compare);
            break;
        }
    }
    return spans;
}

void limit_spans(struct text *list, size_t most) {
    size_t count = 0;
    if (list->size <= most * sizeof(struct span)) {
        return;
    }
    struct span *spans = sort_spans(list, by_low, &count);
    int64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += spans[i].count;
    }
    struct span *last = spans;
    for (size_t i = 1; i < count; i++) {
        if (last->count + spans[i].count <= 3 * total / (int64_t)most + 1) {
            *last = (struct span){last->low, fmax(last->high, spans[i].high),
                                  last->count + spans[i].count};
        } else {
            *++last = spans[i];
        }
    }
    list->size = (size_t)(last + 1 - spans) * sizeof *spans;
}

/* The span that has this rank, if its values follow those of the spans before it. `rank` becomes
 * that within the span. */
static const struct span *span_with(const struct span *spans, size_t count, int64_t *rank) {
    for (; count > 1 && *rank >= spans->count; count--) {
        *rank -= spans++->count;
    }
    return spans;
}

/* The value of a rank is no lower than if each value were at its span's low end, and no higher
 * than if each were at the high end. Between those, a span's values are taken as evenly spread. */
void figures_of_spans(struct text *list, const struct accumulator *sums,
                      const struct quantile_levels *levels, struct figures *figures) {
    struct rank_list wanted;
    const int64_t *ranks = wanted.ranks;
    double *values = wanted.values;
    double highs[MAX_RANKS];
    size_t count = 0;
    *figures = moment_figures(sums);
    if (!list_ranks(figures, levels, &wanted) || list->size == 0) {
        return;
    }
    const struct span *spans = sort_spans(list, by_high, &count);
    for (int i = 0; i < wanted.count; i++) {
        highs[i] = fmin(span_with(spans, count, &(int64_t){ranks[i]})->high, figures->max);
    }
    spans = sort_spans(list, by_low, &count);
    for (int i = 0; i < wanted.count; i++) {
        int64_t within = ranks[i];
        const struct span *span = span_with(spans, count, &within);
        const double low = fmax(span->low, figures->min);
        const double share = ((double)within + 0.5) / (double)span->count;
        if (ranks[i] == 0 || ranks[i] + 1 == sums->count) {
            values[i] = ranks[i] == 0 ? figures->min : figures->max;
            continue;
        }
        values[i] = fmin(fmax(low * (1 - share) + highs[i] * share, low), highs[i]);
        figures->quantile_error = fmax(figures->quantile_error, highs[i] - low);
        if (highs[i] > low) {
            figures->unresolved =
                fmax(figures->unresolved, (double)(span->count - 1) / figures->count);
        }
    }
    finish_figures(&wanted, levels, figures);
}
