/* The statistics of a study's times before the end. Members may be added from several threads, in
 * any order and in any parts, with the same figures.
 *
 * The values of a time are listed, a row a member, as long as they are few. Once the pilot has
 * fixed the bins, the kernel reduces those of the times at which many members still run. */
#ifndef TUMBLE_STATISTICS_SERIES_H
#define TUMBLE_STATISTICS_SERIES_H

#include <pthread.h>

#include "base/helpers.h"
#include "statistics/bins.h"
#include "study/study.h"

/* The ensemble at one time. */
struct snapshot {
    pthread_mutex_t lock;
    long long counts[STATUSES];
    struct text rows;         /* doubles: a member, and the results of PROGRAM_SUMMARY */
    struct text pilot_rows;   /* the same, of members that ran only for the pilot */
    struct accumulator *sums; /* of the others: one a variable and one for the attitude; or NULL */
    struct text *spans;       /* for each variable, the values of the sums that are in no bin */
};

/* For each time: BINS edges for each variable, and then 1 if the kernel reduces that time, or
 * else 0. The edges are NULL until the pilot has run. */
struct binning {
    uint64_t hash; /* by which parts know that they share it; never 0 */
    double *edges;
    size_t size; /* in bytes */
};

struct series {
    const tumble_study *study;
    int64_t count;
    struct snapshot *snapshots;
    bool wants_bins;      /* once the pilot has run */
    bool pilot_is_listed; /* its members are the first of the run, and so count as any other */
    struct binning binning;
    bool is_borrowed; /* the binning is that of an earlier share, which has stored it */
};

tumble_status series_init(struct series *series, const tumble_study *study);
void series_free(struct series *series);

static inline size_t binning_stride(const tumble_study *study) {
    return (size_t)study->variable_count * BINS + 1;
}

static inline const double *edges_at(const struct series *series, int64_t time) {
    return series->binning.edges
               ? series->binning.edges + (size_t)time * binning_stride(series->study)
               : NULL;
}

static inline bool is_binned(const struct series *series, int64_t time) {
    return series->binning.edges && edges_at(series, time)[binning_stride(series->study) - 1] != 0;
}

/* Of a batch's summary array (batch.h), but for where the sums and the edges are. */
struct reduction summary_reduction(const tumble_study *study, const double *summary, int lanes);

void series_count(struct series *series, int64_t time, const int64_t counts[STATUSES]);
/* Both take a summary array. The second may write NaNs to the rest of its last tile. */
tumble_status series_list(struct series *series, int64_t time, const double *summary, int lanes,
                          bool for_pilot);
tumble_status series_reduce(struct series *series, int64_t time, reducer *reduce, double *summary,
                            int lanes);
/* Adds what a device has reduced, to the accumulator of this number. */
tumble_status series_add_sums(struct series *series, int64_t time, int index,
                              const struct accumulator *sums);

/* Once all the pilot's rows are there, and while no other thread uses the series. */
tumble_status series_make_bins(struct series *series, struct helpers helpers);

/* Gives those of each variable, and Σ q qᵀ. */
tumble_status series_figures(struct series *series, int64_t time, struct figures *figures,
                             double attitude[ATTITUDE_PRODUCTS]);

/* ---- For series_file.h. The caller has the snapshot to itself. ---- */

static inline size_t listed_row_bytes(const tumble_study *study) {
    return (size_t)(1 + study->plan.summary_width) * sizeof(double);
}

/* Gives the snapshot its sums and its lists of spans, if it has none. */
tumble_status snapshot_open_sums(const struct series *series, struct snapshot *snapshot);
/* Moves the listed rows into the sums, if they are too many or the time has sums anyway. */
tumble_status snapshot_settle(struct series *series, int64_t time);

#endif
