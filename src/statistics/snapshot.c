#include "statistics/snapshot.h"

#include <stdlib.h>
#include <string.h>

tumble_status series_init(struct series *series, const tumble_study *study, int64_t count) {
    *series = (struct series){study, 0, calloc((size_t)count + 1, sizeof(struct snapshot))};
    for (; series->snapshots && series->count < count; series->count++) {
        struct snapshot *snapshot = &series->snapshots[series->count];
        *snapshot = (struct snapshot){
            .lock = PTHREAD_MUTEX_INITIALIZER,
            .summaries = calloc((size_t)summary_count(study), sizeof(struct summary))};
        if (!snapshot->summaries) {
            break;
        }
    }
    return series->snapshots && series->count == count ? TUMBLE_OK : out_of_memory();
}

void series_free(struct series *series) {
    for (int64_t i = 0; i < series->count; i++) {
        for (int v = 0; v < summary_count(series->study); v++) {
            summary_free(&series->snapshots[i].summaries[v]);
        }
        free(series->snapshots[i].summaries);
    }
    free(series->snapshots);
    *series = (struct series){0};
}

tumble_status intake_init(struct intake *intake, const tumble_study *study, int capacity) {
    /* An odd length keeps the columns of a row from sharing cache sets. */
    *intake = (struct intake){.study = study, .capacity = capacity | 9};
    intake->members = calloc((size_t)intake->capacity, sizeof *intake->members);
    intake->values =
        calloc((size_t)intake->capacity * (size_t)summary_count(study), sizeof *intake->values);
    return intake->members && intake->values ? TUMBLE_OK : out_of_memory();
}

void intake_free(struct intake *intake) {
    free(intake->members);
    free(intake->values);
}

static double *column_in(const struct intake *intake, int v) {
    return intake->values + (size_t)v * (size_t)intake->capacity;
}

void intake_add(struct intake *intake, const double *row) {
    const int count = summary_count(intake->study);
    for (int v = 0; v < count; v++) {
        column_in(intake, v)[intake->held] = row[ROW_COLUMNS + v];
    }
    intake->members[intake->held++] = (int64_t)row[ROW_MEMBER];
    intake->counts[STATUS_OK]++;
}

static void add_attitudes(int128 *sums, const struct intake *intake) {
    for (int i = 0; i < intake->held; i++) {
        double q[4];
        for (int k = 0; k < 4; k++) {
            q[k] = column_in(intake, COLUMN_Q + k)[i];
        }
        const double norm = q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3];
        const double gain = 1 / (ATTITUDE_UNIT * norm);
        for (int a = 0, k = 0; a < 4 && norm > 1e-100 && norm < 1e100; a++) {
            for (int b = 0; b <= a; b++) {
                sums[k++] += (int64_t)(gain * q[a] * q[b]);
            }
        }
    }
}

tumble_status snapshot_add(struct snapshot *snapshot, struct intake *intake) {
    tumble_status status = TUMBLE_OK;
    pthread_mutex_lock(&snapshot->lock);
    for (int s = 0; s < STATUSES; s++) {
        snapshot->counts[s] += intake->counts[s];
    }
    if (!intake->study->plan.dimension) {
        add_attitudes(snapshot->attitude, intake);
    }
    for (int v = 0; status == TUMBLE_OK && v < summary_count(intake->study); v++) {
        status = summary_add(&snapshot->summaries[v], column_in(intake, v), intake->members,
                             intake->held);
    }
    pthread_mutex_unlock(&snapshot->lock);
    intake->held = 0;
    memset(intake->counts, 0, sizeof intake->counts);
    return status;
}

void snapshot_save(const struct snapshot *snapshot, const tumble_study *study, struct text *bytes) {
    PACK(bytes, snapshot->counts);
    PACK(bytes, snapshot->attitude);
    for (int v = 0; v < summary_count(study); v++) {
        summary_save(&snapshot->summaries[v], bytes);
    }
}

tumble_status snapshot_load(struct snapshot *snapshot, const tumble_study *study,
                            struct unpacker *from) {
    struct snapshot more;
    UNPACK(from, more.counts);
    UNPACK(from, more.attitude);
    for (int s = 0; s < STATUSES; s++) {
        snapshot->counts[s] += more.counts[s];
    }
    for (int k = 0; k < ATTITUDE_PRODUCTS; k++) {
        snapshot->attitude[k] += more.attitude[k];
    }
    for (int v = 0; v < summary_count(study); v++) {
        TRY(summary_load(&snapshot->summaries[v], from));
    }
    return TUMBLE_OK;
}
