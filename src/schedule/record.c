#include "schedule/record.h"

#include <math.h>
#include <string.h>

static void record_numbers(const struct worker *worker, const void *records, int lane, int first,
                           int count, double *values) {
    batch_get(&worker->study->plan, records, worker->study->plan.record_rows, lane, first, count,
              values);
}

static double record_number(const struct worker *worker, const void *records, int lane,
                            enum record_row row) {
    double value = 0;
    record_numbers(worker, records, lane, (int)row, 1, &value);
    return value;
}

static struct member_record *record_in(const struct worker *worker, int lane) {
    return &worker->members[worker->in_lane[lane]];
}
static int64_t member_in(const struct worker *worker, int lane) {
    return worker->output->first + worker->in_lane[lane];
}

static double time_of_step(const struct worker *worker, long long step) {
    const struct launch job = launch_for(&worker->study->timeline, 0, 0);
    return TIME_AT(&job, step);
}

/* The sign and payload of a NaN differ between processors. */
static double tidied(double value) { return isnan(value) ? (double)NAN : value; }

static void fill_row(struct worker *worker, const void *records, int lane, double t, int status,
                     double *row) {
    const tumble_study *study = worker->study;
    const struct batch *batch = &worker->buffers->batch;
    double *columns = row + ROW_COLUMNS;
    row[ROW_MEMBER] = (double)member_in(worker, lane);
    row[ROW_TIME] = t + 0.0; /* never -0 */
    row[ROW_STATUS] = status;
    record_numbers(worker, records, lane, RECORD_COLUMNS, study->model_columns, columns);
    if (status <= STATUS_STOPPED) {
        drift_add(&worker->output->counts.drift, study, &record_in(worker, lane)->baseline,
                  &worker->sizes[worker->in_lane[lane]], row);
    }
    for (int c = 0; status > STATUS_STOPPED && c < study->model_columns; c++) {
        columns[c] = status == STATUS_INVALID ? (double)NAN : tidied(columns[c]);
    }
    for (int i = 0; study->chaos_column && i < 2; i++) {
        const bool known = (records == batch->sample || status == STATUS_STOPPED) &&
                           (status == STATUS_OK || batch->step[lane] > 0);
        row[study->chaos_column + i] =
            known ? tidied(record_number(worker, records, lane, i ? RECORD_MEGNO : RECORD_LYAPUNOV))
                  : (double)NAN;
    }
    if (study->stop_column) {
        row[study->stop_column] =
            status == STATUS_STOPPED ? record_number(worker, records, lane, RECORD_CAUSE) : 0;
    }
    program_run(&study->plan.programs[PROGRAM_OBSERVABLES],
                output_inputs(worker->output, worker->in_lane[lane]), row,
                row + study->first_observable);
}

static bool is_traced(const struct worker *worker, int lane) {
    return member_in(worker, lane) < worker->study->trajectories;
}

/* A member's final row also ends its trajectory. */
static tumble_status finish_member(struct worker *worker, const void *records, int lane, double t) {
    const struct batch *batch = &worker->buffers->batch;
    struct batch_output *output = worker->output;
    struct member_record *member = record_in(worker, lane);
    double *row = output_final(output, worker->in_lane[lane]);
    fill_row(worker, records, lane, t, batch->status[lane], row);
    member->finished = true;
    output->counts.member_steps += (double)batch->step[lane];
    if (is_traced(worker, lane) && !(fabs(t) <= fabs(member->traced_until) * (1 + 1e-15) &&
                                     batch->status[lane] != STATUS_STOPPED)) {
        double *last = NULL;
        TRY(spool_row(&output->trajectory, &last));
        memcpy(last, row, (size_t)worker->study->row_width * sizeof *row);
    }
    return TUMBLE_OK;
}

