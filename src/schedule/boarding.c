/* Putting members into a station: from the study, or from a saved flight. */
#include <math.h>

#include "sample/draw.h"
#include "sample/given.h"
#include "sample/member.h"
#include "schedule/record.h"

enum { FIRST_STRIDE = 8 };

static double *state_in(const struct flight *flight) {
    return flight->workspace + flight->study->plan.parameters;
}

/* From the workspace. */
static void seat(struct flight *flight, int lane, int status, long long step) {
    const struct plan *plan = &flight->study->plan;
    struct batch *batch = &flight->station->batch;
    batch_put(plan, batch->parameters, plan->parameters, lane, flight->workspace);
    batch_put(plan, batch->state, plan->state_rows, lane, state_in(flight));
    batch->status[lane] = status;
    batch->step[lane] = step;
    flight->live += status == STATUS_OK;
}

/* The lanes that only fill a tile stay invalid. */
static tumble_status close_doors(struct flight *flight, int count) {
    flight->stride = FIRST_STRIDE;
    flight->station->batch.count = count;
    for (int lane = count; lane < whole_tiles(count); lane++) {
        seat(flight, lane, STATUS_INVALID, 0);
    }
    return flight->station->engine->backend->upload(flight->station);
}

/* `potential` is NULL, or the member's potential energy, if the host cannot work it out. */
static void board_member(struct flight *flight, int i, const double *potential) {
    const tumble_study *study = flight->study;
    const struct control *control = flight->control;
    struct harvest *harvest = flight->harvest;
    draw_inputs(&study->ensemble, harvest->first + i, harvest_inputs(harvest, i));
    struct start start =
        make_member(study, harvest_inputs(harvest, i), potential, flight->workspace);
    if (start.status == STATUS_OK && control && control->given &&
        !take_state(
            study, control->given + (harvest->first + i - control->first_given) * given_size(study),
            state_in(flight))) {
        start = (struct start){STATUS_INVALID,
                               {"the given state", "is not finite, or has no rotation"}};
    }
    if (start.status == STATUS_INVALID) {
        tally_invalid(&harvest->tally, start.flaw);
    }
    flight->passengers[i] = (struct passenger){.traced_until = NAN};
    flight->seated[i] = i;
    baseline_choose(study, flight->workspace, &flight->passengers[i].baseline);
    flight->sizes[i] = drift_sizes(study, &flight->passengers[i].baseline, flight->workspace);
    seat(flight, i, (int)start.status, 0);
}

/* Only the kernel knows a custom potential, so `on_energy` then takes a second pass. */
tumble_status flight_board(struct flight *flight, struct harvest *harvest) {
    const tumble_study *study = flight->study;
    flight->harvest = harvest;
    flight->step = flight->next_output = 0;
    flight->next_period = 1;
    for (int pass = 0; pass <= (study->plan.custom_source && study->initial.solve_for >= 0);
         pass++) {
        flight->live = 0;
        for (int i = 0; i < harvest->count; i++) {
            const double potential =
                flight->passengers[i].baseline.energy - flight->passengers[i].baseline.kinetic;
            board_member(flight, i, pass ? &potential : NULL);
        }
        TRY(close_doors(flight, harvest->count));
        TRY(flight_sample(flight, 0));
        record_baselines(flight);
    }
    return TUMBLE_OK;
}

tumble_status flight_save(struct flight *flight, struct text *bytes) {
    const struct plan *plan = &flight->study->plan;
    const struct batch *batch = &flight->station->batch;
    const int64_t head[] = {flight->step, flight->next_output, flight->next_period, batch->count};
    TRY(flight->station->engine->backend->download(flight->station));
    PACK(bytes, head);
    text_add(bytes, flight->passengers,
             (size_t)flight->harvest->count * sizeof *flight->passengers);
    for (int lane = 0; lane < batch->count; lane++) {
        const int64_t numbers[] = {flight->seated[lane], batch->status[lane], batch->step[lane]};
        PACK(bytes, numbers);
        batch_get(plan, batch->state, plan->state_rows, lane, 0, plan->state_rows,
                  state_in(flight));
        text_add(bytes, state_in(flight), (size_t)plan->state_rows * sizeof(double));
    }
    return text_status(bytes);
}

tumble_status flight_restore(struct flight *flight, struct harvest *harvest,
                             const struct text *bytes) {
    const tumble_study *study = flight->study;
    struct unpacker from = {bytes->data, bytes->size};
    int64_t head[4];
    if (harvest->count > flight->station->batch.capacity) {
        return fail(TUMBLE_FAILED,
                    "the checkpoint has a batch of %d members, too many for this device's memory; "
                    "resume with --backend cpu",
                    harvest->count);
    }
    UNPACK(&from, head);
    flight->harvest = harvest;
    flight->step = head[0];
    flight->next_output = head[1];
    flight->next_period = head[2];
    flight->live = 0;
    unpack_bytes(&from, flight->passengers, (size_t)harvest->count * sizeof *flight->passengers);
    for (int lane = 0; lane < head[3]; lane++) {
        int64_t numbers[3];
        UNPACK(&from, numbers);
        flight->seated[lane] = (int)numbers[0];
        make_member(study, harvest_inputs(harvest, flight->seated[lane]), NULL, flight->workspace);
        flight->sizes[numbers[0]] =
            drift_sizes(study, &flight->passengers[numbers[0]].baseline, flight->workspace);
        unpack_bytes(&from, state_in(flight), (size_t)study->plan.state_rows * sizeof(double));
        seat(flight, lane, (int)numbers[1], numbers[2]);
    }
    return close_doors(flight, (int)head[3]);
}
