/* A section's `when`, `after`, `count` and `phase`. The body spins steadily, so its yaw is t. */
#include "support/support.h"

SUITE(section_rules);

static const char SPIN[] =
    "model: body\nbody: {inertia: [1, 2, 3]}\ninitial: {angular_velocity: [0, 0, 1]}\n"
    "integrator: {method: splitting, step: 0.1, duration: 200}\n"
    "section: {variable: r_2_1, direction: both, when: r_1_1 < 0, after: 20, count: 3}\n";

#define ADAPTIVE "integrator={duration: 200, tolerance: 1e-11}"

Test(section_rules, keep_their_crossings_and_end_the_member_at_the_last) {
    for (const char *const *how = LIST("integrator.step=0.1", ADAPTIVE); *how; how++) {
        const tumble_result *result = run(SPIN, LIST(*how, "output.every=0.01"));
        cr_assert_eq(rows(result, "crossings"), 3);
        for (int k = 0; k < 3; k++) {
            assert_near(column(result, "crossings", "t")[k], (7 + 2 * k) * M_PI, 1e-8);
            cr_expect_eq(column(result, "crossings", "status")[k], STATUS_OK);
        }
        cr_expect_eq(final(result, "status"), STATUS_STOPPED);
        assert_near(final(result, "t"), column(result, "crossings", "t")[2], 0);
        /* The output times up to 34.55 and the end, but none of the rest of that step. */
        cr_expect_eq(rows(result, "trajectory"), 3456 + 1);
    }
}

Test(section_rules, a_period_has_a_phase) {
    const tumble_result *result = run(
        SPIN, LIST("section={period: 2, phase: 0.25, after: 5, when: t < 7 || t > 9, count: 3}"));
    const double wanted[] = {6.25, 10.25, 12.25};
    cr_assert_eq(rows(result, "crossings"), 3);
    cr_expect_arr_eq(column(result, "crossings", "t"), wanted, sizeof wanted);
    assert_near(final(result, "qz"), sin(12.25 / 2), 1e-9);
    assert_near(column(run(SPIN, LIST("section={period: 2, phase: 0}")), "crossings", "t")[0], 0,
                0);
    result = run(EXAMPLE("so5"),
                 LIST("ensemble.members=2", "output=null", "section={period: 0.25, count: 2}"));
    assert_near(final(result, "t"), 0.5, 0);
}

Test(section_rules, the_count_is_a_condition_beside_the_stops) {
    const tumble_result *result =
        run(SPIN, LIST("inputs={end: {grid: {from: 34.55, to: 34.56, count: 2}}}",
                       "stop=[{variable: t, above: end}]"));
    cr_expect(column(result, "final", "stop")[0] == 1 && column(result, "final", "stop")[1] == 2);
    cr_expect_eq(rows(result, "crossings"), 5);
    cr_expect_eq(lookup(result, "stops", LIST("condition", "section count"), "count"), 1);
}

static void expect_equal_ends(const char *integrator, const char *const *where) {
    const char *const *how =
        LIST("ensemble.members=37", integrator, "section.count=7", "section.after=9");
    const tumble_result *wanted = run(EXAMPLE("islands"), how);
    const tumble_result *result = run(EXAMPLE("islands"), joined(how, where));
    cr_expect_gt(number(wanted, "counts", "stopped"), 20);
    cr_expect(same_rows(wanted, 0, result, 0, "final", 37));
    cr_expect(same_rows(wanted, 0, result, 0, "crossings", rows(wanted, "crossings")));
}

Test(section_rules, a_member_ends_with_the_same_bits_whatever_is_recorded_and_on_the_cpu) {
    expect_equal_ends("integrator={duration: 100, tolerance: 1e-6}",
                      LIST("--batch=5", "output.every=0.7"));
    expect_equal_ends("integrator.duration=100", LIST("--backend=cpu", "output.every=0.7"));
}

Test(section_rules, and_on_cuda_under_a_tolerance) {
    need_time();
    use_standin();
    expect_equal_ends("integrator={duration: 100, tolerance: 1e-6}", LIST("--backend=cuda"));
}

Test(section_rules, bad_ones_are_refused) {
    assert_has(refusal(SPIN, LIST("section.phase=1")), "belongs to a section by `period`");
    assert_has(refusal(SPIN, LIST("section.after=-1")), "cannot be negative");
    assert_has(refusal(SPIN, LIST("section.count=0")), "section.count");
    assert_has(refusal(SPIN, LIST("chaos=true", "section.when=megno > 2")),
               "not numbers at the crossings");
}
