/* A grid with random members is several designs, and each gets its own verdict. */
#include "support/support.h"

SUITE(designs);

/* The rate is k + d, with d normal. So a design passes with the probability Φ(3.5 - k). */
static const char STUDY[] =
    "model: body\nbody: {inertia: [1, 1, 1]}\n"
    "inputs: {k: {grid: {from: 1, to: 3, count: 3}}, d: {normal: {mean: 0, std: 1}}}\n"
    "initial: {angular_velocity: [k + d, 0, 0]}\n"
    "integrator: {method: verlet, step: 0.01, duration: 0.01}\n"
    "requirements: {slow: wx < 3.5, turns: wx > -9}\nensemble: {members: 3000}\n";

static struct ran command(const char *const *flags, int code) {
    spit("s.yaml", STUDY);
    return assert_exit(
        run_program(joined(LIST(TUMBLE, "run", "s.yaml", "--backend", "reference"), flags)), code);
}

Test(designs, each_has_a_row_with_its_own_probability) {
    const tumble_result *result = run(STUDY, NULL);
    cr_assert_eq(rows(result, "requirements"), 6);
    for (int row = 0; row < 6; row++) {
        const double k = 1 + row % 3;
        const double p = row < 3 ? erfc((k - 3.5) / sqrt(2)) / 2 : 1;
        assert_near(column(result, "requirements", "k")[row], k, 0);
        assert_near(column(result, "requirements", "probability")[row], p,
                    4 * sqrt(p * (1 - p) / 1000));
        assert_near(column(result, "requirements", "passed")[row] +
                        column(result, "requirements", "failed")[row],
                    1000, 0);
        assert_near(fmod(column(result, "requirements", "worst_member")[row], 3), row % 3, 0);
    }
    assert_has(fact(result, "verdict", "slow"), "at k = 3, the worst of 3 designs");
}

/* All members together pass with the probability 0.87. */
Test(designs, require_judges_each_in_the_summary_and_the_report) {
    const char *said = command(LIST("--require", "0.8"), 4).out;
    assert_has(said, "met       slow (wx < 3.5) at k = 2: probability 0.9");
    assert_has(said, "NOT MET   slow (wx < 3.5) at k = 3: probability 0.6");
    assert_has(said, "met       turns (wx > -9) at k = 3: probability 1");
    assert_ok(tumble_result_report(open_result("s.h5"), "r.html"));
    assert_has(slurp("r.html"), "slow: NOT MET at a probability of 0.8 in 1 of 3 designs");
    assert_has(slurp("r.html"), "k = 3</td><td title=verdict>NOT MET");
    assert_has(slurp("r.html"), "turns: met at a probability of 0.8 in 3 of 3 designs");
    command(LIST("--require", "0.6", "--force"), 0);
}

/* The designs from k = 20 on never pass, and the others always do. */
Test(designs, of_many_the_summary_has_the_worst_and_counts_the_rest) {
    const char *said =
        command(LIST("--require", "0.9", "--set", "inputs.k.grid={from: 0, to: 49, count: 50}",
                     "--set", "requirements={slow: k + tanh(d)/4 < 19.5}"),
                4)
            .out;
    assert_has(said, "at k = 49: probability 0 ");
    cr_expect_null(strstr(said, "at k = 33:"));
    assert_has(said, "the 16 worst of 50 designs; it is met in 20 and not in 30");
}

Test(designs, need_draws_and_more_members_than_points) {
    cr_expect_eq(rows(run(STUDY, LIST("ensemble.members=3")), "requirements"), 2);
    cr_expect_eq(rows(run(STUDY, LIST("ensemble.members=6", "inputs.d=0")), "requirements"), 2);
    cr_expect_eq(rows(run(STUDY, LIST("ensemble.members=6", "inputs.d=0",
                                      "noise={gust: {every: 0.01, std: 1}}")),
                      "requirements"),
                 6);
    spit("d.csv", "d\n0\n0\n0\n1\n1\n1\n");
    const tumble_result *listed =
        run(STUDY, LIST("ensemble={table: d.csv}", "inputs.d={column: d}"));
    assert_near(column(listed, "requirements", "probability")[1], 1, 0);
    assert_near(column(listed, "requirements", "probability")[2], 0.5, 0);
}

Test(designs, two_grids_give_two_columns_and_hide_no_other) {
    const tumble_result *result =
        run(STUDY, LIST("inputs.low={grid: {from: 0, to: 10, count: 2}}", "ensemble.members=60",
                        "requirements={small: k + low < 12.5}"));
    cr_assert_eq(rows(result, "requirements"), 6);
    for (int row = 0; row < 6; row++) {
        assert_near(column(result, "requirements", "k")[row], 1 + floor(row / 2.0), 0);
        assert_near(column(result, "requirements", "low_")[row], 10 * (row % 2), 0);
        assert_near(column(result, "requirements", "passed")[row], row == 5 ? 0 : 10, 0);
        cr_expect_lt(column(result, "requirements", "low")[row], 1);
    }
}

Test(designs, merging_and_extending_give_the_rows_of_one_run) {
    const tumble_result *whole = run(STUDY, NULL);
    command(LIST("--members", "0:2", "-o", "a.h5"), 0);
    assert_near(column(open_result("a.h5"), "requirements", "passed")[2], 0, 0);
    command(LIST("--members", "2:3000", "-o", "b.h5"), 0);
    assert_has(
        assert_exit(tumble("merge", "b.h5", "a.h5", "-o", "m.h5", "--require", "0.8"), 4).out,
        "NOT MET   slow (wx < 3.5) at k = 3");
    assert_same_result(open_result("m.h5"), whole);
    command(LIST("--set", "ensemble.members=3"), 0);
    command(LIST("--extend", "--require", "0.8"), 4);
    assert_same_result(open_result("s.h5"), whole);
}

Test(designs, that_share_a_sobol_sequence_get_a_warning) {
    assert_has(tumble_study_warning(study_of(STUDY, LIST("ensemble.sampler=sobol")), 0),
               "do not cover the random inputs evenly");
    cr_expect_null(tumble_study_warning(study_of(STUDY, LIST("ensemble.sampler=latin")), 0));
}

/* Of each design's ten members, five have the rate k, and five have k + 1. */
Test(designs, a_formula_of_the_member_makes_draws) {
    for (const char *const *how =
             LIST("inputs.d=mod(member, 2)", "initial.angular_velocity.0=k + mod(member, 2)");
         *how; how++) {
        const tumble_result *result = run(STUDY, LIST("inputs.d=0", *how, "ensemble.members=30"));
        cr_assert_eq(rows(result, "requirements"), 6, "%s", *how);
        assert_near(column(result, "requirements", "passed")[1], 10, 0);
        assert_near(column(result, "requirements", "passed")[2], 5, 0);
    }
}

Test(designs, a_plot_by_member_makes_no_draws) {
    cr_expect_eq(
        rows(run(STUDY, LIST("inputs.d=0", "plot={x: member, y: wx}", "ensemble.members=6")),
             "requirements"),
        2);
}
