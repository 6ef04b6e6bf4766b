#include "analysis/final_values.h"

#include <stdlib.h>
#include <string.h>

#include "target/scalar.h"

#include "base/interruption.h"
#include "reduce/digits.h"
#include "statistics/sorting.h"

static tumble_status read_numbers(const struct analysis *analysis, int64_t block,
                                  struct block_members *b) {
    const tumble_result *result = analysis->result;
    const struct stored_table *table = &result->tables[TABLE_FINAL];
    if (!analysis->gathered) { /* some members may be missing */
        return result_read_block(result, table, ROW_MEMBER, block, b->members);
    }
    for (int i = 0; i < b->count; i++) {
        b->members[i] = (double)(analysis->options->first + block * BLOCK_ROWS + i);
    }
    return TUMBLE_OK;
}

tumble_status read_members(const struct analysis *analysis, struct member_choice choice,
                           int64_t block, struct block_members *b) {
    const tumble_study *study = analysis->study;
    const struct stored_table *table = &analysis->result->tables[TABLE_FINAL];
    b->taken = b->count = rows_in_block(table, block);
    TRY(check_interruption());
    TRY(read_numbers(analysis, block, b));
    pad_values(b->members, b->count);
    if (analysis->counts[STATUS_OK] == table->rows && choice.least == STATUS_OK) {
        return TUMBLE_OK;
    }
    TRY(result_read_block(analysis->result, table, ROW_STATUS, block, b->status));
    if (choice.cause) {
        TRY(result_read_block(analysis->result, table, study->plan.column_at[BLOCK_STOP], block,
                              b->spare));
    }
    for (int i = 0; i < b->count; i++) {
        const bool taken = b->status[i] >= choice.least && b->status[i] <= choice.most &&
                           (!choice.cause || b->spare[i] == choice.cause) &&
                           is_independent(&study->ensemble, (int64_t)b->members[i]);
        b->status[i] = taken ? b->status[i] : (double)NAN;
        b->taken -= !taken;
    }
    return TUMBLE_OK;
}

tumble_status read_values(const struct analysis *analysis, enum table table, int column,
                          int64_t block, const struct block_members *members,
                          double values[BLOCK_ROWS]) {
    TRY(result_read_block(analysis->result, &analysis->result->tables[table], column, block,
                          values));
    for (int i = 0; members->taken < members->count && i < members->count; i++) {
        values[i] = isnan(members->status[i]) ? (double)NAN : values[i];
    }
    pad_values(values, members->count);
    return TUMBLE_OK;
}

tumble_status count_independent(struct analysis *analysis) {
    int64_t counts[STATUSES] = {0};
    struct block_members *b = malloc(sizeof *b);
    tumble_status status = b ? TUMBLE_OK : out_of_memory();
    for (int64_t block = 0;
         status == TUMBLE_OK && block < count_blocks(&analysis->result->tables[TABLE_FINAL]);
         block++) {
        status = read_members(analysis, (struct member_choice){STATUS_OK, STATUSES - 1}, block, b);
        for (int i = 0; status == TUMBLE_OK && i < b->count; i++) {
            if (!isnan(b->status[i])) {
                counts[(int)b->status[i]]++;
            }
        }
    }
    memcpy(analysis->counts, counts, sizeof counts);
    free(b);
    return status;
}

struct circle_sums {
    struct block_members members;
    double values[3][BLOCK_ROWS]; /* as they are, their sines, and their cosines */
    struct accumulator sums[3];
};

static tumble_status sum_up_circle(const struct analysis *analysis, int column,
                                   struct member_choice choice, struct circle *circle,
                                   struct circle_sums *c) {
    struct figures figures[3];
    for (int64_t block = 0; block < count_blocks(&analysis->result->tables[TABLE_FINAL]); block++) {
        TRY(read_members(analysis, choice, block, &c->members));
        TRY(read_values(analysis, TABLE_FINAL, column, block, &c->members, c->values[0]));
        find_sines(circle->period, c->values[0], c->members.count, c->values[1], c->values[2]);
        for (int k = 0; k < 3; k++) {
            pad_values(c->values[k], c->members.count);
            add_values(&c->sums[k], c->values[k], c->members.members, c->members.count);
        }
    }
    for (int k = 0; k < 3; k++) {
        figures[k] = moment_figures(&c->sums[k]);
    }
    *circle = circle_of(circle->period, &figures[0], &figures[1], &figures[2]);
    return TUMBLE_OK;
}

