/* An interruption is heard where no members run: while a kernel compiles, and in the analysis. */
#include <signal.h>
#include <stdlib.h>

#include "base/number.h"
#include "support/support.h"

SUITE(interruptions);

static const char study[] =
    "model: body\nbody: {inertia: [4, 3, 2]}\ninputs: {a: {normal: {mean: 1, std: 0.5}}}\n"
    "initial: {angular_momentum: [a, 2, 1]}\nintegrator: {method: rk4, step: 0.1, duration: 2}\n"
    "section: {variable: wx}\noutput: {every: 1, trajectories: 3}\n";

/* Each call takes so long that the next is due at once. The members' progress moves on, and the
 * analysis repeats the last figure. */
static bool until_it_stands_still(void *last, double done, double total) {
    (void)total;
    const bool go_on = done != *(double *)last;
    *(double *)last = done;
    usleep(300000);
    return go_on;
}

static bool note_least(void *least, double done, double total) {
    if (done > 0) { /* It is 0 until the checkpoint has been read. */
        *(double *)least = fmin(*(double *)least, done / total);
    }
    return true;
}

static void expect_no_loss(const char *members) {
    tumble_study *loaded = NULL;
    tumble_options *options = NULL;
    double last = -1;
    double least = 1;
    assert_ok(try_study(study, LIST(members, "--resume=true"), &loaded, &options));
    tumble_options_on_progress(options, until_it_stands_still, &last);
    cr_assert_eq(tumble_run(loaded, options, "r.h5"), TUMBLE_INTERRUPTED);
    assert_has(tumble_error(), "interrupted; --resume goes on");
    cr_assert_neq(access("r.h5", F_OK), 0);

    tumble_options_on_progress(options, note_least, &least);
    assert_ok(tumble_run(loaded, options, "r.h5"));
    cr_expect_eq(least, 1, "some members ran again");
    assert_same_result(run(study, LIST(members)), open_result("r.h5"));
}

Test(interruptions, in_the_analysis_of_listed_members) { expect_no_loss("ensemble.members=50"); }
Test(interruptions, in_the_analysis_of_binned_members) { expect_no_loss("ensemble.members=4500"); }

/* The compiler never ends by itself, and takes no notice of being asked to. */
static void interrupt_compiler(const char *command, const char *flag, const char *value) {
    spit("s.yaml", study);
    const char *compiler = script("cc", "trap '' TERM\necho $$ > id.$$\nmv id.$$ id\nsleep 60\n");
    const pid_t child = start_program(
        LIST(format("TUMBLE_CC=%s", compiler), TUMBLE, command, "s.yaml", flag, value));
    wait_for("id");
    const double start = seconds_now();
    kill(child, SIGINT);
    const struct ran ran = assert_exit(finish_program(child), 128 + SIGINT);
    cr_expect_lt(seconds_now() - start, 10);
    cr_expect_str_eq(ran.err, "tumble: interrupted\n");
    cr_expect_neq(kill((pid_t)strtol(slurp("id"), NULL, 10), 0), 0);
    cr_expect_neq(access("s.h5", F_OK), 0);
}

Test(interruptions, while_a_run_compiles) { interrupt_compiler("run", "--backend", "cpu"); }

Test(interruptions, which_is_no_reason_to_take_another_back_end) {
    interrupt_compiler("run", "--set", "integrator.duration=1e8");
}

Test(interruptions, while_the_command_compile_does) {
    interrupt_compiler("compile", "--backend", "cpu");
}

/* A job scheduler sends its signal to every process. */
Test(interruptions, that_ends_the_compiler_too_is_not_its_failure) {
    spit("s.yaml", study);
    const char *compiler = script("cc", "kill -TERM $PPID\nexit 1\n");
    const struct ran ran = run_program(
        LIST(format("TUMBLE_CC=%s", compiler), TUMBLE, "run", "s.yaml", "--backend", "cpu"));
    cr_expect_str_eq(assert_exit(ran, 128 + SIGTERM).err, "tumble: interrupted\n");
}

static bool for_a_moment(void *start, double done, double total) {
    (void)done, (void)total;
    return seconds_now() < *(double *)start + 0.3;
}

/* One step of this batch would take many minutes. */
Test(interruptions, while_a_measure_divides_its_steps, .timeout = 60) {
    for (const char *const *stepper = LIST("integrator={duration: 1e5}",
                                           "integrator={method: rk4, step: 100, duration: 1e5}");
         *stepper; stepper++) {
        tumble_study *loaded = NULL;
        tumble_options *options = NULL;
        assert_ok(try_study(
            "model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1]}\ninitial: {velocity: [1, 0, 0]}\n"
            "ensemble: {members: 20000}\nmeasures: {share: {mean: sin(10*x)^2}}\n",
            LIST(*stepper, "--batch=8192", "--force=true"), &loaded, &options));
        double start = seconds_now();
        tumble_options_on_progress(options, for_a_moment, &start);
        cr_assert_eq(tumble_run(loaded, options, "r.h5"), TUMBLE_INTERRUPTED);
        cr_expect(strstr(*stepper, "rk4") || strstr(tumble_error(), "--resume goes on"));
        assert_exit(run_program(LIST("rm", "-rf", "r.h5.work")), 0);
    }
}
