/* However a run is cut up, killed or resumed, it gives the result of one whole run. */
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "support/support.h"

SUITE(long_runs);

static const char study[] =
    "model: vehicle\nbody: {mass: 1, inertia: [4, 3, 2], added_mass: [0, 1, 2, 0, 0, 0]}\n"
    "inputs: {a: {normal: {mean: 1, std: 0.5}}}\ninitial: {momentum: [1, 0, a], angular_momentum: "
    "[a, 2, 1]}\n"
    "ensemble: {members: 200}\nintegrator: {method: verlet, step: 0.05, duration: 400}\n"
    "section: {variable: vy}\nstop: [{variable: z, above: 250}]\noutput: {every: 20, trajectories: "
    "30}\n";

#define RUN TUMBLE, "run", "s.yaml", "-o", "r.h5"
#define SLOWLY "--backend", "reference", "--threads", "1", "--batch", "40"
#define MPIRUN(ranks)                                                                              \
    "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "ASAN_OPTIONS=detect_leaks=0", \
        "mpirun", "--oversubscribe", "--host", "localhost:8", "--mca", "btl", "self,vader",        \
        "--mca", "oob_tcp_if_include", "lo", "-n", ranks
#define CHECKPOINT "r.h5.work/checkpoint"

static const tumble_result *whole(void) {
    spit("s.yaml", study);
    return run("s.yaml", LIST("--backend=cpu"));
}

static void wait_for(const char *path) {
    for (int tries = 0; access(path, F_OK) != 0; tries++) {
        cr_assert_lt(tries, 60000, "%s never came", path);
        usleep(1000);
    }
}

static void interrupt(int how) {
    const pid_t child = start_program(LIST(RUN, SLOWLY, "--checkpoint", "0.01"));
    wait_for(CHECKPOINT);
    kill(child, how);
    assert_exit(finish_program(child), 128 + how);
    cr_assert_neq(access("r.h5", F_OK), 0);
}

Test(long_runs, killed_at_twenty_moments_and_resumed) {
    const tumble_result *wanted = whole();
    unsigned seed = 7;
    for (int kills = 0; kills < 20;) {
        const pid_t child = start_program(
            LIST(RUN, "--resume", "--checkpoint", "0.005", "--backend", "reference", "--threads",
                 kills % 2 ? "1" : "3", "--batch", kills % 3 ? "16" : "50"));
        wait_for(CHECKPOINT);
        usleep(20000 + (unsigned)rand_r(&seed) % 60000);
        kill(child, SIGKILL);
        const struct ran ran = finish_program(child);
        cr_assert(ran.code == 0 || ran.code == 128 + SIGKILL, "%s", ran.err);
        kills += ran.code != 0;
        if (access("r.h5", F_OK) == 0) {
            assert_same_result(wanted, open_result("r.h5"));
            assert_exit(run_program(LIST("rm", "-rf", "r.h5", "r.h5.work")), 0);
        }
    }
    assert_exit(run_program(LIST(RUN, "--resume", "--backend", "cpu")), 0);
    assert_same_result(wanted, open_result("r.h5"));
    cr_expect_neq(access("r.h5.work", F_OK), 0);
}

Test(long_runs, sigterm_then_only_the_same_study_resumes_on_another_back_end) {
    const tumble_result *wanted = whole();
    interrupt(SIGTERM);
    assert_has(assert_exit(run_program(LIST(RUN)), 2).err, "--resume");
    assert_has(assert_exit(run_program(LIST(RUN, "--resume", "--set", "body.mass=2")), 2).err,
               "body.mass");
    use_standin();
    assert_has(assert_exit(run_program(LIST(RUN, "--resume", "--backend", "cuda")), 0).err,
               "resuming");
    assert_same_result(wanted, open_result("r.h5"));
}

Test(long_runs, a_damaged_checkpoint_is_refused) {
    spit("s.yaml", study);
    interrupt(SIGINT);
    cr_assert_eq(truncate(CHECKPOINT, 5000), 0);
    assert_has(assert_exit(run_program(LIST(RUN, "--resume")), 2).err, "damaged");
    assert_exit(run_program(LIST(RUN, "--force")), 0);
}

