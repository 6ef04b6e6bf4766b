/* What a release stored must always open. The files of tests/stored are never rewritten. */
#include "support/support.h"

SUITE(formats);

#define STORED SOURCE_DIR "/tests/stored/"

/* Another version may round differently, here over 200,000 steps. */
static void assert_same_orbits(const tumble_result *a, const tumble_result *b) {
    for (const char *const *table = LIST("final", "trajectory", "crossings"); *table; table++) {
        assert_close_tables(a, b, *table, 1e-10);
    }
    cr_assert(same_rows(a, 0, b, 0, "inputs", 4));
    cr_assert_eq(rows(a, "statistics"), rows(b, "statistics"));
}

Test(formats, a_result_of_version_1_opens_whole) {
    const tumble_result *stored = open_result(STORED "result-1.h5");
    assert_near(number(stored, "", "format_version"), 1, 0);
    cr_assert_gt(rows(stored, "crossings"), 0);
    assert_same_orbits(run(fact(stored, "", "study"), NULL), stored);
    assert_ok(tumble_result_report(stored, "report.html"));
}

Test(formats, a_checkpoint_of_version_1_resumes) {
    assert_exit(run_program(LIST("cp", "-r", STORED "checkpoint-1", "r.h5.work")), 0);
    assert_has(assert_exit(tumble("run", STORED "study-1.yaml", "-o", "r.h5", "--resume"), 0).err,
               "resuming");
    assert_same_orbits(open_result("r.h5"), open_result(STORED "result-1.h5"));
}

static void assert_same_statistics(const tumble_result *made) {
    const tumble_result *stored = open_result(STORED "statistics-1.h5");
    cr_assert(number(stored, "counts", "ok") > 0 && number(stored, "counts", "stopped") > 0);
    for (const char *const *table = LIST("final", "trajectory", "attitude", "stops"); *table;
         table++) {
        assert_close_tables(made, stored, *table, 1e-9);
    }
    cr_assert_eq(rows(made, "statistics"), rows(stored, "statistics"));
    for (const char *const *name =
             LIST("t", "count", "mean", "std", "min", "q50", "max", "stopped");
         *name; name++) {
        const double *values = column(made, "statistics", *name);
        const double *wanted = column(stored, "statistics", *name);
        for (int64_t row = 0; row < rows(stored, "statistics"); row++) {
            assert_near(values[row], wanted[row], 1e-9);
        }
    }
}

/* It has one batch written, and one under way in which some members have stopped. */
Test(formats, a_checkpoint_of_version_1_resumes_with_its_statistics_and_stops) {
    assert_exit(run_program(LIST("cp", "-r", STORED "checkpoint-statistics-1", "r.h5.work")), 0);
    assert_has(
        assert_exit(tumble("run", STORED "statistics-1.yaml", "-o", "r.h5", "--resume"), 0).err,
        "resuming");
    assert_same_statistics(open_result("r.h5"));
    cr_expect_str_eq(fact(open_result("r.h5"), "provenance", "version"),
                     format("0.1.0, %s", tumble_version()));
    assert_has(fact(open_result("r.h5"), "advice", "versions"), "another digest");
    const double *errors = column(open_result("r.h5"), "final", "step_error");
    cr_expect(isnan(errors[0]) && errors[9] > 0, "only the steps after it can be tried");
}

Test(formats, a_checkpoint_of_version_2_resumes_under_way_and_when_finished) {
    for (const char *const *name = LIST("checkpoint-2", "checkpoint-2-finished"); *name; name++) {
        assert_exit(run_program(LIST("cp", "-r", format(STORED "%s", *name), "r.h5.work")), 0);
        assert_has(
            assert_exit(tumble("run", STORED "statistics-1.yaml", "-o", "r.h5", "--resume"), 0).err,
            "resuming");
        assert_same_statistics(open_result("r.h5"));
        cr_assert_eq(unlink("r.h5"), 0);
    }
}

Test(formats, parts_of_two_versions_merge_with_a_warning_and_name_both) {
    assert_exit(tumble("run", STORED "statistics-1.yaml", "--members", "5:12", "-o", "b.h5"), 0);
    assert_has(
        assert_exit(tumble("merge", STORED "statistics-1-part-a.h5", "b.h5", "-o", "r.h5"), 0).err,
        "warning: the members come from version 0.1.0, ");
    cr_expect_str_eq(fact(open_result("r.h5"), "provenance", "version"),
                     format("0.1.0, %s", tumble_version()));
    assert_same_statistics(open_result("r.h5"));
}

Test(formats, parts_of_version_1_merge_with_their_statistics) {
    assert_exit(tumble("merge", STORED "statistics-1-part-b.h5", STORED "statistics-1-part-a.h5",
                       "-o", "r.h5"),
                0);
    assert_same_statistics(open_result("r.h5"));
}

