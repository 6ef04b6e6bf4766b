/* The pool with all that its threads share, and calls from several threads of a program. These are
 * the tests that .ci/run also runs under ThreadSanitizer. */
#include <pthread.h>

#include "support/support.h"

SUITE(threads);

static const char STUDY[] =
    "model: vehicle\nbody: {mass: 1, inertia: [4, 3, 2], added_mass: [0, 1, 2, 0, 0, 0]}\n"
    "inputs: {a: {normal: {mean: 1, std: 0.5}}}\nensemble: {members: 100}\n"
    "initial: {momentum: [1, 0, a], angular_momentum: [a, 2, 1]}\n"
    "integrator: {method: verlet, step: 0.05, duration: 50}\nsection: {period: 0.25}\n"
    "stop: [{variable: z, above: 25}]\noutput: {every: 5, trajectories: 30}\n";

#define CROWDED "--threads=4", "--batch=3", "--checkpoint=0.002"

static bool until_a_tenth_more(void *last, double done, double total) {
    const bool go_on = done < *(double *)last + total / 10;
    *(double *)last = go_on ? *(double *)last : done;
    return go_on;
}

Test(threads, workers_checkpoints_and_interruptions_at_once) {
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    double last = 0;
    int interruptions = 0;
    assert_ok(try_study(STUDY, LIST(CROWDED, "--resume=true"), &study, &options));
    tumble_options_on_progress(options, until_a_tenth_more, &last);
    tumble_status status = TUMBLE_OK;
    while ((status = tumble_run(study, options, "r.h5")) == TUMBLE_INTERRUPTED) {
        interruptions++;
    }
    assert_ok(status);
    cr_expect_gt(interruptions, 0);
    assert_same_result(run(STUDY, LIST("--threads=1")), open_result("r.h5"));
}

struct errand {
    const tumble_study *study;
    const tumble_options *options;
    const char *path;
    tumble_status status;
};

static void *run_errand(void *context) {
    struct errand *errand = context;
    errand->status = tumble_run(errand->study, errand->options, errand->path);
    return NULL;
}

Test(threads, of_a_program_share_a_study) {
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    struct errand errands[3];
    pthread_t threads[COUNT(errands)];
    for (int i = 0; i < COUNT(errands); i++) {
        assert_ok(try_study(STUDY, LIST(CROWDED), &study, &options));
        errands[i] = (struct errand){i ? errands[0].study : study, options, format("r%d.h5", i)};
    }
    for (int i = 0; i < COUNT(errands); i++) {
        cr_assert_eq(pthread_create(&threads[i], NULL, run_errand, &errands[i]), 0);
    }
    const tumble_result *wanted = run(STUDY, LIST("--threads=1"));
    for (int i = 0; i < COUNT(errands); i++) {
        cr_assert(pthread_join(threads[i], NULL) == 0 && errands[i].status == TUMBLE_OK);
        assert_same_result(wanted, open_result(errands[i].path));
    }
}