Test(long_runs, a_second_run_at_one_result_is_refused) {
    const tumble_result *wanted = whole();
    const pid_t first = start_program(LIST(RUN, SLOWLY, "--checkpoint", "0.01"));
    wait_for(CHECKPOINT);
    kill(first, SIGSTOP);
    const struct ran second = run_program(LIST(RUN, "--force"));
    kill(first, SIGCONT);
    assert_exit(finish_program(first), 0);
    assert_has(assert_exit(second, 2).err, "another run");
    assert_same_result(wanted, open_result("r.h5"));
}

Test(long_runs, parts_merge_in_any_order_and_only_if_they_fit) {
    const tumble_result *wanted = whole();
    for (const char *const *range = LIST("0:17", "17:150", "150:200", "10:150"); *range; range++) {
        assert_exit(tumble("run", "s.yaml", "--members", *range, "-o", *range), 0);
    }
    assert_exit(
        tumble("run", "s.yaml", "--members", "0:17", "--set", "ensemble.seed=9", "-o", "other"), 0);
    assert_has(assert_exit(tumble("merge", "0:17", "150:200", "-o", "r.h5"), 2).err, "17:150");
    assert_has(assert_exit(tumble("merge", "0:17", "10:150", "150:200", "-o", "r.h5"), 2).err,
               "overlap");
    assert_has(assert_exit(tumble("merge", "other", "17:150", "150:200", "-o", "r.h5"), 2).err,
               "ensemble.seed");
    assert_exit(tumble("merge", "150:200", "0:17", "17:150", "-o", "r.h5"), 0);
    assert_same_result(wanted, open_result("r.h5"));
}

Test(long_runs, two_three_and_five_ranks) {
    const tumble_result *wanted = whole();
    for (const char *const *ranks = LIST("2", "3", "5"); *ranks; ranks++) {
        assert_exit(run_program(LIST(MPIRUN(*ranks), RUN)), 0);
        assert_same_result(wanted, open_result("r.h5"));
        cr_assert_eq(unlink("r.h5"), 0);
    }
}

Test(long_runs, a_failed_rank_ends_the_job_and_other_ranks_resume_it) {
    const tumble_result *wanted = whole();
    const char *broken =
        script("broken", "[ $OMPI_COMM_WORLD_RANK = 1 ] && export TUMBLE_CC=false\nexec \"$@\"");
    const struct ran ran = run_program(LIST(MPIRUN("2"), broken, RUN, "--backend", "cpu"));
    cr_assert(ran.code != 0 && access("r.h5", F_OK) != 0);
    assert_has(ran.err, "failed to compile");
    assert_has(assert_exit(run_program(LIST(MPIRUN("3"), RUN, "--resume")), 0).err, "resuming");
    assert_same_result(wanted, open_result("r.h5"));
}

/* A limit on the size of files makes writes fail as a full disk does. */
Test(long_runs, a_write_that_fails_harms_no_earlier_result) {
    const tumble_result *wanted = whole();
    assert_exit(run_program(LIST(RUN)), 0);
    const char *cramped = script("cramped", "trap '' XFSZ\nulimit -f 600\nexec \"$@\"");
    assert_has(
        assert_exit(run_program(LIST("ASAN_OPTIONS=detect_leaks=0", cramped, RUN, "--force")), 1)
            .err,
        "File too large");
    assert_same_result(wanted, open_result("r.h5"));
}

Test(long_runs, output_with_no_room_or_no_right_is_refused_at_once) {
    spit("s.yaml", study);
    assert_has(assert_exit(run_program(LIST(RUN, "--set", "ensemble.members=1e12")), 2).err,
               "GB free");
    cr_assert(files_here() == 1 && mkdir("closed", 0500) == 0);
    const char *const *words = LIST(TUMBLE, "run", "s.yaml", "-o", "closed/r.h5");
    words = geteuid() ? words : joined(LIST("setpriv", "--bounding-set=-dac_override"), words);
    assert_has(assert_exit(run_program(words), 2).err, "Permission denied");
}
