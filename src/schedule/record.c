#include "schedule/record.h"

#include <math.h>
#include <string.h>

static double record_number(const struct flight *flight, const void *records, int i,
                            enum record_row row) {
    double value = 0;
    batch_get(&flight->study->plan, records, RECORD_ROWS, i, (int)row, 1, &value);
    return value;
}

static void fill_row(struct flight *flight, const void *records, int i, double t, int status,
                     double *row) {
    const tumble_study *study = flight->study;
    double *columns = row + ROW_COLUMNS;
    row[ROW_MEMBER] = (double)(flight->harvest->first + i);
    row[ROW_TIME] = t + 0.0; /* never -0 */
    row[ROW_STATUS] = status;
    batch_get(&study->plan, records, RECORD_ROWS, i, 0, study->model_columns, columns);
    if (status <= STATUS_STOPPED) {
        drift_add(&flight->harvest->tally.drift, study, &flight->passengers[i].baseline, columns);
    } else {
        /* The sign and payload of a NaN differ between processors. */
        for (int c = 0; c < study->model_columns; c++) {
            columns[c] = status == STATUS_INVALID || isnan(columns[c]) ? (double)NAN : columns[c];
        }
    }
    for (int k = 0; k < study->observable_count; k++) {
        columns[study->model_columns + k] =
            formula_run(&study->observables[k].formula, harvest_inputs(flight->harvest, i), row);
    }
}

tumble_status record_crossings(struct flight *flight) {
    const struct batch *batch = &flight->station->batch;
    const struct launch job = launch_for(&flight->study->timeline, 0, 0);
    for (int i = 0; i < batch->count; i++) {
        for (int slot = 0; slot < batch->queued[i]; slot++) {
            const void *records = crossing_slot(&flight->study->plan, batch, slot);
            const long long step = batch->crossing_step[(long long)slot * batch->capacity + i];
            const double t = TIME_AT(&job, step) + record_number(flight, records, i, RECORD_OFFSET);
            double *row = NULL;
            TRY(spool_row(&flight->harvest->crossings, &row));
            fill_row(flight, records, i, t, (int)record_number(flight, records, i, RECORD_STATUS),
                     row);
        }
    }
    return TUMBLE_OK;
}

void record_baselines(struct flight *flight) {
    const struct batch *batch = &flight->station->batch;
    for (int i = 0; i < batch->count; i++) {
        double columns[COLUMNS];
        batch_get(&flight->study->plan, batch->sample, RECORD_ROWS, i, 0, COLUMNS, columns);
        baseline_measure(flight->study, columns, &flight->passengers[i].baseline);
    }
}

static bool is_traced(const struct flight *flight, int i) {
    return flight->harvest->first + i < flight->study->trajectories;
}

tumble_status record_sample(struct flight *flight, enum table table, double t) {
    const struct batch *batch = &flight->station->batch;
    const bool tracing = table == TABLE_TRAJECTORY;
    for (int i = 0; i < batch->count && (!tracing || is_traced(flight, i)); i++) {
        /* A member whose side step fails is about to fail the whole step. */
        if (batch->status[i] != STATUS_OK ||
            record_number(flight, batch->sample, i, RECORD_STATUS) != STATUS_OK) {
            continue;
        }
        double *row = NULL;
        TRY(spool_row(tracing ? &flight->harvest->trajectory : &flight->harvest->crossings, &row));
        fill_row(flight, batch->sample, i, t, STATUS_OK, row);
        if (tracing) {
            flight->passengers[i].traced_until = t;
        }
    }
    return TUMBLE_OK;
}

tumble_status record_final(struct flight *flight) {
    const struct batch *batch = &flight->station->batch;
    const struct launch job = launch_for(&flight->study->timeline, 0, 0);
    struct harvest *harvest = flight->harvest;
    for (int i = 0; i < batch->count; i++) {
        double *row = harvest_final(harvest, i);
        fill_row(flight, batch->sample, i, TIME_AT(&job, batch->step[i]), batch->status[i], row);
        tally_member(&harvest->tally, harvest->first + i, (enum member_status)batch->status[i]);
        harvest->tally.member_steps += (double)batch->step[i];
        const double traced = fabs(flight->passengers[i].traced_until);
        if (is_traced(flight, i) && !(fabs(row[ROW_TIME]) <= traced * (1 + 1e-15))) {
            double *last = NULL;
            TRY(spool_row(&harvest->trajectory, &last));
            memcpy(last, row, (size_t)flight->study->row_width * sizeof *row);
        }
    }
    return TUMBLE_OK;
}
