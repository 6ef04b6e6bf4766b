/* A result that has grown is that of one run, and any member of it replays with the same bits. */
#include <signal.h>

#include "support/support.h"

SUITE(growth);

static const char STUDY[] =
    "model: body\nbody: {inertia: [4, 3, 2]}\ninputs: {a: {normal: {mean: 1, std: 0.5}}}\n"
    "initial: {angular_momentum: [a, 2, 1]}\nensemble: {members: 300, sampler: sobol}\n"
    "integrator: {method: verlet, step: 0.25, duration: 10}\nsection: {period: 4}\n"
    "stop: [{variable: lx, below: -1}]\nmeasures: {top: {max: ly}}\nrequirements: {low: top < "
    "2.4}\n"
    "output: {every: 2, trajectories: 2, variables: [lx, ly]}\n";

#define RUN TUMBLE, "run", "s.yaml", "--backend", "reference"

static struct ran run_with(int members, const char *const *more) {
    return run_program(joined(LIST(RUN, "--set", format("ensemble.members=%d", members)), more));
}

/* It grows without running a member again. */
static void assert_grows(const int *sizes, const char *setting) {
    unlink("s.h5");
    assert_exit(run_with(*sizes, LIST("--set", setting)), 0);
    while (*++sizes) {
        cr_expect_str_empty(
            assert_exit(run_with(*sizes, LIST("--set", setting, "--extend")), 0).err);
        assert_same_result(run("s.yaml", LIST(setting, format("ensemble.members=%d", *sizes))),
                           open_result("s.h5"));
        assert_near(number(open_result("s.h5"), "provenance", "parts"), 2, 0);
        cr_expect_neq(access("s.h5.work", F_OK), 0);
    }
}

Test(growth, from_300_to_700_members_and_on_into_bins) {
    spit("s.yaml", STUDY);
    assert_grows((int[]){300, 700, 0}, "ensemble.sampler=random");
    assert_grows((int[]){300, 700, 0}, "ensemble.sensitivity=true");
    assert_grows((int[]){700, 4200, 4300, has_time() ? 9000 : 0, 0}, "ensemble.sampler=sobol");
    assert_has(assert_exit(run_with(has_time() ? 9000 : 4300, LIST("--extend")), 0).err,
               "complete already");
}

Test(growth, a_part_gets_the_members_on_both_sides) {
    spit("s.yaml", STUDY);
    assert_exit(run_with(300, LIST("--members", "100:200")), 0);
    assert_exit(run_with(300, LIST("--extend")), 0);
    assert_same_result(run("s.yaml", NULL), open_result("s.h5"));
}

Test(growth, ranks_share_the_new_members) {
    spit("s.yaml", STUDY);
    assert_exit(run_with(300, NULL), 0);
    assert_exit(run_program(LIST(MPIRUN("2"), RUN, "--set", "ensemble.members=700", "--extend")),
                0);
    assert_same_result(run("s.yaml", LIST("ensemble.members=700")), open_result("s.h5"));
}

Test(growth, a_result_without_its_sums_runs_again_and_says_so) {
    assert_exit(run_program(LIST("cp", SOURCE_DIR "/tests/stored/statistics-1.h5", "s.h5")), 0);
    spit("s.yaml", slurp(SOURCE_DIR "/tests/stored/statistics-1.yaml"));
    assert_has(assert_exit(run_with(14, LIST("--extend")), 0).err, "12 members run again");
    assert_same_result(run("s.yaml", LIST("ensemble.members=14")), open_result("s.h5"));
}

/* At each moment the file is the old result or the new one. */
Test(growth, a_kill_at_any_moment_harms_neither_result) {
    spit("s.yaml", STUDY);
    const tumble_result *wanted = run("s.yaml", LIST("ensemble.members=700"));
    const int stride = is_exhaustive() ? 1 : BUILT_WITH_SANITIZERS || !has_time() ? 29 : 7;
    assert_exit(run_with(300, LIST("-o", "old.h5")), 0);
    const char *const *words = LIST(RUN, "--set", "ensemble.members=700", "--extend",
                                    "--checkpoint", "0.005", "--batch", "64");
    int kills = 0;
    for (int code = 1; code != 0; kills++) {
        assert_exit(run_program(LIST("cp", "old.h5", "s.h5")), 0);
        code = run_program(
                   joined(LIST(WITH_FAULTS, format("FAULT_KILL=%d", 1 + kills * stride)), words))
                   .code;
        cr_assert(code == 0 || code == 128 + SIGKILL);
        if (run_program(LIST("cmp", "-s", "old.h5", "s.h5")).code != 0) {
            assert_same_result(wanted, open_result("s.h5"));
        }
        assert_exit(run_program(words), 0);
        tumble_result *grown = open_result("s.h5");
        assert_same_result(wanted, grown);
        release_now(grown);
        cr_assert_neq(access("s.h5.work", F_OK), 0);
    }
    cr_expect_gt(kills, 50 / stride);
}

Test(growth, what_cannot_grow_is_refused_with_the_reason) {
    spit("s.yaml", STUDY);
    assert_has(assert_exit(run_with(700, LIST("--extend")), 2).err, "no result s.h5 to extend");
    assert_exit(run_with(300, NULL), 0);
    assert_has(assert_exit(run_with(200, LIST("--extend")), 2).err, "would lose some");
    assert_has(assert_exit(run_with(700, LIST("--extend", "--set", "ensemble.seed=2")), 2).err,
               "ensemble.seed was absent");
    assert_exit(run_with(300, LIST("--force", "--set", "ensemble.sampler=latin")), 0);
    assert_has(
        assert_exit(run_with(700, LIST("--extend", "--set", "ensemble.sampler=latin")), 2).err,
        "latin cannot grow");
    assert_exit(
        run_with(10, LIST("--force", "--set", "inputs.a={grid: {from: 0, to: 1, count: 10}}")), 0);
    assert_has(assert_exit(run_with(20, LIST("--extend", "--set",
                                             "inputs.a={grid: {from: 0, to: 1, count: 20}}")),
                           2)
                   .err,
               "grid a cannot grow");
    cr_expect_eq(rows(open_result("s.h5"), "final"), 10);
}

