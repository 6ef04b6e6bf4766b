#include "statistics/series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "statistics/pilot.h"
#include "statistics/sorting.h"
#include "study/limits.h"

tumble_status series_init(struct series *series, const tumble_study *study) {
    *series = (struct series){study, 0,
                              calloc((size_t)study->statistics_times + 1, sizeof(struct snapshot))};
    for (; series->snapshots && series->count < study->statistics_times; series->count++) {
        series->snapshots[series->count] = (struct snapshot){PTHREAD_MUTEX_INITIALIZER};
    }
    return series->snapshots ? TUMBLE_OK : out_of_memory();
}

void series_free(struct series *series) {
    for (int64_t time = 0; time < series->count; time++) {
        struct snapshot *snapshot = &series->snapshots[time];
        for (int v = 0; snapshot->spans && v < series->study->variable_count; v++) {
            text_free(&snapshot->spans[v]);
        }
        text_free(&snapshot->rows);
        text_free(&snapshot->pilot_rows);
        free(snapshot->sums);
        free(snapshot->spans);
    }
    free(series->snapshots);
    free(series->binning.edges);
    *series = (struct series){0};
}

tumble_status snapshot_open_sums(const struct series *series, struct snapshot *snapshot) {
    const size_t count = (size_t)series->study->variable_count + 1;
    snapshot->sums = snapshot->sums ? snapshot->sums : calloc(count, sizeof *snapshot->sums);
    snapshot->spans = snapshot->spans ? snapshot->spans : calloc(count, sizeof *snapshot->spans);
    return snapshot->sums && snapshot->spans ? TUMBLE_OK : out_of_memory();
}

struct reduction summary_reduction(const tumble_study *study, const double *summary, int lanes) {
    return (struct reduction){summary,
                              summary + TILE,
                              (1LL + study->plan.summary_width) * TILE,
                              TILE,
                              lanes,
                              study->variable_count,
                              study->attitude_at};
}

void series_count(struct series *series, int64_t time, const int64_t counts[STATUSES]) {
    struct snapshot *snapshot = &series->snapshots[time];
    pthread_mutex_lock(&snapshot->lock);
    for (int status = 0; status < STATUSES; status++) {
        snapshot->counts[status] += counts[status];
    }
    pthread_mutex_unlock(&snapshot->lock);
}

/* Listed rows by columns, each padded. Column 0 has the members. */
struct columns {
    double *numbers;
    int count, room;
};

static double *column_of(const struct columns *columns, int c) {
    return columns->numbers + (size_t)c * (size_t)columns->room;
}

/* The caller frees the numbers. */
static tumble_status to_columns(const tumble_study *study, const struct text *list,
                                struct columns *columns) {
    const int width = 1 + study->plan.summary_width;
    const double *rows = (const double *)(const void *)list->data;
    columns->count = (int)(list->size / listed_row_bytes(study));
    columns->room = (columns->count / TILE + 1) * TILE + 8; /* so that columns share no cache set */
    columns->numbers = malloc((size_t)width * (size_t)columns->room * sizeof(double));
    if (!columns->numbers) {
        return out_of_memory();
    }
    for (int i = 0; i < columns->count; i++) {
        for (int c = 0; c < width; c++) {
            column_of(columns, c)[i] = *rows++;
        }
    }
    for (int c = 0; c < width; c++) {
        pad_values(column_of(columns, c), columns->count);
    }
    return TUMBLE_OK;
}

static struct reduction columns_reduction(const tumble_study *study,
                                          const struct columns *columns) {
    return (struct reduction){columns->numbers,  column_of(columns, 1), TILE,
                              columns->room,     columns->count,        study->variable_count,
                              study->attitude_at};
}

static tumble_status add_value_spans(struct text *spans, double *values, int count) {
    count = keep_finite(values, count);
    for (int i = 0; i < count; i++) {
        const struct span span = {values[i], values[i], 1};
        PACK(spans, span);
    }
    limit_spans(spans, LISTED_MEMBERS);
    return text_status(spans);
}

tumble_status snapshot_settle(struct series *series, int64_t time) {
    const tumble_study *study = series->study;
    struct snapshot *snapshot = &series->snapshots[time];
    const size_t listed = snapshot->rows.size / listed_row_bytes(study);
    struct columns columns = {0};
    TRY(text_status(&snapshot->rows));
    /* Rows that wait for the bins stay listed, unless they are too many. */
    const bool waits = series->wants_bins && !series->binning.edges;
    if (listed == 0 ||
        (listed <= LISTED_MEMBERS && (waits || !(snapshot->sums || is_binned(series, time))))) {
        return TUMBLE_OK;
    }
    TRY(snapshot_open_sums(series, snapshot));
    TRY(to_columns(study, &snapshot->rows, &columns));
    struct reduction job = columns_reduction(study, &columns);
    job.accumulators = snapshot->sums;
    job.edges = edges_at(series, time);
    reducer_for(ISA_AUTO)(&job);
    tumble_status status = TUMBLE_OK;
    for (int v = 0; !job.edges && status == TUMBLE_OK && v < study->variable_count; v++) {
        status = add_value_spans(&snapshot->spans[v], column_of(&columns, 1 + v), columns.count);
    }
    free(columns.numbers);
    text_free(&snapshot->rows);
    return status;
}

