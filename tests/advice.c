/* What a run warns of reaches the summary and the report, and nothing else is said. */
#include "support/support.h"

SUITE(advice);

/* The members have u = 0, 1, ..., 9. */
static const char STUDY[] = "model: body\nbody: {inertia: [1, 1, 1]}\n"
                            "inputs: {u: {grid: {from: 0, to: 9, count: 10}}}\n"
                            "initial: {angular_velocity: [u/10, 0, 0]}\n"
                            "integrator: {method: verlet, step: 0.1, duration: 1}\n";

static const char *summary(const char *more, int code) {
    spit("s.yaml", format("%s%s", STUDY, more));
    return assert_exit(tumble("run", "s.yaml", "--backend", "reference", "--force"), code).out;
}

Test(advice, names_each_column_whose_figures_leave_members_out) {
    const char *said = summary(
        "observables: {wait: 1/floor(u/3), size: log(u - 1), early: 1/(t + u), harmless: u}\n"
        "measures: {root: {max: sqrt(u - 2 + t)}, late: {mean: wx, after: u/5 + 0.1}}\n"
        "output: {every: 0.5}\n",
        0);
    assert_has(said, "wait is +inf for 3 of 10 members");
    assert_has(said, "size is -inf for 1 and has no value for 1 of 10 members");
    assert_has(said, "root has no value for 2 of 10 members");
    assert_has(said, "late has no value for 5 of 10 members");
    assert_has(said, "first those of early at t = 0");
    cr_expect_null(strstr(said, "harmless"));
}

Test(advice, names_each_angle_that_lies_about_its_jump) {
    const tumble_result *result =
        run(STUDY, LIST("initial={euler_zyx_deg: [175 + u, 0, 175 + u]}",
                        "observables={heading: degrees(yaw), bank: roll}"));
    assert_has(fact(result, "advice", "angles"), "heading lies on both sides");
    assert_has(fact(result, "advice", "angles"), "bank lies on both sides");
}

Test(advice, every_fact_of_it_is_a_warning_in_the_summary_and_the_report) {
    spit("s.yaml",
         format("%sobservables: {wait: 1/(u - 5)}\nmeasures: {root: {max: sqrt(u - 3)}}\n", STUDY));
    const char *said = assert_exit(tumble("run", "s.yaml", "--backend", "reference", "--set",
                                          "body.inertia.0='u < 1 ? -1 : 1'"),
                                   3)
                           .out;
    const tumble_result *result = open_result("s.h5");
    assert_ok(tumble_result_report(result, "r.html"));
    assert_has(said, format("warning   1 of 10 members are invalid; %s\n",
                            fact(result, "advice", "invalid")));
    for (const char *const *key = LIST("observables", "measures"); *key; key++) {
        assert_has(said, format("warning   %s\n", fact(result, "advice", *key)));
        assert_has(slurp("r.html"), fact(result, "advice", *key));
    }
    cr_expect_null(strstr(said, "regression"));
}

Test(advice, a_merge_and_a_replay_repeat_the_warnings_of_the_study) {
    const char *words = "nothing uses this input";
    spit("s.yaml", STUDY);
    for (const char *const *part = LIST("0:4", "4:10"); *part; part++) {
        const struct ran ran =
            assert_exit(tumble("run", "s.yaml", "--backend", "reference", "--set", "inputs.idle=1",
                               "--members", *part, "-o", format("%c.h5", **part)),
                        0);
        assert_has(ran.err, words);
        cr_expect_null(strstr(ran.out, words));
    }
    assert_has(assert_exit(tumble("merge", "0.h5", "4.h5", "-o", "m.h5"), 0).out, words);
    assert_has(
        assert_exit(tumble("replay", "m.h5", "3", "-o", "p.h5", "--backend", "reference"), 0).out,
        words);
    for (const char *const *path = LIST("m.h5", "p.h5"); *path; path++) {
        assert_ok(tumble_result_report(open_result(*path), "r.html"));
        assert_has(slurp("r.html"), words);
    }
}

Test(advice, the_readmes_study_has_none) {
    const char *extract = "sed -n '/^```yaml$/,/^```$/{/^```/!p}' \"$0/README.md\"";
    const char *study = assert_exit(run_program(LIST("sh", "-c", extract, SOURCE_DIR)), 0).out;
    spit("s.yaml", study);
    const struct ran ran = assert_exit(
        tumble("run", "s.yaml", "--backend", "reference", "--set", "integrator.duration=1"), 0);
    assert_has(ran.out, "members   1024 ok\n");
    cr_expect(!strstr(ran.out, "warning") && !*ran.err);
}
