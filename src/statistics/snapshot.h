/* The ensemble at one time: a summary of each variable, and the sums behind the mean attitude.
 * Members may be added from several threads, in any order, with the same outcome. */
#ifndef TUMBLE_STATISTICS_SNAPSHOT_H
#define TUMBLE_STATISTICS_SNAPSHOT_H

#include <pthread.h>

#include "statistics/summary.h"
#include "study/study.h"

__extension__ typedef __int128 int128;

/* Products of two components of a unit quaternion, in this unit. */
#define ATTITUDE_UNIT 0x1p-62
enum { ATTITUDE_PRODUCTS = 10 };

struct snapshot {
    pthread_mutex_t lock;
    int64_t counts[STATUSES];
    int128 attitude[ATTITUDE_PRODUCTS]; /* Σ q qᵀ: its lower triangle by rows */
    struct summary *summaries;          /* one for each column from ROW_COLUMNS on */
};

/* The snapshots of a study's times before the end. */
struct series {
    const tumble_study *study;
    int64_t count;
    struct snapshot *snapshots;
};

tumble_status series_init(struct series *series, const tumble_study *study, int64_t count);
void series_free(struct series *series);

static inline int summary_count(const tumble_study *study) {
    return study->plan.row_width - ROW_COLUMNS;
}

/* Rows on their way into a snapshot, column by column. */
struct intake {
    const tumble_study *study;
    int capacity, held;
    int64_t counts[STATUSES];
    int64_t *members;
    double *values;
};

tumble_status intake_init(struct intake *intake, const tumble_study *study, int capacity);
void intake_free(struct intake *intake);
/* Takes a member that is running, while there is room. The others are only counted. */
void intake_add(struct intake *intake, const double *row);
/* Empties the intake. */
tumble_status snapshot_add(struct snapshot *snapshot, struct intake *intake);

/* As bytes, and from those bytes into a snapshot that may hold members already. */
void snapshot_save(const struct snapshot *snapshot, const tumble_study *study, struct text *bytes);
tumble_status snapshot_load(struct snapshot *snapshot, const tumble_study *study,
                            struct unpacker *from);

#endif
