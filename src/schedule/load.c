/* Putting members into a batch: from the study, or as a checkpoint saved them. */
#include <math.h>
#include <string.h>

#include "sample/draw.h"
#include "sample/given.h"
#include "sample/member.h"
#include "schedule/record.h"

enum { FIRST_STRIDE = 8, DRAWS_A_TASK = 1024 };

struct drawing {
    struct worker *worker;
    bool is_drawn; /* the output has its inputs already */
};

/* The lanes that only fill a pack repeat the last member, so that their numbers are ordinary. */
static tumble_status draw_members(void *context, int64_t task) {
    const struct drawing *drawing = context;
    struct worker *worker = drawing->worker;
    const struct ensemble *ensemble = &worker->study->ensemble;
    const struct batch *batch = &worker->buffers->batch;
    struct batch_output *output = worker->output;
    const int first = (int)task * DRAWS_A_TASK;
    for (int lane = first; lane < first + DRAWS_A_TASK && lane < batch->count; lane++) {
        double *inputs = output_inputs(output, lane < output->count ? lane : output->count - 1);
        if (lane < output->count && !drawing->is_drawn) {
            draw_inputs(ensemble, output_member(output, lane), inputs);
            output_final(output, lane)[ROW_STATUS] = STATUS_EMPTY;
        }
        for (int i = 0; i < ensemble->width; i++) {
            batch->inputs[TILED(ensemble->width, lane) + (long long)i * TILE] = inputs[i];
        }
        worker->in_lane[lane] = lane < output->count ? lane : -1;
        worker->traced_until[lane] = NAN;
    }
    return TUMBLE_OK;
}

static double *state_in(const struct worker *worker) {
    return worker->workspace + worker->study->plan.parameters;
}

static tumble_status fetch_states(struct worker *worker) {
    const struct plan *plan = &worker->study->plan;
    struct batch_buffers *buffers = worker->buffers;
    const struct batch *batch = &buffers->batch;
    TRY(buffers->engine->backend->fetch(buffers, batch->state,
                                        used_bytes(batch, plan->state_rows, number_size(plan))));
    TRY(buffers->engine->backend->fetch(buffers, batch->step,
                                        used_bytes(batch, 1, sizeof *batch->step)));
    return fetch_now(worker, batch->status, used_bytes(batch, 1, sizeof *batch->status));
}

static tumble_status send_states(struct worker *worker) {
    const struct plan *plan = &worker->study->plan;
    struct batch_buffers *buffers = worker->buffers;
    const struct backend *backend = buffers->engine->backend;
    const struct batch *batch = &buffers->batch;
    TRY(backend->send(buffers, batch->step, used_bytes(batch, 1, sizeof *batch->step)));
    TRY(backend->send(buffers, batch->status, used_bytes(batch, 1, sizeof *batch->status)));
    return backend->send(buffers, batch->state,
                         used_bytes(batch, plan->state_rows, number_size(plan)));
}

/* A body-n has no kernel that starts it. */
static tumble_status start_on_host(struct worker *worker) {
    const struct plan *plan = &worker->study->plan;
    const struct batch *batch = &worker->buffers->batch;
    for (int lane = 0; lane < batch->count; lane++) {
        batch->status[lane] =
            (int)make_member(worker->study, output_inputs(worker->output, lane), worker->workspace)
                .status;
        batch->step[lane] = 0;
        batch_put(plan, batch->parameters, plan->parameters, lane, worker->workspace);
        batch_put(plan, batch->state, plan->state_rows, lane, state_in(worker));
    }
    return send_states(worker);
}

static tumble_status start_in_kernel(struct worker *worker) {
    const struct plan *plan = &worker->study->plan;
    struct batch_buffers *buffers = worker->buffers;
    const struct backend *backend = buffers->engine->backend;
    const long long start = thread_nanoseconds();
    struct launch job = launch_for(worker, FROM_END);
    job.count = worker->output->count;
    TRY(backend->send(buffers, buffers->batch.inputs,
                      used_bytes(&buffers->batch, plan->inputs, sizeof(double))));
    if (plan->solve_for && plan->force_count > 0) {
        job.pass = START_AT_REST;
        TRY(backend->launch(buffers, ENTRY_start, &job));
        TRY(backend->launch(buffers, ENTRY_sample, &job));
        job.pass = START_WITH_POTENTIAL;
    }
    TRY(backend->launch(buffers, ENTRY_start, &job));
    count_kernel_time(worker, start);
    return TUMBLE_OK;
}

static tumble_status take_given_states(struct worker *worker) {
    const tumble_study *study = worker->study;
    const struct plan *plan = &study->plan;
    const struct batch *batch = &worker->buffers->batch;
    const double *given =
        worker->control->own.given +
        (worker->output->first - worker->control->first_given) * given_size(study);
    TRY(fetch_states(worker));
    for (int lane = 0; lane < worker->output->count; lane++, given += given_size(study)) {
        memset(state_in(worker), 0, (size_t)plan->state_rows * sizeof(double));
        if (batch->status[lane] == STATUS_OK && take_state(study, given, state_in(worker))) {
            batch_put(plan, batch->state, plan->state_rows, lane, state_in(worker));
        } else {
            batch->status[lane] = STATUS_INVALID;
        }
    }
    return send_states(worker);
}