tumble_status find_circle(const struct analysis *analysis, int column, struct member_choice choice,
                          double period, struct circle *circle) {
    *circle = (struct circle){period};
    if (period == 0) {
        return TUMBLE_OK;
    }
    struct circle_sums *sums = calloc(1, sizeof *sums);
    const tumble_status status =
        sums ? sum_up_circle(analysis, column, choice, circle, sums) : out_of_memory();
    free(sums);
    return status;
}

/* A first pass finds the sums. While more values than MOST_HELD could have the wanted ranks, a pass
 * counts those into cells, which narrows the range of each rank. A last pass takes what is left. */
enum { MOST_HELD = 1 << 17, CELLS = 1 << 16 };

/* The keys from low to high, which `inside` values have, after `below` lower ones. */
struct key_range {
    unsigned long long low, high;
    int64_t below, inside;
    int shift; /* from a key to its cell */
};

struct selection {
    const struct analysis *analysis;
    int column;
    struct member_choice choice;
    struct circle circle;
    struct block_members members;
    double values[BLOCK_ROWS];
    struct accumulator sums;
    struct rank_list wanted;
    struct key_range of_rank[MAX_RANKS];
    struct key_range open[MAX_RANKS + 1]; /* those that still have several keys, each once */
    int open_count, cells_each;
    int64_t held_count;
    union {
        double held[MOST_HELD + BLOCK_ROWS];
        int64_t cells[CELLS];
    };
};

typedef void block_visitor(struct selection *s, int count);

static tumble_status each_block(struct selection *s, block_visitor *visit) {
    for (int64_t block = 0; block < count_blocks(&s->analysis->result->tables[TABLE_FINAL]);
         block++) {
        TRY(read_members(s->analysis, s->choice, block, &s->members));
        if (s->members.taken > 0) {
            TRY(read_values(s->analysis, TABLE_FINAL, s->column, block, &s->members, s->values));
            for (int i = 0; s->circle.period > 0 && i < s->members.count; i++) {
                s->values[i] = unwrapped(&s->circle, s->values[i]);
            }
            visit(s, s->members.count);
        }
    }
    return TUMBLE_OK;
}

/* It holds them too, for as long as they are few. */
static void add_block(struct selection *s, int count) {
    add_values(&s->sums, s->values, s->members.members, count);
    if (s->sums.count <= MOST_HELD) {
        memcpy(s->held + s->held_count, s->values, (size_t)count * sizeof *s->values);
        s->held_count += keep_finite(s->held + s->held_count, count);
    }
}

/* The first that does not lie below the key. After the last comes one that has no key. */
static const struct key_range *range_at(const struct selection *s, unsigned long long key) {
    const struct key_range *range = s->open;
    for (int left = s->open_count + 1; left > 1; left -= left / 2) {
        range += range[left / 2 - 1].high < key ? left / 2 : 0;
    }
    return range;
}

static void count_block(struct selection *s, int count) {
    for (int i = 0; i < count; i++) {
        const unsigned long long key = key_of(s->values[i] + 0.0);
        const struct key_range *range = range_at(s, key);
        if (key >= range->low && key <= range->high) {
            s->cells[(range - s->open) * s->cells_each +
                     (int64_t)((key - range->low) >> range->shift)]++;
        }
    }
}

static void hold_block(struct selection *s, int count) {
    for (int i = 0; i < count && s->held_count <= MOST_HELD; i++) {
        const unsigned long long key = key_of(s->values[i] + 0.0);
        const struct key_range *range = range_at(s, key);
        s->held[s->held_count] = s->values[i] + 0.0;
        s->held_count += key >= range->low && key <= range->high;
    }
}

/* Returns how many values they have. */
static int64_t list_open_ranges(struct selection *s) {
    int64_t inside = 0;
    s->open_count = 0;
    for (int i = 0; i < s->wanted.count; i++) {
        const struct key_range *range = &s->of_rank[i];
        if (range->low < range->high && (i == 0 || range->low != range[-1].low)) {
            s->open[s->open_count++] = *range;
            inside += range->inside;
        }
    }
    s->open[s->open_count] = (struct key_range){1, 0};
    s->cells_each = CELLS / (s->open_count ? s->open_count : 1);
    for (struct key_range *range = s->open; range < s->open + s->open_count; range++) {
        while ((range->high - range->low) >> range->shift >= (unsigned long long)s->cells_each) {
            range->shift++;
        }
    }
    return inside;
}

