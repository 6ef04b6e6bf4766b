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
#define CHECKPOINT "r.h5.work/checkpoint"

static const tumble_result *whole(void) {
    spit("s.yaml", study);
    return run("s.yaml", LIST("--backend=cpu"));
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

#define WITH_FLOCK(works) WITH_FAULTS, (works) ? "FAULT_FLOCK=0" : "FAULT_FLOCK=1"

Test(long_runs, a_second_run_at_one_result_is_refused_with_flock_or_without) {
    const tumble_result *wanted = whole();
    for (int flock = 0; flock < 2; flock++) {
        const pid_t first =
            start_program(LIST(WITH_FLOCK(flock), RUN, SLOWLY, "--checkpoint", "0.01"));
        wait_for(CHECKPOINT);
        kill(first, SIGSTOP);
        const struct ran alike = run_program(LIST(WITH_FLOCK(flock), RUN, "--force"));
        const struct ran unlike = run_program(LIST(WITH_FLOCK(!flock), RUN, "--force"));
        kill(first, SIGKILL);
        assert_has(assert_exit(alike, 2).err, "another run");
        assert_has(assert_exit(unlike, 2).err, "another run");
        assert_exit(finish_program(first), 128 + SIGKILL);
        assert_has(assert_exit(run_program(LIST(WITH_FLOCK(false), RUN, "--resume")), 0).err,
                   "resuming");
        assert_same_result(wanted, open_result("r.h5"));
        cr_assert(unlink("r.h5") == 0 && access("r.h5.work", F_OK) != 0);
    }
}

Test(long_runs, without_flock_only_the_user_can_tell_that_another_machines_run_has_ended) {
    spit("s.yaml", study);
    interrupt(SIGTERM);
    spit("r.h5.work/lock.1.2.3.0", "");
    assert_has(assert_exit(run_program(LIST(RUN, "--resume")), 2).err,
               "remove r.h5.work/lock.1.2.3.0");
    cr_assert_eq(rename("r.h5.work/lock.1.2.3.0", "r.h5.work/lock.1.2.3.1"), 0);
    assert_exit(run_program(LIST(RUN, "--resume")), 0);
}

#define ENDLESS                                                                                    \
    "--backend", "reference", "--set", "integrator.duration=1e7", "--set", "output=null", "--set", \
        "stop=null"

Test(long_runs, two_quick_signals_leave_a_checkpoint) {
    spit("s.yaml", study);
    for (int i = 0; i < 25; i++) {
        const int how = i < 20 ? SIGTERM : SIGINT;
        const pid_t child = start_program(LIST(RUN, ENDLESS));
        wait_for("r.h5.work/draft-0.h5");
        kill(child, how);
        usleep(1000);
        kill(child, how);
        assert_exit(finish_program(child), 128 + how);
        cr_assert_eq(access(CHECKPOINT, F_OK), 0, "try %d", i);
        remove_folder("r.h5.work");
    }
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

/* `signalled` is a rank, or -1 for mpirun itself. */
static void expect_every_rank_saved(int signalled) {
    const char *noted = script("noted", "echo $$ >pid$OMPI_COMM_WORLD_RANK\nexec \"$@\"");
    spit("s.yaml", study);
    const pid_t job = start_program(LIST(MPIRUN("3"), noted, RUN, ENDLESS));
    for (int share = 0; share < 3; share++) {
        wait_for(format("r.h5.work/part%d.h5.work/draft-0.h5", share));
    }
    kill(signalled < 0 ? job : (pid_t)strtol(slurp(format("pid%d", signalled)), NULL, 10), SIGTERM);
    cr_expect_neq(finish_program(job).code, 0);
    for (int share = 0; share < 3; share++) {
        cr_expect_eq(access(format("r.h5.work/part%d.h5.work/checkpoint", share), F_OK), 0,
                     "share %d", share);
    }
}

Test(long_runs, sigterm_to_mpirun_leaves_a_checkpoint_for_every_rank) {
    expect_every_rank_saved(-1);
}
Test(long_runs, sigterm_to_one_rank_does_too) { expect_every_rank_saved(1); }

Test(long_runs, ranks_with_runs_of_their_own_are_told_of_no_mpi) {
    const char *own =
        script("own", "exec \"$@\" --members $OMPI_COMM_WORLD_RANK:2 -o r$OMPI_COMM_WORLD_RANK.h5");
    spit("s.yaml", study);
    assert_has(assert_exit(run_program(LIST(MPIRUN("2"), own, RUN)), 2).err, "add --no-mpi");
    cr_expect_eq(files_here(), 2);
    assert_exit(run_program(LIST(MPIRUN("2"), own, RUN, "--no-mpi")), 0);
    cr_expect(rows(open_result("r0.h5"), "final") == 2 && rows(open_result("r1.h5"), "final") == 1);

    const char *twice = script("twice", "\"$@\" && exec \"$@\" --force");
    assert_has(assert_exit(run_program(LIST(MPIRUN("2"), twice, RUN, "--members", "0:2")), 2).err,
               "add --no-mpi");

    const char *const *foreign =
        LIST("PMI_SIZE=4", "PMI_RANK=1", RUN, "--members", "0:2", "--force");
    assert_has(assert_exit(run_program(foreign), 0).err, "add --no-mpi");
    cr_expect_str_empty(assert_exit(run_program(joined(foreign, LIST("--no-mpi"))), 0).err);
}
