#include "schedule/flight.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "sample/member.h"
#include "schedule/record.h"

/* Launches aim at this length: short for progress, Ctrl-C and a display's watchdog, and long beside
 * their overhead. The first is a few steps, and they grow from there. */
static const double LAUNCH_SECONDS = 0.05;

tumble_status flight_init(struct flight *flight, const tumble_study *study, struct station *station,
                          struct control *control) {
    *flight = (struct flight){.study = study, .station = station, .control = control};
    const size_t capacity = (size_t)station->batch.capacity;
    flight->passengers = calloc(capacity, sizeof *flight->passengers);
    flight->sizes = calloc(capacity, sizeof *flight->sizes);
    flight->seated = calloc(capacity, sizeof *flight->seated);
    flight->workspace = calloc(member_workspace(study), sizeof *flight->workspace);
    flight->row = calloc((size_t)study->row_width, sizeof *flight->row);
    if (!flight->passengers || !flight->sizes || !flight->seated || !flight->workspace ||
        !flight->row) {
        return out_of_memory();
    }
    return study->statistics_stride ? intake_init(&flight->intake, study, (int)capacity)
                                    : TUMBLE_OK;
}

void flight_free(struct flight *flight) {
    free(flight->passengers);
    free(flight->sizes);
    free(flight->seated);
    free(flight->workspace);
    free(flight->row);
    intake_free(&flight->intake);
}

struct launch launch_for(const struct timeline *timeline, long long until, double length) {
    return (struct launch){.until = until,
                           .last = timeline->steps,
                           .spacing = timeline->step,
                           .end = timeline->duration,
                           .length = length};
}

/* A launch ends early for a pack whose queue of crossings is full, and is then repeated. */
static tumble_status launch_until_reached(struct flight *flight, const struct launch *job) {
    const struct batch *batch = &flight->station->batch;
    for (bool behind = true; behind;) {
        TRY(flight->station->engine->backend->advance(flight->station, job));
        TRY(record_events(flight));
        behind = false;
        flight->live = 0;
        for (int i = 0; i < batch->count; i++) {
            flight->live += batch->status[i] == STATUS_OK;
            behind = behind || (batch->status[i] == STATUS_OK && batch->step[i] < job->until);
        }
    }
    return TUMBLE_OK;
}

/* Once a quarter of the packs could be saved, the finished members land and the others close up. */
static tumble_status give_up_lanes(struct flight *flight) {
    struct station *station = flight->station;
    struct batch *batch = &station->batch;
    const int lanes = station->engine->lanes;
    if (flight->live == 0 ||
        4 * ((flight->live + lanes - 1) / lanes) > 3 * ((batch->count + lanes - 1) / lanes)) {
        return TUMBLE_OK;
    }
    TRY(flight_sample(flight, 0));
    TRY(record_landings(flight, false));
    TRY(station->engine->backend->download(station));
    int seats = 0;
    for (int lane = 0; lane < batch->count; lane++) {
        if (batch->status[lane] == STATUS_OK) {
            batch_move(&flight->study->plan, batch, lane, seats);
            flight->seated[seats++] = flight->seated[lane];
        }
    }
    for (; batch->count > seats; batch->count--) {
        batch->status[batch->count - 1] = STATUS_INVALID;
        batch->step[batch->count - 1] = 0;
    }
    return station->engine->backend->upload(station);
}

static void adapt_stride(struct flight *flight, long long steps, double seconds) {
    const double fitting = (double)steps * LAUNCH_SECONDS / fmax(seconds, 1e-9);
    if (steps == flight->stride || seconds > LAUNCH_SECONDS) {
        flight->stride = (long long)fmax(1, fmin(fitting, fmin(8.0 * (double)steps, 1e9)));
    }
}

tumble_status flight_advance(struct flight *flight, long long until) {
    const struct timeline *line = &flight->study->timeline;
    do {
        TRY(flight->control->pausing ? flight->control->pause(flight) : TUMBLE_OK);
        if (flight->control->stop) {
            return fail(TUMBLE_INTERRUPTED, "interrupted");
        }
        const bool whole = flight->step < line->whole_steps;
        const long long most =
            (whole && until > line->whole_steps ? line->whole_steps : until) - flight->step;
        const long long steps = flight->live > 0 && flight->stride < most ? flight->stride : most;
        if (flight->live > 0 && steps > 0) {
            const struct launch job =
                launch_for(line, flight->step + steps, whole ? line->step : line->last_step);
            const double start = seconds_now();
            TRY(launch_until_reached(flight, &job));
            adapt_stride(flight, steps, seconds_now() - start);
            TRY(give_up_lanes(flight));
        }
        flight->step += steps;
        atomic_fetch_add(&flight->control->member_steps,
                         (long long)fmin((double)steps * flight->harvest->count, 1e18));
    } while (flight->step < until);
    return TUMBLE_OK;
}

tumble_status flight_sample(struct flight *flight, double offset) {
    const struct launch job = launch_for(&flight->study->timeline, 0, offset);
    return flight->station->engine->backend->sample(flight->station, &job);
}

/* How long after the start the next output time is that this batch must visit, or infinity. The
 * end is none: it has the final rows. */
static double next_output(const struct flight *flight) {
    const tumble_study *study = flight->study;
    const bool wanted = flight->harvest->first < study->trajectories || study->statistics_stride;
    return wanted && flight->next_output < times_before_end(&study->timeline, study->output_every)
               ? (double)flight->next_output * study->output_every
               : (double)INFINITY;
}

static double next_period(const struct flight *flight) {
    const double span = (double)flight->next_period * flight->study->period;
    const double end = fabs(flight->study->timeline.duration);
    if (span == 0 || flight->live == 0) {
        return INFINITY;
    }
    return fabs(span - end) <= 4 * DBL_EPSILON * end ? end : span < end ? span : (double)INFINITY;
}

/* Fills the sample array for the time t. */
static tumble_status reach(struct flight *flight, double t) {
    const struct timeline *line = &flight->study->timeline;
    double rest = 0;
    TRY(flight_advance(flight,
                       t == line->duration ? line->steps : steps_before(line->step, t, &rest)));
    return flight->live > 0 ? flight_sample(flight, rest) : TUMBLE_OK;
}

static tumble_status visit_output(struct flight *flight, double t) {
    const tumble_study *study = flight->study;
    const int64_t stride = study->statistics_stride;
    const int64_t index = flight->next_output;
    TRY(reach(flight, t));
    TRY(record_sample(flight, TABLE_TRAJECTORY, t));
    if (stride && index % stride == 0 && flight->control->timelapse) {
        TRY(record_statistics(flight, &flight->control->timelapse->snapshots[index / stride], t));
    }
    const bool tracing = flight->harvest->first < study->trajectories && flight->live > 0;
    flight->next_output = tracing ? index + 1 : stride ? (index / stride + 1) * stride : INT64_MAX;
    return TUMBLE_OK;
}

tumble_status flight_run(struct flight *flight) {
    const struct timeline *line = &flight->study->timeline;
    for (double span = 0; isfinite(span = fmin(next_output(flight), next_period(flight)));) {
        const double t = copysign(span, line->step);
        if (span == next_output(flight)) {
            TRY(visit_output(flight, t));
        } else {
            TRY(reach(flight, t));
            TRY(record_sample(flight, TABLE_CROSSINGS, t));
            flight->next_period++;
        }
    }
    TRY(flight_advance(flight, line->steps));
    TRY(flight_sample(flight, 0));
    return record_landings(flight, true);
}
