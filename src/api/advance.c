/* tumble_advance(): a run on the caller's own arrays. */
#include "api/run.h"
#include "base/locale.h"
#include "sample/given.h"

size_t tumble_study_state_size(const tumble_study *study) { return (size_t)given_size(study); }

tumble_status tumble_advance(const tumble_study *study, const tumble_options *given, int64_t count,
                             double *states, int *statuses) {
    IN_C_LOCALE;
    tumble_options options = options_or_defaults(given);
    options.end = options.first + count;
    if (count < 0 || count > 1LL << 50 ||
        (study->ensemble.count > 0 && options.end > study->ensemble.members)) {
        return fail(TUMBLE_BAD_INPUT,
                    "cannot advance %lld members; the study's inputs are for %lld",
                    (long long)count, (long long)study->ensemble.members);
    }
    tumble_study bare = without_records(study);
    bare.plan.solve_for = 0;
    const struct workload workload = workload_of(&bare, &options);
    struct gathered nothing = {0};
    struct assignment job = {&bare, &options, .gathered = &nothing};
    struct totals totals;
    job.states = states;
    job.statuses = statuses;
    TRY(count > 0 ? engine_open(&bare.plan, &options, &workload, &job.engine) : TUMBLE_OK);
    const tumble_status status = count > 0 ? pool_run(&job, &totals) : TUMBLE_OK;
    engine_close(job.engine, &options);
    return status;
}