static void narrow(struct selection *s, int i) {
    const struct key_range *range = range_at(s, s->of_rank[i].low);
    const int64_t *cells = s->cells + (range - s->open) * s->cells_each;
    int64_t below = range->below;
    int cell = 0;
    for (; cell + 1 < s->cells_each && below + cells[cell] <= s->wanted.ranks[i]; cell++) {
        below += cells[cell];
    }
    const unsigned long long low = range->low + ((unsigned long long)cell << range->shift);
    const unsigned long long width = (1ULL << range->shift) - 1;
    s->of_rank[i] = (struct key_range){low, range->high - low < width ? range->high : low + width,
                                       below, cells[cell]};
}

static tumble_status hold_candidates(struct selection *s) {
    for (int i = 0; i < s->wanted.count; i++) {
        s->of_rank[i] =
            (struct key_range){~s->sums.extreme[LEAST], s->sums.extreme[MOST], 0, s->sums.count};
    }
    while (list_open_ranges(s) > MOST_HELD) {
        memset(s->cells, 0, sizeof s->cells);
        TRY(each_block(s, count_block));
        for (int i = 0; i < s->wanted.count; i++) {
            if (s->of_rank[i].low < s->of_rank[i].high) {
                narrow(s, i);
            }
        }
    }
    if (s->sums.count <= MOST_HELD) {
        return TUMBLE_OK;
    }
    s->held_count = 0;
    return s->open_count > 0 ? each_block(s, hold_block) : TUMBLE_OK;
}

static tumble_status find_ranks(struct selection *s) {
    int64_t places[MAX_RANKS] = {0}; /* among the values that are held */
    int64_t held[MAX_RANKS];
    int held_count = 0;
    TRY(hold_candidates(s));
    for (int i = 0; i < s->wanted.count; i++) {
        const struct key_range *range = &s->of_rank[i];
        places[i] = s->wanted.ranks[i] - range->below;
        for (const struct key_range *before = s->open; before < range_at(s, range->low); before++) {
            places[i] += before->inside;
        }
        held[held_count] = places[i];
        held_count += range->low < range->high;
    }
    place_ranks(s->held, s->held_count, held, held_count);
    for (int i = 0; i < s->wanted.count; i++) {
        s->wanted.values[i] = s->of_rank[i].low < s->of_rank[i].high
                                  ? s->held[places[i]]
                                  : value_of_key(s->of_rank[i].low);
    }
    return TUMBLE_OK;
}

/* One that the sample is too small for has no end. */
static double end_of_interval(const struct selection *s, const struct figures *f, int64_t rank) {
    if (f->count > 0 && (rank < 0 || rank >= s->sums.count)) {
        return rank < 0 ? -(double)INFINITY : (double)INFINITY;
    }
    return f->min < f->max ? value_of_rank(&s->wanted, rank) : f->min;
}

static tumble_status select_figures(struct selection *s, struct figures *figures,
                                    double (*intervals)[2]) {
    const struct quantile_levels *levels = &s->analysis->study->outcomes.levels;
    const int ends = intervals ? 2 * levels->count : 0;
    int64_t around[2 * MAX_QUANTILES];
    TRY(each_block(s, add_block));
    *figures = moment_figures(&s->sums);
    const bool varies = list_ranks(figures, levels, &s->wanted);
    for (int i = 0; i < ends; i++) {
        if (i % 2 == 0) {
            const struct quantile_level *level = &levels->of[i / 2];
            ranks_around_quantile(s->sums.count, (double)level->parts / (double)level->whole,
                                  around + i);
        }
        if (around[i] >= 0 && around[i] < s->sums.count) {
            add_rank(&s->wanted, around[i]);
        }
    }
    if (varies) {
        TRY(find_ranks(s));
        finish_figures(&s->wanted, levels, figures);
    }
    for (int i = 0; i < ends; i++) {
        intervals[i / 2][i % 2] = end_of_interval(s, figures, around[i]);
    }
    return TUMBLE_OK;
}

tumble_status final_figures(const struct analysis *analysis, int column,
                            struct member_choice choice, const struct circle *circle,
                            struct figures *figures, double (*intervals)[2]) {
    struct selection *s = malloc(sizeof *s);
    if (!s) {
        return out_of_memory();
    }
    s->analysis = analysis;
    s->column = column;
    s->choice = choice;
    s->circle = *circle;
    s->held_count = 0;
    clear_sums(&s->sums);
    const tumble_status status = select_figures(s, figures, intervals);
    free(s);
    if (circle->period > 0) {
        figures->mean = circle->mean;
        figures->std = circle->std;
    }
    return status;
}