/* Up to their baselines. */
static tumble_status start_members(struct worker *worker, struct batch_output *output,
                                   bool is_drawn) {
    struct batch_buffers *buffers = worker->buffers;
    struct batch *batch = &buffers->batch;
    const int lanes = buffers->engine->lanes;
    worker->output = output;
    worker->step = worker->next_output = 0;
    worker->next_period = 1;
    worker->stride = FIRST_STRIDE;
    worker->busy_seconds = worker->sorted_at = 0;
    worker->live = output->count;
    memset(worker->ended, 0, sizeof worker->ended);
    memset(batch->drift, 0, sizeof *batch->drift);
    batch->count = (output->count + lanes - 1) / lanes * lanes;
    TRY(run_tasks(worker->control->helpers, (batch->count + DRAWS_A_TASK - 1) / DRAWS_A_TASK,
                  draw_members, &(struct drawing){worker, is_drawn}));
    TRY(buffers->engine->backend->send(buffers, batch->drift, sizeof *batch->drift));
    TRY(worker->study->plan.dimension ? start_on_host(worker) : start_in_kernel(worker));
    if (worker->control->own.given) {
        TRY(take_given_states(worker));
    }
    const struct launch job = launch_for(worker, FROM_START);
    return record_states(worker, &job);
}

tumble_status worker_load(struct worker *worker, struct batch_output *output) {
    TRY(start_members(worker, output, false));
    return record_ended(worker);
}

tumble_status worker_save(struct worker *worker, struct text *bytes) {
    const struct plan *plan = &worker->study->plan;
    const struct batch *batch = &worker->buffers->batch;
    const struct saved_batch head = {worker->step, worker->next_output, worker->next_period,
                                     worker->live};
    TRY(record_drift(worker));
    TRY(fetch_states(worker));
    PACK(bytes, head);
    text_add(bytes, worker->traced_until, (size_t)worker->output->count * sizeof(double));
    for (int lane = 0; lane < batch->count; lane++) {
        const struct saved_lane saved = {worker->in_lane[lane], batch->status[lane],
                                         batch->step[lane]};
        if (saved.place >= 0) {
            PACK(bytes, saved);
            batch_get(plan, batch->state, plan->state_rows, lane, 0, plan->state_rows,
                      state_in(worker));
            text_add(bytes, state_in(worker), (size_t)plan->state_rows * sizeof(double));
        }
    }
    return text_status(bytes);
}

/* Each member is started again, in its first lane, and then takes its saved state. */
static tumble_status restore_lanes(struct worker *worker, int64_t lanes, struct unpacker *from) {
    const struct plan *plan = &worker->study->plan;
    const struct batch *batch = &worker->buffers->batch;
    TRY(fetch_states(worker));
    for (int lane = 0; lane < batch->count; lane++) {
        batch->status[lane] = STATUS_EMPTY;
        worker->in_lane[lane] = -1;
    }
    for (worker->live = 0; worker->live < lanes; worker->live++) {
        struct saved_lane saved;
        UNPACK(from, saved);
        unpack_bytes(from, state_in(worker), (size_t)plan->state_rows * sizeof(double));
        if (from->failed || saved.place < 0 || saved.place >= worker->output->count) {
            return fail(TUMBLE_BAD_INPUT, "its contents do not fit the study");
        }
        const int lane = worker->in_lane[saved.place] = (int)saved.place;
        batch->status[lane] = (int)saved.status;
        batch->step[lane] = saved.step;
        batch_put(plan, batch->state, plan->state_rows, lane, state_in(worker));
    }
    return send_states(worker);
}

tumble_status worker_restore(struct worker *worker, struct batch_output *output,
                             const struct text *bytes) {
    struct unpacker from = {bytes->data, bytes->size};
    struct saved_batch head;
    if (output->count > worker->buffers->batch.capacity) {
        return fail(TUMBLE_FAILED,
                    "the checkpoint has a batch of %d members, too many for this device's memory; "
                    "resume with --backend cpu",
                    output->count);
    }
    TRY(start_members(worker, output, true));
    UNPACK(&from, head);
    worker->step = head.step;
    worker->next_output = head.next_output;
    worker->next_period = head.next_period;
    unpack_bytes(&from, worker->traced_until, (size_t)output->count * sizeof(double));
    TRY(restore_lanes(worker, head.lanes, &from));
    for (int place = 0; place < output->count; place++) {
        if (has_ended(output, place) &&
            is_independent(&worker->study->ensemble, output_member(output, place))) {
            worker->ended[(int)output_final(output, place)[ROW_STATUS]]++;
        }
    }
    /* Before version 3, a member that had failed could still be in its lane. */
    const struct launch job = launch_for(worker, FROM_ENDED);
    return record_states(worker, &job);
}
