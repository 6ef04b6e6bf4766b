#include "schedule/worker.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "sample/member.h"
#include "schedule/record.h"

tumble_status worker_init(struct worker *worker, const tumble_study *study,
                          struct batch_buffers *buffers, struct control *control) {
    *worker = (struct worker){.study = study, .buffers = buffers, .control = control};
    buffers->batch.urgency = &control->urgency;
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

/* The pilot keeps no crossing, but its members end where they would in the run. */
static int crossing_uses(const struct worker *worker) {
    return (is_pilot(worker->output) ? 0 : USE_CROSSING) |
           (HAS_COUNT(&worker->study->plan) ? USE_COUNT : 0);
}

struct launch launch_for(const struct worker *worker, enum row_source source) {
    const tumble_study *study = worker->study;
    return (struct launch){.last = study->timeline.steps,
                           .spacing = study->timeline.step,
                           .end = study->timeline.duration,
                           .source = (int)source,
                           .limits = study->limits,
                           .gauge_tolerance = study->gauge_tolerance,
                           .ticks = study->ticks,
                           .section = study->section,
                           .inputs = study->plan.inputs,
                           .uses = (is_pilot(worker->output) ? 0 : USE_DRIFT) |
                                   (source == FROM_EVENTS ? crossing_uses(worker) : 0),
                           .traced = (double)study->trajectories,
                           .group = study->ensemble.group,
                           .grid = study->grid};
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
               ? multiple_of(study->output_every, (double)worker->next_output)
               : (double)INFINITY;
}

static double next_period(struct worker *worker) {
    const tumble_study *study = worker->study;
    if (study->period == 0 || worker->live == 0 || !crossing_uses(worker)) {
        return INFINITY;
    }
    const double end = fabs(study->timeline.duration);
    const double skipped = floor((fmin(study->section.after, end) - study->phase) / study->period);
    worker->next_period = (int64_t)fmax((double)worker->next_period, skipped);
    const double span =
        study->phase == study->period
            ? multiple_of(study->period, (double)worker->next_period)
            : study->phase + multiple_of(study->period, (double)(worker->next_period - 1));
    return fabs(span - end) <= 4 * DBL_EPSILON * end ? end : span < end ? span : (double)INFINITY;
}

/* Records the live members at the time t. */
static tumble_status visit(struct worker *worker, double t, int uses) {
    struct launch job = launch_for(worker, FROM_TIME);
    job.time = t;
    const struct plan *plan = &worker->study->plan;
    job.uses |= uses | (HAS_COUNT(plan) && plan->section_senses ? USE_PEEK : 0);
    TRY(worker_advance(worker, t, &job.length));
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
        if (worker->control->own.take_final) {
            worker->control->own.take_final(worker->control->own.context,
                                            output_inputs(output, place),
                                            output_final(output, place));
        }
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
            TRY(visit(worker, t, crossing_uses(worker)));
            worker->next_period++;
        }
    }
    TRY(worker_advance_to_end(worker));
    const struct launch job = launch_for(worker, FROM_END);
    TRY(record_states(worker, &job));
    if (worker->live != 0) {
        return fail(TUMBLE_FAILED, "the back end lost a member");
    }
    count_members(worker);
    return record_drift(worker);
}
