/* A kill or a full disk at any moment loses no run, and a limit on memory hangs none. */
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "support/support.h"

SUITE(lost_work);

/* Its crossings fill more than a chunk of the draft. */
static const char STUDY[] =
    "model: body\nbody: {inertia: [4, 3, 2]}\ninputs: {a: {normal: {mean: 1, std: 0.5}}}\n"
    "initial: {angular_momentum: [a, 2, 1]}\nensemble: {members: 24}\n"
    "integrator: {method: verlet, step: 0.05, duration: 100}\nsection: {period: 0.1}\n"
    "stop: [{variable: lx, below: -2}]\noutput: {every: 50, trajectories: 2}\n";

#define RUN TUMBLE, "run", "s.yaml", "--backend", "reference", "--threads", "1", "--batch", "6"
#define SAVING "--checkpoint", "0.02"

static const tumble_result *whole(const char *const *how) {
    spit("s.yaml", STUDY);
    return run("s.yaml", how);
}

static void assert_whole(const tumble_result *wanted, const char *fault) {
    tumble_result *result = NULL;
    cr_assert_eq(tumble_result_open("s.h5", &result), TUMBLE_OK, "%s: %s", fault, tumble_error());
    cr_assert_str_eq(digest(result), digest(wanted), "%s", fault);
    for (const char *const *table = LIST("crossings", "statistics"); *table; table++) {
        cr_assert(same_rows(wanted, 0, result, 0, *table, rows(wanted, *table)), "%s: %s", fault,
                  *table);
    }
    tumble_result_free(result);
    cr_assert(unlink("s.h5") == 0 && access("s.h5.work", F_OK) != 0, "%s", fault);
}

/* The fault comes at one call after another, until a run ends before it. Only an exhaustive run
 * tries every call. Every other time it also strikes the run that resumes, and has --force. */
static void expect_every_fault_survived(const char *kind, int code) {
    const tumble_result *wanted = whole(NULL);
    const int stride = is_exhaustive() ? 1 : BUILT_WITH_SANITIZERS ? 23 : has_time() ? 5 : 7;
    int resumed = 0;
    for (int call = 1, unharmed = 0; unharmed < 3; call += stride) {
        const char *fault = format("%s=%d", kind, call);
        const char *const *words = LIST(RUN, SAVING, "--resume", call % 2 ? NULL : "--force");
        const struct ran ran = run_program(joined(LIST(WITH_FAULTS, fault), words));
        cr_assert(ran.code == 0 || ran.code == code, "%s: exit %d: %s", fault, ran.code, ran.err);
        cr_assert(ran.code != 1 || strstr(ran.err, "No space left"), "%s: %s", fault, ran.err);
        unharmed = ran.code == 0 ? unharmed + 1 : 0;
        if (ran.code != 0 && call % 2 == 0) {
            run_program(joined(LIST(WITH_FAULTS, format("%s=%d", kind, call / 2)), words));
        }
        if (ran.code != 0) {
            const struct ran last = run_program(words);
            cr_assert_eq(last.code, 0, "%s: %s", fault, last.err);
            resumed += strstr(last.err, "resuming") != NULL;
        }
        assert_whole(wanted, fault);
    }
    cr_expect_gt(resumed, 50 / stride);
}

Test(lost_work, a_kill_before_each_write_rename_and_sync) {
    expect_every_fault_survived("FAULT_KILL", 128 + SIGKILL);
}

Test(lost_work, a_disk_that_fills_at_each_of_them) {
    need_time();
    expect_every_fault_survived("FAULT_FULL", 1);
}

Test(lost_work, a_result_is_on_the_disk_before_success_is_reported) {
    spit("s.yaml", STUDY);
    assert_exit(run_program(LIST(RUN, "--members", "0:1")), 0);
    const char *const *const commands[] = {
        LIST(RUN, "--members", "1:24", "--checkpoint", "never", "-o", "a.h5"),
        LIST(TUMBLE, "merge", "s.h5", "a.h5", "-o", "b.h5")};
    for (int i = 0; i < COUNT(commands); i++) {
        assert_exit(run_program(joined(LIST(WITH_FAULTS, "FAULT_LOG=.log"), commands[i])), 0);
        assert_has(slurp(".log"),
                   format("sync draft-0.h5\nname %c.h5\nremove draft-0.h5\nsync tumble-", 'a' + i));
    }
}

/* With room for the result and a little more, as the run needs anyway. */
Test(lost_work, a_really_full_disk_and_then_just_enough_room) {
    const char *const larger = "ensemble.members=400";
    const tumble_result *wanted = whole(LIST(larger));
    struct stat about;
    cr_assert_eq(stat(".result-0.h5", &about), 0);
    const char *command = format("%s run s.yaml --backend reference --threads 1 --batch 6 "
                                 "--checkpoint 0.01 --set %s --resume -o disk/s.h5",
                                 TUMBLE, larger);
    const struct ran ran = run_with_mounts(format(
        "mkdir disk && mount -t tmpfs -o size=%lld none disk || exit 9\n%s && exit 8\n"
        "mount -o remount,size=%lld disk && %s && cp disk/s.h5 .",
        (long long)about.st_size * 9 / 10, command, (long long)about.st_size * 11 / 10, command));
    assert_has(assert_exit(ran, 0).err, "No space left on device; --resume goes on");
    assert_has(ran.err, "resuming");
    assert_whole(wanted, "a full disk");
}

Test(lost_work, under_a_limit_on_memory_a_run_ends_with_its_result_or_says_why) {
    need_time();
    if (BUILT_WITH_SANITIZERS) {
        cr_skip_test("a sanitizer needs terabytes of addresses");
    }
    const char *const *const studies[] = {
        LIST(EXAMPLE("dispersion"), "--set", "ensemble.members=64"),
        LIST(EXAMPLE("so5"), "--set", "ensemble.members=8", "--set", "integrator.duration=1"),
        LIST(EXAMPLE("dispersion"), "--set", "ensemble.members=2048", "--set",
             "integrator.tableau=kutta3", "--set", "integrator.method=rkmk")};
    for (int megabytes = 100; megabytes <= 500; megabytes += 50) {
        const char *limited = script(
            "limited", format("ulimit -v %d000\nexec timeout -s KILL 100 \"$@\"", megabytes));
        for (int i = 0; i < (megabytes == 100 ? 3 : 2); i++) {
            const struct ran ran = run_program(
                joined(LIST(limited, TUMBLE, "run", "--force", "-o", "r.h5"), studies[i]));
            cr_expect(ran.code == 0 || (ran.code == 1 && strstr(ran.err, "ulimit -v")),
                      "%d MB: exit %d: %s", megabytes, ran.code, ran.err);
            cr_expect(i == 2 ? ran.code == 1 : megabytes < 200 || ran.code == 0, "%d MB: %s",
                      megabytes, ran.err);
            cr_expect(ran.code != 0 || i > 0 || rows(open_result("r.h5"), "regression") > 0);
        }
    }
}