Test(growth, a_table_may_gain_rows_but_not_change_them) {
    const char *const *words = LIST(RUN, "--set", "inputs.a={column: a}", "--set",
                                    "ensemble={table: a.csv}", "--resume", "--extend");
    spit("s.yaml", STUDY);
    spit("a.csv", "a\n1\n2\n");
    assert_exit(run_program(words), 0);
    spit("a.csv", "a\n1\n2.5\n3\n");
    assert_has(assert_exit(run_program(words), 2).err, "other contents");
    spit("a.csv", "a\n1\n2\n3\n");
    assert_exit(run_program(words), 0);
    assert_same_result(run("s.yaml", LIST("inputs.a={column: a}", "ensemble={table: a.csv}")),
                       open_result("s.h5"));
}

Test(growth, replayed_members_have_their_final_rows_and_their_paths) {
    spit("s.yaml", STUDY);
    assert_exit(run_with(300, LIST("--set", "integrator={duration: 10}", "--members", "5:300")), 0);
    unlink("s.yaml");
    assert_has(
        assert_exit(tumble("replay", "s.h5", "299", "17", "18", "17", "--backend", "reference"), 0)
            .out,
        "3 of 3 final rows");
    const tumble_result *paths = open_result("s-paths.h5");
    cr_expect(same_rows(paths, 0, open_result("s.h5"), 12, "final", 2));
    cr_expect(same_rows(paths, 2, open_result("s.h5"), 294, "final", 1));
    assert_near(column(paths, "trajectory", "member")[rows(paths, "trajectory") - 1], 299, 0);
    assert_near(column(paths, "trajectory", "t")[1], 2, 0);
    assert_ok(tumble_result_plot(paths, LIST("kind=trajectory", "x=t", "y=a"), "paths.png"));
    assert_ok(tumble_result_report(paths, "paths.html"));
    assert_has(assert_exit(tumble("replay", "s.h5", "17", "-o", "other.h5", "--backend",
                                  "reference", "--set", "integrator.tolerance=1e-3"),
                           0)
                   .out,
               "is not the stored one");
    assert_has(assert_exit(tumble("replay", "s.h5", "4", "--force"), 2).err, "5 to 299");
    assert_has(assert_exit(tumble("replay", "s.h5", "1x"), 2).err, "whole number");
    assert_has(assert_exit(tumble("replay", "s.h5", "17"), 2).err, "exists already");
    assert_has(assert_exit(tumble("replay", "s.h5", "17", "--force", "-o", "s.h5"), 2).err,
               "result itself");
    assert_has(assert_exit(tumble("merge", "s-paths.h5", "-o", "m.h5"), 2).err, "is a replay");
}

Test(growth, a_merged_result_replays_without_its_files_and_asks_before_it_runs_c) {
    spit(
        "s.yaml",
        "model: body\nbody: {inertia: [1, 1, 1]}\ninputs: {a: {column: a}}\nensemble: {table: "
        "a.csv}\n"
        "curves: {ramp: {table: ramp.csv, x: t, y: gain}}\ninitial: {angular_velocity: [0, 0, a]}\n"
        "forces: [{type: custom, source: push.c, parameters: {gain: ramp(t)}}]\n"
        "integrator: {method: rk4, step: 0.5, duration: 2}\n");
    spit("a.csv", "a\n0.01\n0.02\n0.03\n");
    spit("ramp.csv", "t;gain\n0;0\n2;0,1\n");
    spit("push.c", "TUMBLE_FORCE(s, p) { return wrench_at(vec(K(1), K(0), K(0)), vec(K(0), p.gain, "
                   "K(0))); }\n");
    assert_exit(run_program(LIST(RUN, "--members", "0:1", "-o", "a.h5")), 0);
    assert_exit(run_program(LIST(RUN, "--members", "1:3", "-o", "b.h5")), 0);
    assert_exit(run_program(LIST("rm", "s.yaml", "a.csv", "ramp.csv", "push.c")), 0);
    assert_exit(tumble("merge", "a.h5", "b.h5", "-o", "r.h5"), 0);
    assert_has(assert_exit(tumble("info", "r.h5"), 0).out, "TUMBLE_FORCE");
    assert_has(assert_exit(tumble("replay", "r.h5", "2"), 2).err, "--allow-stored-c");
    cr_expect_neq(access("r-paths.h5", F_OK), 0);
    assert_exit(tumble("replay", "r.h5", "2", "--allow-stored-c", "--backend", "reference"), 0);
    cr_expect(same_rows(open_result("r-paths.h5"), 0, open_result("r.h5"), 2, "final", 1));
    assert_near(final(open_result("r-paths.h5"), "wz"), 0.13, 1e-15);
}

Test(growth, a_result_of_version_1_replays) {
    assert_exit(tumble("replay", SOURCE_DIR "/tests/stored/statistics-1.h5", "3", "-o", "p.h5",
                       "--backend", "reference"),
                0);
    assert_near(final(open_result("p.h5"), "qw"),
                column(open_result(SOURCE_DIR "/tests/stored/statistics-1.h5"), "final", "qw")[3],
                1e-9);
}