/* Each of the 101 spins from 1 to 2 has 44 members, which cross the section once. */
static void assert_spins_counted(const tumble_result *result) {
    cr_assert(rows(result, "statistics") == 3 && rows(result, "image") == 101);
    for (int time = 0; time < 3; time++) {
        assert_near(column(result, "statistics", "count")[time], 4444, 0);
        assert_near(column(result, "statistics", "mean")[time], 1.5, 1e-14);
        assert_near(column(result, "statistics", "std")[time], sqrt(0.085 * 4444 / 4443), 1e-14);
        assert_near(column(result, "statistics", "q25")[time], 1.25, 1e-14);
    }
    for (int pixel = 0; pixel < 101; pixel++) {
        assert_near(column(result, "image", "count")[pixel], 44, 0);
    }
}

Test(formats, parts_of_version_2_open_and_merge_with_their_bins_and_images) {
    assert_near(number(open_result(STORED "bins-2-part-b.h5"), "", "format_version"), 2, 0);
    assert_ok(tumble_result_report(open_result(STORED "bins-2-part-b.h5"), "report.html"));
    assert_exit(tumble("merge", STORED "bins-2-part-b.h5", STORED "bins-2-part-a.h5", "-o", "r.h5"),
                0);
    assert_spins_counted(open_result("r.h5"));
}

Test(formats, a_checkpoint_of_version_3_resumes_with_its_bins_and_image) {
    assert_exit(run_program(LIST("cp", "-r", STORED "checkpoint-3", "r.h5.work")), 0);
    assert_has(assert_exit(tumble("run", STORED "bins-2.yaml", "-o", "r.h5", "--resume"), 0).err,
               "resuming");
    assert_spins_counted(open_result("r.h5"));
}

static void assert_hyperbolic_tangents(const tumble_result *result) {
    cr_assert_eq(rows(result, "trajectory"), 20);
    for (int row = 0; row < 20; row++) {
        const double w = 1 + column(result, "trajectory", "member")[row];
        assert_near(column(result, "trajectory", "wz")[row], w * tanh(w * 0.25 * (row % 5)), 1e-10);
    }
    assert_near(column(result, "final", "steps")[3], 10000, 1);
}

Test(formats, a_result_of_version_3_opens_and_a_checkpoint_of_version_4_resumes_with_its_clocks) {
    assert_near(number(open_result(STORED "clocks-3.h5"), "", "format_version"), 3, 0);
    assert_hyperbolic_tangents(open_result(STORED "clocks-3.h5"));
    assert_ok(tumble_result_report(open_result(STORED "clocks-3.h5"), "report.html"));
    assert_exit(run_program(LIST("cp", "-r", STORED "checkpoint-4", "r.h5.work")), 0);
    assert_has(assert_exit(tumble("run", STORED "clocks-3.yaml", "-o", "r.h5", "--resume",
                                  "--backend", "reference"),
                           0)
                   .err,
               "resuming");
    assert_hyperbolic_tangents(open_result("r.h5"));
}

static const tumble_result *resumed(const char *checkpoint, const char *const *words) {
    unlink("r.h5");
    assert_exit(run_program(LIST("cp", "-r", format(STORED "%s", checkpoint), "r.h5.work")), 0);
    const char *const *command = LIST(TUMBLE, "run", STORED "unstable-spin.yaml", "-o", "r.h5",
                                      "--resume", "--backend", "reference");
    assert_has(assert_exit(run_program(joined(command, words)), 0).err, "resuming");
    return open_result("r.h5");
}

/* MEGNO of an exponent λ is λt/2. Their sums go on, with a tangent in place of the neighbour. */
Test(formats, checkpoints_of_versions_1_and_4_resume_with_their_chaos_indicators) {
    for (int version = 1; version <= 4; version += 3) {
        const tumble_result *result = resumed(
            format("checkpoint-chaos-%d", version),
            version == 4 ? LIST("--set", "integrator={duration: 1000, max_step: 0.02}") : NULL);
        assert_near(final(result, "lyapunov"), 1 / sqrt(3), 0.005);
        assert_near(final(result, "megno"), 500 / sqrt(3), 5);
    }
}

Test(formats, a_checkpoint_of_version_5_resumes_and_a_result_of_version_4_has_its_orbits) {
    const tumble_result *result =
        resumed("checkpoint-5",
                LIST("--set", "chaos={spectrum: 2}", "--set", "section={period: 10, count: 60}"));
    cr_assert_eq(rows(result, "crossings"), 60);
    assert_near(final(result, "t"), 600, 0);
    assert_near(final(result, "lyapunov_1"), 1 / sqrt(3), 0.005);
    result = open_result(STORED "orbits-4.h5");
    assert_near(number(result, "", "format_version"), 4, 0);
    assert_near(column(result, "orbits", "multiplier_1_re")[0], exp(1 / sqrt(3)), 1e-4);
    assert_ok(tumble_result_report(result, "report.html"));
}