tumble_status record_events(struct worker *worker) {
    const struct batch *batch = &worker->buffers->batch;
    for (int lane = 0; lane < batch->count; lane++) {
        const bool stopped =
            batch->status[lane] == STATUS_STOPPED && !record_in(worker, lane)->finished;
        const double end = stopped ? time_of_step(worker, batch->step[lane]) +
                                         record_number(worker, batch->stops, lane, RECORD_OFFSET)
                                   : (double)INFINITY;
        for (int slot = 0; slot < batch->queued[lane]; slot++) {
            const void *records = crossing_slot(&worker->study->plan, batch, slot);
            const double t =
                time_of_step(worker,
                             batch->crossing_step[(long long)slot * batch->capacity + lane]) +
                record_number(worker, records, lane, RECORD_OFFSET);
            const int status = (int)record_number(worker, records, lane, RECORD_STATUS);
            double *row = NULL;
            if (status != STATUS_JUMP && fabs(t) <= fabs(end)) {
                TRY(spool_row(&worker->output->crossings, &row));
                fill_row(worker, records, lane, t, status, row);
            }
        }
        TRY(stopped ? finish_member(worker, batch->stops, lane, end) : TUMBLE_OK);
    }
    return TUMBLE_OK;
}

void record_baselines(struct worker *worker) {
    const struct batch *batch = &worker->buffers->batch;
    for (int lane = 0; lane < batch->count; lane++) {
        record_numbers(worker, batch->sample, lane, RECORD_COLUMNS, worker->study->model_columns,
                       worker->row);
        baseline_measure(worker->study, worker->row, &record_in(worker, lane)->baseline);
    }
}

/* A member may stop, or its side step fail, between its last step and the sample. */
static int sampled_status(const struct worker *worker, int lane) {
    const struct batch *batch = &worker->buffers->batch;
    return batch->status[lane] != STATUS_OK
               ? batch->status[lane]
               : (int)record_number(worker, batch->sample, lane, RECORD_STATUS);
}

tumble_status record_sample(struct worker *worker, enum table table, double t) {
    const struct batch *batch = &worker->buffers->batch;
    const bool tracing = table == TABLE_TRAJECTORY;
    for (int lane = 0; lane < batch->count && (!tracing || is_traced(worker, lane)); lane++) {
        double *row = NULL;
        if (sampled_status(worker, lane) == STATUS_OK) {
            TRY(spool_row(tracing ? &worker->output->trajectory : &worker->output->crossings,
                          &row));
            fill_row(worker, batch->sample, lane, t, STATUS_OK, row);
            record_in(worker, lane)->traced_until =
                tracing ? t : record_in(worker, lane)->traced_until;
        }
    }
    return TUMBLE_OK;
}

tumble_status record_statistics(struct worker *worker, struct snapshot *snapshot, double t) {
    const struct batch *batch = &worker->buffers->batch;
    const struct ensemble *ensemble = &worker->study->ensemble;
    const struct batch_output *output = worker->output;
    for (int i = 0; i < output->count; i++) {
        if (worker->members[i].finished && is_independent(ensemble, output->first + i)) {
            worker->intake.counts[(int)output_final(output, i)[ROW_STATUS]]++;
        }
    }
    for (int lane = 0; lane < batch->count; lane++) {
        if (record_in(worker, lane)->finished ||
            !is_independent(ensemble, member_in(worker, lane))) {
            continue;
        }
        const int status = sampled_status(worker, lane);
        if (status == STATUS_OK) {
            fill_row(worker, batch->sample, lane, t, status, worker->row);
            intake_add(&worker->intake, worker->row);
        } else {
            worker->intake.counts[status]++;
        }
    }
    return snapshot_add(snapshot, &worker->intake);
}

tumble_status record_finished(struct worker *worker, bool all) {
    const struct batch *batch = &worker->buffers->batch;
    struct batch_output *output = worker->output;
    for (int lane = 0; lane < batch->count; lane++) {
        if (!record_in(worker, lane)->finished && (all || batch->status[lane] != STATUS_OK)) {
            TRY(finish_member(worker, batch->sample, lane,
                              time_of_step(worker, batch->step[lane])));
        }
    }
    for (int i = 0; all && i < output->count; i++) {
        count_status(&output->counts, output->first + i,
                     (enum member_status)output_final(output, i)[ROW_STATUS]);
    }
    return TUMBLE_OK;
}
