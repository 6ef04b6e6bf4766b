#include "schedule/flight.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "sample/draw.h"
#include "sample/member.h"
#include "schedule/record.h"

/* Launches aim at this length: short for progress, Ctrl-C and a display's watchdog, and long beside
 * their overhead. The first is a few steps, and they grow from there. */
static const double LAUNCH_SECONDS = 0.05;
enum { FIRST_STRIDE = 8 };

tumble_status flight_init(struct flight *flight, const tumble_study *study, struct station *station,
                          struct control *control) {
    *flight = (struct flight){.study = study, .station = station, .control = control};
    flight->passengers = calloc((size_t)station->batch.capacity, sizeof *flight->passengers);
    flight->workspace = calloc(member_workspace(study), sizeof *flight->workspace);
    return flight->passengers && flight->workspace ? TUMBLE_OK : out_of_memory();
}

void flight_free(struct flight *flight) {
    free(flight->passengers);
    free(flight->workspace);
}

struct launch launch_for(const struct timeline *timeline, long long until, double length) {
    return (struct launch){.until = until,
                           .last = timeline->steps,
                           .spacing = timeline->step,
                           .end = timeline->duration,
                           .length = length};
}

static void board_member(struct flight *flight, int i) {
    const tumble_study *study = flight->study;
    struct harvest *harvest = flight->harvest;
    struct batch *batch = &flight->station->batch;
    struct start start = {.status = STATUS_INVALID}; /* as the lanes that only fill a tile stay */
    if (i < harvest->count) {
        draw_inputs(&study->ensemble, harvest->first + i, harvest_inputs(harvest, i));
        start = make_member(study, harvest_inputs(harvest, i), flight->workspace);
        baseline_choose(study, flight->workspace, &flight->passengers[i].baseline);
        flight->passengers[i].traced_until = NAN;
    }
    if (start.status == STATUS_INVALID && !harvest->tally.invalid_why.reason) {
        harvest->tally.invalid_why = start.flaw;
    }
    batch_put(&study->plan, batch->parameters, study->plan.parameters, i, flight->workspace);
    batch_put(&study->plan, batch->state, STATE_ROWS, i, start.state);
    batch->status[i] = (int)start.status;
    batch->step[i] = 0;
    flight->live += start.status == STATUS_OK;
}

tumble_status flight_board(struct flight *flight, struct harvest *harvest) {
    struct station *station = flight->station;
    flight->harvest = harvest;
    flight->step = 0;
    flight->stride = FIRST_STRIDE;
    flight->live = 0;
    station->batch.count = harvest->count;
    for (int i = 0; i < whole_tiles(harvest->count); i++) {
        board_member(flight, i);
    }
    TRY(station->engine->backend->upload(station));
    TRY(flight_sample(flight, 0));
    record_baselines(flight);
    return TUMBLE_OK;
}

/* A launch ends early for a pack whose queue of crossings is full, and is then repeated. */
static tumble_status launch_until_reached(struct flight *flight, const struct launch *job) {
    const struct batch *batch = &flight->station->batch;
    for (bool behind = true; behind;) {
        TRY(flight->station->engine->backend->advance(flight->station, job));
        TRY(record_crossings(flight));
        behind = false;
        flight->live = 0;
        for (int i = 0; i < batch->count; i++) {
            flight->live += batch->status[i] == STATUS_OK;
            behind = behind || (batch->status[i] == STATUS_OK && batch->step[i] < job->until);
        }
    }
    return TUMBLE_OK;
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

/* Times at equal intervals, at which a table gets rows. */
struct series {
    enum table table;
    double interval; /* 0 if there are none */
    int64_t index;   /* of the next */
};

/* How long after the start the next time is, or infinity. A trajectory's last row is the final one.
 */
static double next_span(const struct series *series, const struct timeline *line) {
    const double span = (double)series->index * series->interval;
    const double end = fabs(line->duration);
    if (series->interval > 0 && fabs(span - end) <= 4 * DBL_EPSILON * end) {
        return series->table == TABLE_TRAJECTORY ? (double)INFINITY : end;
    }
    return series->interval > 0 && span < end ? span : (double)INFINITY;
}

static tumble_status visit(struct flight *flight, enum table table, double span) {
    const struct timeline *line = &flight->study->timeline;
    const double t = copysign(span, line->step);
    double rest = 0;
    TRY(flight_advance(flight,
                       t == line->duration ? line->steps : steps_before(line->step, t, &rest)));
    TRY(flight_sample(flight, rest));
    return record_sample(flight, table, t);
}

tumble_status flight_run(struct flight *flight, struct harvest *harvest) {
    const tumble_study *study = flight->study;
    struct series traced = {TABLE_TRAJECTORY,
                            harvest->first < study->trajectories ? study->output_every : 0, 0};
    struct series strobed = {TABLE_CROSSINGS, study->period, 1};
    TRY(flight_board(flight, harvest));
    while (flight->live > 0) {
        struct series *next =
            next_span(&traced, &study->timeline) < next_span(&strobed, &study->timeline) ? &traced
                                                                                         : &strobed;
        const double span = next_span(next, &study->timeline);
        if (isinf(span)) {
            break;
        }
        TRY(visit(flight, next->table, span));
        next->index++;
    }
    TRY(flight_advance(flight, study->timeline.steps));
    TRY(flight_sample(flight, 0));
    return record_final(flight);
}
