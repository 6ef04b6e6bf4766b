/* Putting members into a batch: from the study, or from a saved worker. */
#include <math.h>

#include "sample/draw.h"
#include "sample/given.h"
#include "sample/member.h"
#include "schedule/record.h"

enum { FIRST_STRIDE = 8 };

static double *state_in(const struct worker *worker) {
    return worker->workspace + worker->study->plan.parameters;
}

/* From the workspace. */
static void put_in_lane(struct worker *worker, int lane, int status, long long step) {
    const struct plan *plan = &worker->study->plan;
    struct batch *batch = &worker->buffers->batch;
    batch_put(plan, batch->parameters, plan->parameters, lane, worker->workspace);
    batch_put(plan, batch->state, plan->state_rows, lane, state_in(worker));
    batch->status[lane] = status;
    batch->step[lane] = step;
    worker->live += status == STATUS_OK;
}

/* The lanes that only fill a tile stay invalid. */
static tumble_status finish_loading(struct worker *worker, int count) {
    worker->stride = FIRST_STRIDE;
    worker->buffers->batch.count = count;
    for (int lane = count; lane < whole_tiles(count); lane++) {
        put_in_lane(worker, lane, STATUS_INVALID, 0);
    }
    return worker->buffers->engine->backend->upload(worker->buffers);
}

/* `potential` is NULL, or the member's potential energy, if the host cannot work it out. */
static void load_member(struct worker *worker, int i, const double *potential) {
    const tumble_study *study = worker->study;
    const struct control *control = worker->control;
    struct batch_output *output = worker->output;
    draw_inputs(&study->ensemble, output->first + i, output_inputs(output, i));
    struct start start = make_member(study, output_inputs(output, i), potential, worker->workspace);
    if (start.status == STATUS_OK && control && control->given &&
        !take_state(study,
                    control->given + (output->first + i - control->first_given) * given_size(study),
                    state_in(worker))) {
        start = (struct start){STATUS_INVALID,
                               {"the given state", "is not finite, or has no rotation"}};
    }
    if (start.status == STATUS_INVALID) {
        note_invalid(&output->counts, start.flaw);
    }
    worker->members[i] = (struct member_record){.traced_until = NAN};
    worker->in_lane[i] = i;
    baseline_choose(study, worker->workspace, &worker->members[i].baseline);
    worker->sizes[i] = drift_sizes(study, &worker->members[i].baseline, worker->workspace);
    put_in_lane(worker, i, (int)start.status, 0);
}

/* Only the kernel knows a custom potential, so `on_energy` then takes a second pass. */
tumble_status worker_load(struct worker *worker, struct batch_output *output) {
    const tumble_study *study = worker->study;
    worker->output = output;
    worker->step = worker->next_output = 0;
    worker->next_period = 1;
    for (int pass = 0; pass <= (study->plan.user_files && study->initial.solve_for >= 0); pass++) {
        worker->live = 0;
        for (int i = 0; i < output->count; i++) {
            const double potential =
                worker->members[i].baseline.energy - worker->members[i].baseline.kinetic;
            load_member(worker, i, pass ? &potential : NULL);
        }
        TRY(finish_loading(worker, output->count));
        TRY(worker_sample(worker, 0));
        record_baselines(worker);
    }
    return TUMBLE_OK;
}

tumble_status worker_save(struct worker *worker, struct text *bytes) {
    const struct plan *plan = &worker->study->plan;
    const struct batch *batch = &worker->buffers->batch;
    const int64_t head[] = {worker->step, worker->next_output, worker->next_period, batch->count};
    TRY(worker->buffers->engine->backend->download(worker->buffers));
    PACK(bytes, head);
    text_add(bytes, worker->members, (size_t)worker->output->count * sizeof *worker->members);
    for (int lane = 0; lane < batch->count; lane++) {
        const int64_t numbers[] = {worker->in_lane[lane], batch->status[lane], batch->step[lane]};
        PACK(bytes, numbers);
        batch_get(plan, batch->state, plan->state_rows, lane, 0, plan->state_rows,
                  state_in(worker));
        text_add(bytes, state_in(worker), (size_t)plan->state_rows * sizeof(double));
    }
    return text_status(bytes);
}

tumble_status worker_restore(struct worker *worker, struct batch_output *output,
                             const struct text *bytes) {
    const tumble_study *study = worker->study;
    struct unpacker from = {bytes->data, bytes->size};
    int64_t head[4];
    if (output->count > worker->buffers->batch.capacity) {
        return fail(TUMBLE_FAILED,
                    "the checkpoint has a batch of %d members, too many for this device's memory; "
                    "resume with --backend cpu",
                    output->count);
    }
    UNPACK(&from, head);
    worker->output = output;
    worker->step = head[0];
    worker->next_output = head[1];
    worker->next_period = head[2];
    worker->live = 0;
    unpack_bytes(&from, worker->members, (size_t)output->count * sizeof *worker->members);
    for (int lane = 0; lane < head[3]; lane++) {
        int64_t numbers[3];
        UNPACK(&from, numbers);
        worker->in_lane[lane] = (int)numbers[0];
        make_member(study, output_inputs(output, worker->in_lane[lane]), NULL, worker->workspace);
        worker->sizes[numbers[0]] =
            drift_sizes(study, &worker->members[numbers[0]].baseline, worker->workspace);
        unpack_bytes(&from, state_in(worker), (size_t)study->plan.state_rows * sizeof(double));
        put_in_lane(worker, lane, (int)numbers[1], numbers[2]);
    }
    return finish_loading(worker, (int)head[3]);
}
