#include "schedule/record.h"

#include <math.h>
#include <string.h>

void count_kernel_time(const struct worker *worker, long long start) {
    if (worker->control->helpers.spent) {
        worker->control->helpers.spent->in_kernels += thread_nanoseconds() - start;
    }
}

static const struct backend *backend_of(const struct worker *worker) {
    return worker->buffers->engine->backend;
}

tumble_status fetch_now(struct worker *worker, void *array, size_t size) {
    const long long start = thread_nanoseconds();
    TRY(backend_of(worker)->fetch(worker->buffers, array, size));
    TRY(backend_of(worker)->wait(worker->buffers));
    count_kernel_time(worker, start);
    return TUMBLE_OK;
}

static tumble_status damaged_batch(void) {
    return fail(TUMBLE_FAILED, "the back end returned a damaged batch");
}

static size_t full_width(const struct plan *plan) { return FULL_ROW + (size_t)plan->final_width; }

static tumble_status launch_and_fetch(struct batch_buffers *buffers, const struct launch *job) {
    const struct backend *backend = buffers->engine->backend;
    const struct plan *plan = buffers->engine->plan;
    const struct batch *batch = &buffers->batch;
    struct findings *found = batch->findings;
    *found = (struct findings){0};
    TRY(backend->send(buffers, found, sizeof *found));
    if (job->uses & USE_PEEK) {
        struct launch peek = *job;
        peek.source = FROM_PEEK;
        TRY(backend->launch(buffers, ENTRY_sample, &peek));
        TRY(backend->launch(buffers, ENTRY_locate, &peek));
    }
    TRY(backend->launch(buffers, job->source == FROM_EVENTS ? ENTRY_advance : ENTRY_sample, job));
    if (job->source == FROM_EVENTS && plan->stops && !HAS_CLOCKS(plan)) {
        TRY(backend->launch(buffers, ENTRY_sample, job));
    }
    if (job->source == FROM_EVENTS && (plan->section_senses || plan->stops)) {
        TRY(backend->launch(buffers, ENTRY_locate, job));
    }
    TRY(backend->launch(buffers, ENTRY_record, job));
    TRY(backend->fetch(buffers, found, sizeof *found));
    TRY(backend->wait(buffers));
    if (found->full_rows < 0 || found->full_rows > batch->count || found->crossing_rows < 0 ||
        found->crossing_rows > batch->count * (batch->slots ? batch->slots : 1)) {
        return damaged_batch();
    }
    TRY(backend->fetch(buffers, batch->full_rows,
                       (size_t)found->full_rows * full_width(plan) * sizeof(double)));
    TRY(backend->fetch(buffers, batch->crossing_rows,
                       (size_t)found->crossing_rows * (size_t)plan->crossing_width *
                           sizeof(double)));
    return found->full_rows || found->crossing_rows ? backend->wait(buffers) : TUMBLE_OK;
}

/* A member's final row also ends its trajectory. */
static tumble_status finish_member(struct worker *worker, int lane, const double *full) {
    const double *row = full + FULL_ROW;
    const tumble_study *study = worker->study;
    struct batch_output *output = worker->output;
    const int place = worker->in_lane[lane];
    const int64_t member = (int64_t)row[ROW_MEMBER];
    memcpy(output_final(output, place), row, (size_t)study->plan.final_width * sizeof *row);
    worker->in_lane[lane] = -1;
    worker->live--;
    worker->ended[(int)row[ROW_STATUS]] += is_independent(&study->ensemble, member);
    output->counts.member_steps += full[FULL_STEPS];
    count_doubts(&output->counts.doubts, member, full + FULL_DOUBTS);
    if (member >= study->trajectories || is_pilot(output) ||
        (row[ROW_STATUS] != STATUS_STOPPED &&
         fabs(row[ROW_TIME]) <= fabs(worker->traced_until[place]) * (1 + 1e-15))) {
        return TUMBLE_OK;
    }
    return spool_add(&output->trajectory, row, 1);
}

