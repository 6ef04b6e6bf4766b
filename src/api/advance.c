/* tumble_advance(): a run on the caller's own arrays. */
#include "api/run.h"
#include "base/locale.h"
#include "sample/given.h"

size_t tumble_study_state_size(const tumble_study *study) { return (size_t)given_size(study); }

struct callers_arrays {
    const tumble_study *study;
    int64_t first;
    double *states;
    int *statuses;
};

// NOLINTNEXTLINE(readability-non-const-parameter): the type is that of take_final
static void give_back(void *context, const double *inputs, double *row) {
    const struct callers_arrays *to = context;
    const int64_t index = (int64_t)inputs[0] - to->first;
    return_state(to->study, row, to->states + index * given_size(to->study),
                 to->statuses ? to->statuses + index : NULL);
}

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
    if (count == 0) {
        return TUMBLE_OK;
    }
    tumble_study bare = without_records(study);
    bare.plan.solve_for = 0;
    if (HAS_COUNT(&study->plan)) { /* which ends members, as a stop does */
        bare.plan.section_senses = study->plan.section_senses;
        bare.period = study->period;
    }
    const struct workload workload = workload_of(&bare, &options);
    struct gathered nothing = {0};
    struct assignment job = {&bare, &options, .gathered = &nothing};
    struct totals totals;
    struct callers_arrays arrays = {study, options.first};
    arrays.states = states;
    arrays.statuses = statuses;
    job.own = (struct own_members){states, give_back, &arrays};
    TRY(engine_open(&bare.plan, &options, &workload, &job.engine));
    const tumble_status status = pool_run(&job, &totals);
    engine_close(job.engine, &options);
    return status;
}
