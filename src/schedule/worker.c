#include "schedule/worker.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "sample/member.h"
#include "schedule/record.h"

/* Launches aim at this length: short for progress, Ctrl-C and a display's watchdog, and long beside
 * their overhead. The first is a few steps, and they grow from there. */
static const double LAUNCH_SECONDS = 0.05;

/* Lanes are refilled once that saves one pack in so many. While members end, a launch is cut to the
 * steps in which one in so many does, but to no fewer than these. */
enum { REFILL_SHARE = 16, ENDING_SHARE = 8, FEWEST_STEPS = 16 };

tumble_status worker_init(struct worker *worker, const tumble_study *study,
                          struct batch_buffers *buffers, struct control *control) {
    *worker = (struct worker){.study = study, .buffers = buffers, .control = control};
    const size_t capacity = (size_t)buffers->batch.capacity;
    worker->in_lane = calloc(capacity, sizeof *worker->in_lane);
    worker->traced_until = calloc(capacity, sizeof *worker->traced_until);
    worker->workspace = calloc(member_workspace(study), sizeof *worker->workspace);
    return worker->in_lane && worker->traced_until && worker->workspace ? TUMBLE_OK
                                                                        : out_of_memory();
}

void worker_free(struct worker *worker) {
    free(worker->in_lane);
    free(worker->traced_until);
    free(worker->workspace);
}

struct launch launch_for(const struct worker *worker, enum row_source source) {
    const tumble_study *study = worker->study;
    const int crossings = source == FROM_EVENTS ? USE_CROSSING : 0;
    return (struct launch){.last = study->timeline.steps,
                           .spacing = study->timeline.step,
                           .end = study->timeline.duration,
                           .source = (int)source,
                           .uses = is_pilot(worker->output) ? 0 : USE_DRIFT | crossings,
                           .traced = (double)study->trajectories,
                           .group = study->ensemble.group,
                           .grid = study->grid};
}

/* A launch ends early for a pack whose queue of crossings is full, and is then repeated. */
static tumble_status launch_until_reached(struct worker *worker, const struct launch *job) {
    for (bool behind = true; behind;) {
        TRY(record_states(worker, job));
        behind = worker->buffers->batch.findings->behind;
        TRY(record_failures(worker));
    }
    return TUMBLE_OK;
}

/* The last members of the batch take the lanes of those that have ended, so that the packs which
 * are launched stay full. */
static tumble_status refill_lanes(struct worker *worker) {
    struct batch_buffers *buffers = worker->buffers;
    struct batch *batch = &buffers->batch;
    const int lanes = buffers->engine->lanes;
    const int needed = (worker->live + lanes - 1) / lanes * lanes;
    if (needed == 0 || needed == batch->count ||
        batch->count - needed < batch->count / REFILL_SHARE) {
        return TUMBLE_OK;
    }
    struct launch job = {0};
    for (int from = needed, to = 0; from < batch->count; from++) {
        while (worker->in_lane[from] >= 0 && worker->in_lane[to] >= 0) {
            to++;
        }
        if (worker->in_lane[from] >= 0) {
            worker->in_lane[to] = worker->in_lane[from];
            batch->moves[2 * job.count] = from;
            batch->moves[2 * job.count++ + 1] = to;
        }
    }
    const long long start = thread_nanoseconds();
    TRY(buffers->engine->backend->send(buffers, batch->moves,
                                       2 * (size_t)job.count * sizeof *batch->moves));
    TRY(buffers->engine->backend->launch(buffers, ENTRY_move, &job));
    count_kernel_time(worker, start);
    batch->count = needed;
    return TUMBLE_OK;
}

static void adapt_stride(struct worker *worker, long long steps, double seconds, int ended) {
    const double by_time = (double)steps * LAUNCH_SECONDS / fmax(seconds, 1e-9);
    const double by_ends =
        fmax((double)steps * worker->live / (ENDING_SHARE * (ended + 1e-9)), FEWEST_STEPS);
    const double fitting = fmin(by_time, by_ends);
    if (steps == worker->stride || fitting < (double)steps) {
        worker->stride = (long long)fmax(1, fmin(fitting, fmin(8.0 * (double)steps, 1e9)));
    }
}

static tumble_status try_step(struct worker *worker, double length) {
    struct launch job = launch_for(worker, FROM_NONE);
    job.length = length;
    const long long start = thread_nanoseconds();
    TRY(worker->buffers->engine->backend->launch(worker->buffers, ENTRY_sample, &job));
    count_kernel_time(worker, start);
    return TUMBLE_OK;
}