static tumble_status take_full_row(struct worker *worker, const double *full, bool is_final) {
    const double *row = full + FULL_ROW;
    const bool in_range = full[FULL_LANE] >= 0 && full[FULL_LANE] < worker->buffers->batch.count &&
                          row[ROW_STATUS] >= 0 && row[ROW_STATUS] < STATUSES;
    const int lane = in_range ? (int)full[FULL_LANE] : 0;
    if (!in_range || worker->in_lane[lane] < 0 ||
        output_inputs(worker->output, worker->in_lane[lane])[0] != row[ROW_MEMBER]) {
        return damaged_batch();
    }
    if (is_final) {
        return finish_member(worker, lane, full);
    }
    worker->traced_until[worker->in_lane[lane]] = row[ROW_TIME];
    return spool_add(&worker->output->trajectory, row, 1);
}

tumble_status record_states(struct worker *worker, const struct launch *job) {
    const struct batch *batch = &worker->buffers->batch;
    const struct plan *plan = &worker->study->plan;
    const struct batch_output *output = worker->output;
    const long long start = thread_nanoseconds();
    TRY(launch_and_fetch(worker->buffers, job));
    count_kernel_time(worker, start);

    for (int i = 0; i < batch->findings->crossing_rows; i++) {
        const double place =
            batch->crossing_rows[(size_t)i * (size_t)plan->crossing_width] - (double)output->first;
        if (!(place >= 0 && place < output->count)) {
            return damaged_batch();
        }
    }
    TRY(spool_add(&worker->output->crossings, batch->crossing_rows,
                  (size_t)batch->findings->crossing_rows));
    for (int i = 0; i < batch->findings->full_rows; i++) {
        TRY(take_full_row(worker, batch->full_rows + (size_t)i * full_width(plan),
                          !(job->uses & USE_PATH)));
    }
    return TUMBLE_OK;
}

tumble_status record_ended(struct worker *worker) {
    const struct launch job = launch_for(worker, FROM_ENDED);
    return worker->buffers->batch.findings->ended ? record_states(worker, &job) : TUMBLE_OK;
}

static void count_statuses(const struct worker *worker, int64_t time) {
    const struct ensemble *ensemble = &worker->study->ensemble;
    const struct batch_output *output = worker->output;
    int64_t counts[STATUSES] = {independent_before(ensemble, output->first + output->count) -
                                independent_before(ensemble, output->first)};
    for (int status = STATUS_STOPPED; status < STATUSES; status++) {
        counts[status] = worker->ended[status] +
                         (worker->live > 0 ? worker->buffers->batch.findings->left_out[status] : 0);
        counts[STATUS_OK] -= counts[status];
    }
    series_count(&worker->buffers->gathered->series, time, counts);
}

tumble_status record_statistics(struct worker *worker, int64_t time) {
    const struct batch *batch = &worker->buffers->batch;
    struct series *series = &worker->buffers->gathered->series;
    if (!is_pilot(worker->output)) {
        count_statuses(worker, time);
    }
    if (worker->live == 0) {
        return TUMBLE_OK;
    }
    if (is_binned(series, time)) {
        const long long start = thread_nanoseconds();
        TRY(backend_of(worker)->reduce(worker->buffers, time));
        count_kernel_time(worker, start);
        return TUMBLE_OK;
    }
    TRY(fetch_now(worker, batch->summary,
                  used_bytes(batch, 1 + worker->study->plan.summary_width, sizeof(double))));
    return series_list(series, time, batch->summary, batch->count, is_pilot(worker->output));
}

tumble_status record_drift(struct worker *worker) {
    struct drift_marks *marks = worker->buffers->batch.drift;
    TRY(fetch_now(worker, marks, sizeof *marks));
    drift_add(&worker->output->counts.drift, marks);
    return TUMBLE_OK;
}