/* Each member swings as sin(ωt)/ω. Its noise is that of a run that was never interrupted. */
static void assert_swings_resume(const char *checkpoint, const char *integrator) {
    const double end = 990.01;
    assert_exit(run_program(LIST("cp", "-r", format(STORED "%s", checkpoint), "r.h5.work")), 0);
    assert_has(assert_exit(tumble("run", STORED "watched.yaml", "-o", "r.h5", "--resume",
                                  "--backend", "reference", "--set", integrator),
                           0)
                   .err,
               "resuming");
    assert_exit(tumble("run", STORED "watched.yaml", "-o", "whole.h5", "--backend", "reference",
                       "--set", "measures={}", "--set", "integrator.duration=990.02"),
                0);
    const tumble_result *result = open_result("r.h5");
    double crossings = 0;
    for (int i = 0; i < 3; i++) {
        const double w = sqrt(column(result, "inputs", "spring")[i]);
        assert_near(column(result, "final", "t")[i], end, 1e-9);
        assert_near(column(result, "final", "ticks")[i], 19801, 0);
        assert_near(column(result, "final", "way")[i], end / 2 + sin(2 * w * end) / (4 * w), 1e-4);
        assert_near(column(result, "final", "far")[i], 1 / w, 1e-6);
        assert_near(column(result, "final", "area")[i], sin(w * end) / w, 1e-5);
        assert_near(column(result, "final", "heard")[i],
                    column(open_result("whole.h5"), "final", "heard")[i], 0);
        crossings += floor(w * end / (2 * M_PI)) - floor(w * 980 / (2 * M_PI));
    }
    assert_near((double)rows(result, "crossings"), crossings, 0);
}

Test(formats, a_checkpoint_of_version_5_resumes_with_states_noise_measures_and_a_tolerance) {
    assert_swings_resume("checkpoint-watched-5", "integrator.duration=1000");
}

Test(formats, a_checkpoint_of_version_5_resumes_with_the_same_at_a_fixed_step) {
    assert_swings_resume("checkpoint-watched-fixed-5",
                         "integrator={method: rk4, step: 0.01, duration: 1000}");
}

Test(formats, a_checkpoint_of_version_6_resumes_with_what_it_watches) {
    assert_swings_resume("checkpoint-6", "integrator.duration=1000");
}

/* Each member's top is its speed, and the last two of the 6 are over the limit. */
Test(formats, a_result_of_version_5_has_its_verdict_grows_and_replays) {
    const tumble_result *result = open_result(STORED "outcomes-5.h5");
    assert_near(number(result, "", "format_version"), 5, 0);
    assert_near(column(result, "requirements", "failed")[0], 2, 0);
    assert_near(lookup(result, "outcomes", LIST("variable", "top"), "q50"), 2.5, 1e-12);
    assert_ok(tumble_result_report(result, "report.html"));
    assert_ok(tumble_replay(result, (int64_t[]){4}, 1, NULL, NULL, "paths.h5"));
    assert_near(final(open_result("paths.h5"), "top"), 4, 1e-12);
    assert_exit(run_program(LIST("cp", STORED "outcomes-5.h5", "r.h5")), 0);
    assert_exit(tumble("run", STORED "outcomes-5.yaml", "-o", "r.h5", "--extend", "--set",
                       "ensemble.members=9", "--backend", "reference"),
                0);
    assert_near(column(open_result("r.h5"), "requirements", "failed")[0], 5, 0);
    assert_near(column(open_result("r.h5"), "statistics", "mean")[0], 4, 1e-12);
}

/* Release 0.1 wrote the first part, with too many values to keep them apart. */
Test(formats, a_histogram_of_version_1_merges_with_bins_and_its_bound_holds) {
    assert_exit(tumble("run", STORED "histogram-1.yaml", "--members", "4200:9000", "-o", "b.h5"),
                0);
    assert_exit(tumble("merge", STORED "histogram-1-part-a.h5", "b.h5", "-o", "r.h5"), 0);
    const tumble_result *result = open_result("r.h5");
    const int row = 11; /* of k, at t = 0 */
    const double bound = column(result, "statistics", "quantile_error")[row];
    assert_near(column(result, "statistics", "mean")[row], 8999 / 2.0, 0);
    cr_expect(bound > 0 && bound < 90, "%g", bound);
    assert_near(column(result, "statistics", "q25")[row], 8999 / 4.0, bound);
    assert_near(column(result, "statistics", "q75")[row], 8999 * 0.75, bound);
}

Test(formats, a_truncated_or_foreign_file_gets_a_message) {
    assert_exit(run_program(LIST("cp", STORED "result-1.h5", "cut.h5")), 0);
    cr_assert_eq(truncate("cut.h5", 9000), 0);
    assert_has(assert_exit(tumble("info", "cut.h5"), 2).err, "cut.h5");
    assert_has(assert_exit(tumble("info", STORED "foreign.h5"), 2).err, "not a result of tumble");
    assert_has(assert_exit(tumble("info", STORED "study-1.yaml"), 2).err, "HDF5");
}
