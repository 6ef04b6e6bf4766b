/* Short runs that store nothing, and tell how members fare. */
#include "api/run.h"
#include "backend/estimate.h"

tumble_study without_records(const tumble_study *study) {
    tumble_study bare = *study;
    bare.plan.section_senses = 0;
    bare.plan.crossing_width = bare.plan.has_image = 0;
    bare.period = 0;
    bare.trajectories = bare.statistics_stride = 0;
    return bare;
}

double affordable_steps(const tumble_study *study) {
    return (study->plan.dimension ? 1e9 : 2e8) / step_operations(&study->plan);
}

/* The reference compiles nothing, unless the study has C of its own. */
tumble_status run_trial(const tumble_study *study, int64_t first, int64_t end, int64_t steps,
                        struct counts *counts) {
    const tumble_study bare = without_records(study);
    tumble_options options = options_or_defaults(NULL);
    struct gathered nothing = {0};
    struct assignment job = {&bare, &options, .gathered = &nothing, .trial_steps = steps};
    struct totals totals = {0};
    options.backend = BACKEND_REFERENCE;
    options.first = first;
    options.end = end;
    TRY(engine_open(&bare.plan, &options, &(struct workload){0}, &job.engine));
    const tumble_status status = pool_run(&job, &totals);
    engine_close(job.engine, &options);
    *counts = totals.counts;
    return status;
}

double expected_steps(const tumble_study *study, const tumble_options *options) {
    enum { TRIES = 64 };
    struct counts counts;
    if (!HAS_CLOCKS(&study->plan) || options->backend != BACKEND_AUTO || study->plan.user_files ||
        run_trial(study, options->first, options->first + 1, TRIES, &counts) != TUMBLE_OK ||
        counts.first_at[STATUS_OK] == 0) {
        return (double)study->timeline.steps;
    }
    return counts.member_steps * study->timeline.duration / counts.first_at[STATUS_OK];
}
