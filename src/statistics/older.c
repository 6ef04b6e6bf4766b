/* The statistics that results of version 1 and checkpoints of versions 1 and 2 store. Their sums
 * are exact, and carry over. Their quantiles came from cells: the doubles whose keys are the same
 * but for some dropped bits. Each cell becomes a span. */
#include "target/scalar.h"

#include "reduce/digits.h"
#include "statistics/series_file.h"
#include "study/limits.h"

enum { OLDER_SUM_DIGITS = 69, OLDER_DIGIT_BITS = 32, OLDER_CELLS = 4096 };

struct older_head {
    int64_t count, undefined;
    double extremes[EXTREMES];
    int64_t members[EXTREMES], dropped, cells;
};

/* Only once bits are dropped. Until then, the cells are the values. */
struct older_sums {
    int64_t sum[OLDER_SUM_DIGITS], squares[2 * OLDER_SUM_DIGITS], uncarried;
};

struct older_cell {
    uint64_t key, count;
};

static void add_signed(long long *digits, int64_t value, int place) {
    add_digits(digits, value < 0 ? 0 - (uint64_t)value : (uint64_t)value, value < 0, place);
}

static void load_cells(const struct older_head *head, struct accumulator *sums, struct text *spans,
                       struct unpacker *from) {
    for (int64_t i = 0; i < head->cells; i++) {
        struct older_cell cell;
        UNPACK(from, cell);
        const struct span span = {
            fmax(value_of_key(cell.key << head->dropped), head->extremes[LEAST]),
            fmin(value_of_key(((cell.key + 1) << head->dropped) - 1), head->extremes[MOST]),
            (int64_t)cell.count};
        if (cell.count > (uint64_t)head->count || !isfinite(span.low) || !isfinite(span.high)) {
            from->failed = true;
            return;
        }
        PACK(spans, span);
        for (uint64_t times = head->dropped ? 0 : cell.count; times; times &= times - 1) {
            add_value(sums, span.low, __builtin_ctzll(times));
        }
    }
    limit_spans(spans, LISTED_MEMBERS);
}

static tumble_status load_column(struct accumulator *sums, struct text *spans,
                                 struct unpacker *from) {
    struct older_head head;
    struct older_sums older = {0};
    UNPACK(from, head);
    if (from->failed || head.dropped < 0 || head.dropped > 52 || head.cells < 0 ||
        head.cells > OLDER_CELLS || head.count < head.cells || head.count > MAX_MEMBERS) {
        return damaged_statistics();
    }
    if (head.count > 0) {
        merge_extreme(sums, LEAST, ~key_of(head.extremes[LEAST]), ~(uint64_t)head.members[LEAST]);
        merge_extreme(sums, MOST, key_of(head.extremes[MOST]), ~(uint64_t)head.members[MOST]);
    }
    sums->count += head.count;
    unpack_bytes(from, &older, head.dropped > 0 ? sizeof older : 0);
    for (int i = 0; i < COUNT(older.sum); i++) {
        add_signed(sums->sum, older.sum[i], OLDER_DIGIT_BITS * i);
    }
    for (int i = 0; i < COUNT(older.squares); i++) {
        add_signed(sums->squares, older.squares[i], OLDER_DIGIT_BITS * i);
    }
    load_cells(&head, sums, spans, from);
    return from->failed ? damaged_statistics() : text_status(spans);
}

/* Every column from ROW_COLUMNS on was stored, and so `stop` as well. */
tumble_status snapshot_load_older(struct series *series, int64_t time, struct unpacker *from) {
    const tumble_study *study = series->study;
    struct snapshot *snapshot = &series->snapshots[time];
    int64_t counts[STATUSES];
    struct {
        uint64_t low;
        int64_t high;
    } attitude[ATTITUDE_PRODUCTS];
    UNPACK(from, counts);
    UNPACK(from, attitude);
    series_count(series, time, counts);
    TRY(snapshot_open_sums(series, snapshot));
    for (int k = 0; k < ATTITUDE_PRODUCTS; k++) {
        long long *digits = ATTITUDE_SUM(&snapshot->sums[study->variable_count], k);
        add_digits(digits, attitude[k].low, false, 0);
        add_signed(digits, attitude[k].high, 64);
    }
    for (int column = ROW_COLUMNS, v = 0; column < study->plan.row_width; column++) {
        struct accumulator unused = {0};
        struct text unused_spans = {0};
        const bool wanted = v < study->variable_count && study->variables[v] == column;
        const tumble_status status =
            wanted ? load_column(&snapshot->sums[v], &snapshot->spans[v], from)
                   : load_column(&unused, &unused_spans, from);
        text_free(&unused_spans);
        TRY(status);
        v += wanted;
    }
    return TUMBLE_OK;
}
