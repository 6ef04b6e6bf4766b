#include "statistics/summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "study/limits.h"

static const uint64_t SIGN = 1ULL << 63;

/* Keys are in the order of their values. */
static uint64_t key_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits ^ (SIGN | (0 - (bits >> 63)));
}

static double value_of(uint64_t key) {
    const uint64_t bits = key & SIGN ? key ^ SIGN : ~key;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline void put(struct summary *s, uint64_t key, uint64_t count) {
    const uint64_t last = (uint64_t)s->capacity - 1;
    uint64_t at = key * 0x9e3779b97f4a7c15 >> (64 - __builtin_ctz((unsigned)s->capacity));
    while (s->cells[at].key != key && s->cells[at].key != 0) {
        at = (at + 1) & last;
    }
    s->used += s->cells[at].key == 0;
    s->cells[at].key = key;
    s->cells[at].count += count;
}

static void sum_cells(const struct summary *s, struct exact_sums *sums) {
    for (int i = 0; i < s->capacity; i++) {
        if (s->cells[i].key) {
            exact_add_times(sums, value_of(s->cells[i].key), s->cells[i].count);
        }
    }
}

static tumble_status rebuild(struct summary *s, int capacity, int dropped) {
    if (dropped > 0 && !s->sums) {
        s->sums = calloc(1, sizeof *s->sums);
        if (!s->sums) {
            return out_of_memory();
        }
        sum_cells(s, s->sums);
    }
    const struct summary old = *s;
    struct cell *cells = calloc((size_t)capacity, sizeof *cells);
    if (!cells) {
        return out_of_memory();
    }
    s->cells = cells;
    s->capacity = capacity;
    s->dropped = dropped;
    s->used = 0;
    for (int i = 0; i < old.capacity; i++) {
        if (old.cells[i].key) {
            put(s, old.cells[i].key >> (dropped - old.dropped), old.cells[i].count);
        }
    }
    free(old.cells);
    return TUMBLE_OK;
}

/* The cells in use, by a radix sort. The caller frees them. */
static struct cell *sorted_cells(const struct summary *s) {
    const size_t used = (size_t)s->used;
    struct cell *from = calloc(2 * used + 1, sizeof *from);
    uint64_t varying = 0;
    for (int i = 0, k = 0; from && i < s->capacity; i++) {
        if (s->cells[i].key) {
            from[k++] = s->cells[i];
            varying |= s->cells[i].key ^ from[0].key;
        }
    }
    for (int shift = 0; from && shift < 64 && varying >> shift; shift += 8) {
        unsigned starts[257] = {0};
        for (size_t i = 0; i < used; i++) {
            starts[(from[i].key >> shift & 255) + 1]++;
        }
        for (int byte = 0; byte < 256; byte++) {
            starts[byte + 1] += starts[byte];
        }
        for (size_t i = 0; i < used; i++) {
            from[used + starts[from[i].key >> shift & 255]++] = from[i];
        }
        memcpy(from, from + used, used * sizeof *from);
    }
    return from;
}

/* Grows the table, or drops one more bit until the cells are within their limit. */
static tumble_status relieve(struct summary *s) {
    if (s->used <= SKETCH_CELLS) {
        return rebuild(s, s->capacity ? 2 * s->capacity : 2, s->dropped);
    }
    /* The first bits go unnoticed. The nearest two values show how many those are. */
    struct cell *cells = s->dropped == 0 ? sorted_cells(s) : NULL;
    uint64_t nearest = cells ? UINT64_MAX : 1;
    for (int i = 1; cells && i < s->used; i++) {
        const uint64_t apart = cells[i].key ^ cells[i - 1].key;
        nearest = apart < nearest ? apart : nearest;
    }
    free(cells);
    for (int more = 64 - __builtin_clzll(nearest); s->used > SKETCH_CELLS; more = 1) {
        TRY(rebuild(s, s->capacity, s->dropped + more));
    }
    return TUMBLE_OK;
}

static inline bool is_crowded(const struct summary *s) {
    return 2 * s->used > s->capacity || s->capacity == 0;
}

static void widen(struct summary *s, double value, int64_t member, bool first) {
    if (first || value < s->min || (value == s->min && member < s->min_member)) {
        s->min = value;
        s->min_member = member;
    }
    if (first || value > s->max || (value == s->max && member < s->max_member)) {
        s->max = value;
        s->max_member = member;
    }
}

tumble_status summary_add(struct summary *s, double *values, const int64_t *members, int count) {
    int finite = 0;
    for (int i = 0; i < count; i++) {
        const double value = values[i] + 0.0; /* never -0 */
        if (!(value > s->min && value < s->max) && isfinite(value)) {
            widen(s, value, members[i], s->count + finite == 0);
        }
        values[finite] = value;
        finite += isfinite(value) != 0;
    }
    s->count += finite;
    s->undefined += count - finite;
    TRY(finite > 0 && is_crowded(s) ? relieve(s) : TUMBLE_OK);
    int summed = s->sums ? 0 : finite; /* from here on, values go to the sums as well */
    for (int i = 0; i < finite; i++) {
        put(s, key_of(values[i]) >> s->dropped, 1);
        if (2 * s->used > s->capacity) {
            TRY(relieve(s));
            summed = s->sums && summed == finite ? i + 1 : summed;
        }
    }
    if (s->sums) {
        exact_add(s->sums, values + summed, finite - summed);
    }
    return TUMBLE_OK;
}

void summary_free(struct summary *summary) {
    free(summary->cells);
    free(summary->sums);
    *summary = (struct summary){0};
}

/* The stored form (docs/results.md). */
struct head {
    int64_t count, undefined;
    double min, max;
    int64_t min_member, max_member, dropped, used;
};

void summary_save(const struct summary *s, struct text *bytes) {
    const struct head head = {s->count,      s->undefined,  s->min,     s->max,
                              s->min_member, s->max_member, s->dropped, s->used};
    PACK(bytes, head);
    if (s->sums) {
        PACK(bytes, *s->sums);
    }
    for (int i = 0; i < s->capacity; i++) {
        if (s->cells[i].key) {
            PACK(bytes, s->cells[i]);
        }
    }
}

tumble_status summary_load(struct summary *s, struct unpacker *from) {
    struct head head;
    UNPACK(from, head);
    if (from->failed || head.dropped < 0 || head.dropped > 52 || head.used < 0 ||
        head.used > SKETCH_CELLS || head.count < head.used || head.count > MAX_MEMBERS) {
        return fail(TUMBLE_BAD_INPUT, "the stored statistics are damaged");
    }
    if (head.count > 0) {
        widen(s, head.min, head.min_member, s->count == 0);
        widen(s, head.max, head.max_member, false);
    }
    s->count += head.count;
    s->undefined += head.undefined;
    if (head.dropped > 0) {
        struct exact_sums sums;
        UNPACK(from, sums);
        TRY(rebuild(s, 2 * SKETCH_CELLS,
                    (int)(head.dropped > s->dropped ? head.dropped : s->dropped)));
        exact_merge(s->sums, &sums);
    }
    for (int64_t i = 0; i < head.used; i++) {
        struct cell cell;
        UNPACK(from, cell);
        TRY(s->capacity == 0 ? relieve(s) : TUMBLE_OK);
        if (head.dropped == 0 && s->sums) {
            exact_add_times(s->sums, value_of(cell.key), cell.count & ((1ULL << 41) - 1));
        }
        put(s, cell.key >> (s->dropped - head.dropped), cell.count & ((1ULL << 41) - 1));
        TRY(is_crowded(s) ? relieve(s) : TUMBLE_OK);
    }
    return from->failed ? fail(TUMBLE_BAD_INPUT, "the stored statistics are cut short") : TUMBLE_OK;
}

/* The value of a rank, from 0, with a cell's values taken as evenly spread over it. */
static double ranked(const struct summary *s, const struct cell *cells, uint64_t rank,
                     double *error) {
    if (rank == 0 || rank + 1 >= (uint64_t)s->count) {
        return rank == 0 ? s->min : s->max;
    }
    const struct cell *cell = cells;
    for (; rank >= cell->count && cell + 1 < cells + s->used; cell++) {
        rank -= cell->count;
    }
    const double low = fmax(value_of(cell->key << s->dropped), s->min);
    const double high = fmin(value_of(((cell->key + 1) << s->dropped) - 1), s->max);
    *error = fmax(*error, high - low);
    return low + (high - low) * (((double)rank + 0.5) / (double)cell->count);
}

/* Quantiles interpolate between ranks, as NumPy's do by default. */
tumble_status summary_figures(const struct summary *s, struct figures *figures) {
    static const int per_cents[QUANTILES] = {1, 5, 25, 50, 75, 95, 99};
    *figures = (struct figures){NAN, NAN, NAN, {NAN, NAN, NAN, NAN, NAN, NAN, NAN}, NAN, NAN};
    if (s->count == 0) {
        return TUMBLE_OK;
    }
    const double only = s->min;
    *figures =
        (struct figures){only, 0, only, {only, only, only, only, only, only, only}, s->max, 0};
    if (s->min == s->max) {
        return TUMBLE_OK;
    }
    struct cell *cells = sorted_cells(s);
    if (!cells) {
        return out_of_memory();
    }
    for (int q = 0; q < QUANTILES; q++) {
        const uint64_t position = (uint64_t)(s->count - 1) * (uint64_t)per_cents[q];
        const double below = ranked(s, cells, position / 100, &figures->quantile_error);
        const double above = ranked(s, cells, position / 100 + 1, &figures->quantile_error);
        figures->quantiles[q] = below + (above / 100 - below / 100) * (double)(position % 100);
    }
    free(cells);
    struct exact_sums own = {0};
    if (!s->sums) {
        sum_cells(s, &own);
    }
    exact_moments(s->sums ? s->sums : &own, s->count, &figures->mean, &figures->std);
    return TUMBLE_OK;
}