tumble_status series_list(struct series *series, int64_t time, const double *summary, int lanes,
                          bool for_pilot) {
    struct snapshot *snapshot = &series->snapshots[time];
    struct text *list = for_pilot ? &snapshot->pilot_rows : &snapshot->rows;
    const int width = 1 + series->study->plan.summary_width;
    double row[width];
    pthread_mutex_lock(&snapshot->lock);
    for (int lane = 0; lane < lanes; lane++) {
        const double *values = summary + TILED(width, lane);
        if (!isnan(*values)) {
            for (int c = 0; c < width; c++) {
                row[c] = values[c * TILE];
            }
            PACK(list, row);
        }
    }
    const tumble_status status = for_pilot ? text_status(list) : snapshot_settle(series, time);
    pthread_mutex_unlock(&snapshot->lock);
    return status;
}

tumble_status series_reduce(struct series *series, int64_t time, reducer *reduce, double *summary,
                            int lanes) {
    struct snapshot *snapshot = &series->snapshots[time];
    const int width = 1 + series->study->plan.summary_width;
    struct reduction job = summary_reduction(series->study, summary, lanes);
    for (int c = 0; c < width; c++) {
        pad_values(summary + TILED(width, lanes / TILE * TILE) + c * TILE, lanes % TILE);
    }
    pthread_mutex_lock(&snapshot->lock);
    const tumble_status status = snapshot_open_sums(series, snapshot);
    job.accumulators = snapshot->sums;
    job.edges = edges_at(series, time);
    if (status == TUMBLE_OK) {
        reduce(&job);
    }
    pthread_mutex_unlock(&snapshot->lock);
    return status;
}

tumble_status series_add_sums(struct series *series, int64_t time, int index,
                              const struct accumulator *sums) {
    struct snapshot *snapshot = &series->snapshots[time];
    pthread_mutex_lock(&snapshot->lock);
    const tumble_status status = snapshot_open_sums(series, snapshot);
    if (status == TUMBLE_OK) {
        merge_sums(&snapshot->sums[index], sums, true);
    }
    pthread_mutex_unlock(&snapshot->lock);
    return status;
}

/* If the pilot ran among the other members, its rows are all that are listed. A time is reduced in
 * the kernel unless the pilot shows that so few members reach it that they can be listed. */
static tumble_status make_bins_of_time(void *context, int64_t time) {
    struct series *series = context;
    const tumble_study *study = series->study;
    struct snapshot *snapshot = &series->snapshots[time];
    double *edges = series->binning.edges + (size_t)time * binning_stride(study);
    struct columns columns = {0};
    TRY(to_columns(study, series->pilot_is_listed ? &snapshot->rows : &snapshot->pilot_rows,
                   &columns));
    for (int v = 0; v < study->variable_count; v++, edges += BINS) {
        double *values = column_of(&columns, 1 + v);
        const int count = keep_finite(values, columns.count);
        sort_values(values, count);
        choose_edges(values, count, edges);
    }
    const int64_t expected = columns.count *
                             independent_before(&study->ensemble, study->ensemble.members) /
                             PILOT_MEMBERS;
    *edges = expected > LISTED_MEMBERS / 2;
    free(columns.numbers);
    text_free(&snapshot->pilot_rows);
    return snapshot_settle(series, time);
}

tumble_status series_make_bins(struct series *series, struct helpers helpers) {
    struct binning *binning = &series->binning;
    binning->size = (size_t)series->count * binning_stride(series->study) * sizeof *binning->edges;
    binning->edges = malloc(binning->size + 1);
    TRY(binning->edges ? run_tasks(helpers, series->count, make_bins_of_time, series)
                       : out_of_memory());
    binning->hash = XXH3_64bits(binning->edges, binning->size) | 1;
    return TUMBLE_OK;
}

static tumble_status figures_of_list(const tumble_study *study, const struct text *rows,
                                     struct figures *figures, struct accumulator *attitude) {
    struct columns columns = {0};
    TRY(to_columns(study, rows, &columns));
    struct reduction job = columns_reduction(study, &columns);
    job.variables = 0;
    job.accumulators = attitude;
    clear_sums(attitude);
    reducer_for(ISA_AUTO)(&job);
    for (int v = 0; v < study->variable_count; v++) {
        figures_of_values(column_of(&columns, 1 + v), columns.numbers, columns.count,
                          &study->outcomes.levels, &figures[v]);
    }
    free(columns.numbers);
    return TUMBLE_OK;
}

static tumble_status figures_of_sums(const struct series *series, int64_t time,
                                     struct figures *figures) {
    const struct snapshot *snapshot = &series->snapshots[time];
    struct text spans = {0};
    for (int v = 0; !spans.failed && v < series->study->variable_count; v++) {
        spans.size = 0;
        text_add(&spans, snapshot->spans[v].data, snapshot->spans[v].size);
        if (edges_at(series, time)) {
            add_bin_spans(&spans, &snapshot->sums[v], edges_at(series, time) + v * BINS);
        }
        figures_of_spans(&spans, &snapshot->sums[v], &series->study->outcomes.levels, &figures[v]);
    }
    const tumble_status status = text_status(&spans);
    text_free(&spans);
    return status;
}

tumble_status series_figures(struct series *series, int64_t time, struct figures *figures,
                             double attitude[ATTITUDE_PRODUCTS]) {
    const struct snapshot *snapshot = &series->snapshots[time];
    struct accumulator own;
    TRY(snapshot_settle(series, time));
    TRY(snapshot->sums ? figures_of_sums(series, time, figures)
                       : figures_of_list(series->study, &snapshot->rows, figures, &own));
    for (int k = 0; k < ATTITUDE_PRODUCTS; k++) {
        attitude[k] =
            attitude_sum(snapshot->sums ? &snapshot->sums[series->study->variable_count] : &own, k);
    }
    return TUMBLE_OK;
}
