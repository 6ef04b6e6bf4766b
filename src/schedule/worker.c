#include "schedule/worker.h"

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

tumble_status worker_init(struct worker *worker, const tumble_study *study,
                          struct batch_buffers *buffers, struct control *control) {
    *worker = (struct worker){.study = study, .buffers = buffers, .control = control};
    const size_t capacity = (size_t)buffers->batch.capacity;
    worker->members = calloc(capacity, sizeof *worker->members);
    worker->sizes = calloc(capacity, sizeof *worker->sizes);
    worker->in_lane = calloc(capacity, sizeof *worker->in_lane);
    worker->workspace = calloc(member_workspace(study), sizeof *worker->workspace);
    worker->row = calloc((size_t)study->row_width, sizeof *worker->row);
    if (!worker->members || !worker->sizes || !worker->in_lane || !worker->workspace ||
        !worker->row) {
        return out_of_memory();
    }
    return study->statistics_stride ? intake_init(&worker->intake, study, (int)capacity)
                                    : TUMBLE_OK;
}

void worker_free(struct worker *worker) {
    free(worker->members);
    free(worker->sizes);
    free(worker->in_lane);
    free(worker->workspace);
    free(worker->row);
    intake_free(&worker->intake);
}

struct launch launch_for(const struct timeline *timeline, long long until, double length) {
    return (struct launch){.until = until,
                           .last = timeline->steps,
                           .spacing = timeline->step,
                           .end = timeline->duration,
                           .length = length};
}

/* A launch ends early for a pack whose queue of crossings is full, and is then repeated. */
static tumble_status launch_until_reached(struct worker *worker, const struct launch *job) {
    const struct batch *batch = &worker->buffers->batch;
    for (bool behind = true; behind;) {
        TRY(worker->buffers->engine->backend->advance(worker->buffers, job));
        TRY(record_events(worker));
        behind = false;
        worker->live = 0;
        for (int i = 0; i < batch->count; i++) {
            worker->live += batch->status[i] == STATUS_OK;
            behind = behind || (batch->status[i] == STATUS_OK && batch->step[i] < job->until);
        }
    }
    return TUMBLE_OK;
}

/* Once a quarter of the packs could be saved, the finished members finish_member and the others
 * close up. */
static tumble_status give_up_lanes(struct worker *worker) {
    struct batch_buffers *buffers = worker->buffers;
    struct batch *batch = &buffers->batch;
    const int lanes = buffers->engine->lanes;
    if (worker->live == 0 ||
        4 * ((worker->live + lanes - 1) / lanes) > 3 * ((batch->count + lanes - 1) / lanes)) {
        return TUMBLE_OK;
    }
    TRY(worker_sample(worker, 0));
    TRY(record_finished(worker, false));
    TRY(buffers->engine->backend->download(buffers));
    int kept = 0;
    for (int lane = 0; lane < batch->count; lane++) {
        if (batch->status[lane] == STATUS_OK) {
            batch_move(&worker->study->plan, batch, lane, kept);
            worker->in_lane[kept++] = worker->in_lane[lane];
        }
    }
    for (; batch->count > kept; batch->count--) {
        batch->status[batch->count - 1] = STATUS_INVALID;
        batch->step[batch->count - 1] = 0;
    }
    return buffers->engine->backend->upload(buffers);
}

static void adapt_stride(struct worker *worker, long long steps, double seconds) {
    const double fitting = (double)steps * LAUNCH_SECONDS / fmax(seconds, 1e-9);
    if (steps == worker->stride || seconds > LAUNCH_SECONDS) {
        worker->stride = (long long)fmax(1, fmin(fitting, fmin(8.0 * (double)steps, 1e9)));
    }
}

tumble_status worker_advance(struct worker *worker, long long until) {
    const struct timeline *line = &worker->study->timeline;
    do {
        TRY(worker->control->pausing ? worker->control->pause(worker) : TUMBLE_OK);
        if (worker->control->stop) {
            return fail(TUMBLE_INTERRUPTED, "interrupted");
        }
        const bool whole = worker->step < line->whole_steps;
        const long long most =
            (whole && until > line->whole_steps ? line->whole_steps : until) - worker->step;
        const long long steps = worker->live > 0 && worker->stride < most ? worker->stride : most;
        if (worker->live > 0 && steps > 0) {
            const struct launch job =
                launch_for(line, worker->step + steps, whole ? line->step : line->last_step);
            const double start = seconds_now();
            TRY(launch_until_reached(worker, &job));
            adapt_stride(worker, steps, seconds_now() - start);
            TRY(give_up_lanes(worker));
        }
        worker->step += steps;
        atomic_fetch_add(&worker->control->member_steps,
                         (long long)fmin((double)steps * worker->output->count, 1e18));
    } while (worker->step < until);
    return TUMBLE_OK;
}

tumble_status worker_sample(struct worker *worker, double offset) {
    const struct launch job = launch_for(&worker->study->timeline, 0, offset);
    return worker->buffers->engine->backend->sample(worker->buffers, &job);
}

/* How long after the start the next output time is that this batch must visit, or infinity. The
 * end is none: it has the final rows. */
static double next_output(const struct worker *worker) {
    const tumble_study *study = worker->study;
    const bool wanted = worker->output->first < study->trajectories || study->statistics_stride;
    return wanted && worker->next_output < times_before_end(&study->timeline, study->output_every)
               ? (double)worker->next_output * study->output_every
               : (double)INFINITY;
}

static double next_period(const struct worker *worker) {
    const double span = (double)worker->next_period * worker->study->period;
    const double end = fabs(worker->study->timeline.duration);
    if (span == 0 || worker->live == 0) {
        return INFINITY;
    }
    return fabs(span - end) <= 4 * DBL_EPSILON * end ? end : span < end ? span : (double)INFINITY;
}

/* Fills the sample array for the time t. */
static tumble_status reach(struct worker *worker, double t) {
    const struct timeline *line = &worker->study->timeline;
    double rest = 0;
    TRY(worker_advance(worker,
                       t == line->duration ? line->steps : steps_before(line->step, t, &rest)));
    return worker->live > 0 ? worker_sample(worker, rest) : TUMBLE_OK;
}

static tumble_status visit_output(struct worker *worker, double t) {
    const tumble_study *study = worker->study;
    const int64_t stride = study->statistics_stride;
    const int64_t index = worker->next_output;
    TRY(reach(worker, t));
    TRY(record_sample(worker, TABLE_TRAJECTORY, t));
    if (stride && index % stride == 0 && worker->control->series) {
        TRY(record_statistics(worker, &worker->control->series->snapshots[index / stride], t));
    }
    const bool tracing = worker->output->first < study->trajectories && worker->live > 0;
    worker->next_output = tracing ? index + 1 : stride ? (index / stride + 1) * stride : INT64_MAX;
    return TUMBLE_OK;
}

tumble_status worker_run(struct worker *worker) {
    const struct timeline *line = &worker->study->timeline;
    for (double span = 0; isfinite(span = fmin(next_output(worker), next_period(worker)));) {
        const double t = copysign(span, line->step);
        if (span == next_output(worker)) {
            TRY(visit_output(worker, t));
        } else {
            TRY(reach(worker, t));
            TRY(record_sample(worker, TABLE_CROSSINGS, t));
            worker->next_period++;
        }
    }
    TRY(worker_advance(worker, line->steps));
    TRY(worker_sample(worker, 0));
    return record_finished(worker, true);
}