static tumble_status take_steps(struct worker *worker, long long steps, double length) {
    struct launch job = launch_for(worker, FROM_EVENTS);
    const int live = worker->live;
    job.until = worker->step + steps;
    job.length = length;
    TRY(refill_lanes(worker));
    if (next_trial(&worker->study->timeline, worker->step) == worker->step) {
        TRY(try_step(worker, length));
    }
    const double start = seconds_now();
    TRY(launch_until_reached(worker, &job));
    adapt_stride(worker, steps, seconds_now() - start, live - worker->live);
    return TUMBLE_OK;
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
        const long long untried = next_trial(line, worker->step + 1) - worker->step;
        const long long stride = worker->stride < untried ? worker->stride : untried;
        const long long steps = worker->live > 0 && stride < most ? stride : most;
        if (worker->live > 0 && steps > 0) {
            TRY(take_steps(worker, steps, whole ? line->step : line->last_step));
        }
        worker->step += steps;
        atomic_fetch_add(&worker->control->member_steps,
                         (long long)fmin((double)steps * worker->output->count, 1e18));
    } while (worker->step < until);
    return TUMBLE_OK;
}

static bool has_paths(const struct worker *worker) {
    return !is_pilot(worker->output) && worker->output->first < worker->study->trajectories;
}

/* How long after the start the next output time is that this batch must visit, or infinity. The
 * end is none: it has the final rows. */
static double next_output(const struct worker *worker) {
    const tumble_study *study = worker->study;
    const bool wanted = has_paths(worker) || study->statistics_stride;
    return wanted && worker->next_output < times_before_end(&study->timeline, study->output_every)
               ? (double)worker->next_output * study->output_every
               : (double)INFINITY;
}

static double next_period(const struct worker *worker) {
    const double span = (double)worker->next_period * worker->study->period;
    const double end = fabs(worker->study->timeline.duration);
    if (span == 0 || worker->live == 0 || is_pilot(worker->output)) {
        return INFINITY;
    }
    return fabs(span - end) <= 4 * DBL_EPSILON * end ? end : span < end ? span : (double)INFINITY;
}

/* Records the live members at the time t. */
static tumble_status visit(struct worker *worker, double t, int uses) {
    const struct timeline *line = &worker->study->timeline;
    struct launch job = launch_for(worker, FROM_TIME);
    job.time = t;
    job.uses |= uses;
    TRY(worker_advance(worker, t == line->duration ? line->steps
                                                   : steps_before(line->step, t, &job.length)));
    return worker->live > 0 ? record_states(worker, &job) : TUMBLE_OK;
}

static tumble_status visit_output(struct worker *worker, double t) {
    const int64_t stride = worker->study->statistics_stride;
    const int64_t index = worker->next_output;
    const bool summed = stride && index % stride == 0;
    TRY(visit(worker, t, (has_paths(worker) ? USE_PATH : 0) | (summed ? USE_SUMMARY : 0)));
    if (summed) {
        TRY(record_statistics(worker, index / stride));
    }
    const bool tracing = has_paths(worker) && worker->live > 0;
    worker->next_output = tracing ? index + 1 : stride ? (index / stride + 1) * stride : INT64_MAX;
    return TUMBLE_OK;
}

/* The kernel says only that a member is invalid. The host starts the first such one again, to learn
 * why. */
static void count_members(struct worker *worker) {
    struct batch_output *output = worker->output;
    for (int place = 0; place < output->count; place++) {
        const enum member_status status =
            (enum member_status)output_final(output, place)[ROW_STATUS];
        if (status == STATUS_INVALID && output->counts.with[status] == 0) {
            note_invalid(
                &output->counts,
                make_member(worker->study, output_inputs(output, place), worker->workspace).flaw);
        }
        count_final_row(&output->counts, &worker->study->plan, output_final(output, place));
    }
}

tumble_status worker_run(struct worker *worker) {
    const struct timeline *line = &worker->study->timeline;
    for (double span = 0; isfinite(span = fmin(next_output(worker), next_period(worker)));) {
        const double t = copysign(span, line->step);
        if (span == next_output(worker)) {
            TRY(visit_output(worker, t));
        } else {
            TRY(visit(worker, t, USE_CROSSING));
            worker->next_period++;
        }
    }
    const int64_t trial = worker->control->trial_steps;
    TRY(worker_advance(worker, trial && trial < line->steps ? trial : line->steps));
    const struct launch job = launch_for(worker, FROM_END);
    TRY(record_states(worker, &job));
    if (worker->live != 0) {
        return fail(TUMBLE_FAILED, "the back end lost a member");
    }
    count_members(worker);
    return record_drift(worker);
}
