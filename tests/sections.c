/* Crossings: where they are, which count, and that none is lost. */
#include "support/support.h"

SUITE(sections);

/* t, px and ly, from SciPy DOP853 with rtol 3e-14. */
static const double kirchhoff[][3] = {
    {5.826507931243256, -1.2206950201344144, 3.959444062719709},
    {10.630343372392826, -1.2548032008933978, -2.5308074005355485},
    {15.357751757128538, -1.5495320333824378, -3.7820436962765798}};

Test(sections, crossings_agree_with_an_independent_solver) {
    const tumble_result *result =
        run(CASE("kirchhoff"),
            LIST("integrator={method: splitting, order: 6, step: 0.03125, duration: 16}"));
    cr_assert_eq(rows(result, "crossings"), COUNT(kirchhoff));
    for (int i = 0; i < COUNT(kirchhoff); i++) {
        assert_near(column(result, "crossings", "t")[i], kirchhoff[i][0], 1e-8);
        assert_near(column(result, "crossings", "px")[i], kirchhoff[i][1], 1e-8);
        assert_near(column(result, "crossings", "ly")[i], kirchhoff[i][2], 1e-8);
    }
}

Test(sections, crossings_lie_on_the_section_and_keep_the_casimirs) {
    const tumble_result *result =
        run(EXAMPLE("section"), LIST("--backend=cpu", "ensemble.members=67"));
    const double *c[8];
    for (int i = 0; i < COUNT(c); i++) {
        c[i] = column(result, "crossings",
                      LIST("px", "py", "pz", "lx", "ly", "lz", "heading", "twist")[i]);
    }
    cr_assert_gt(rows(result, "crossings"), 67 * 300);
    for (int64_t i = rows(result, "crossings") - 1; i >= 0; i--) {
        assert_near(c[1][i], 0, 1e-14);
        assert_near(c[0][i] * c[0][i] + c[2][i] * c[2][i], 4, 1e-11);
        assert_near(c[0][i] * c[3][i] + c[2][i] * c[5][i], 0, 1e-11);
        assert_near(c[6][i], atan2(c[2][i], c[0][i]), 1e-15);
        assert_near(c[7][i], (c[0][i] * c[5][i] - c[2][i] * c[3][i]) / 2, 0);
    }
}

Test(sections, verlet_holds_the_energy_at_a_step_where_rk4_drifts) {
    const char *const *coarse = LIST("--backend=cpu", "ensemble.members=32", "integrator.step=0.2",
                                     "integrator.duration=20000");
    cr_assert_lt(number(run(EXAMPLE("section"), coarse), "drift", "energy"), 0.03);
    const tumble_result *rk4 =
        run(EXAMPLE("section"), joined(coarse, LIST("integrator.method=rk4", "section=null")));
    double worst = 0;
    for (int i = 0; i < 32; i++) {
        worst = fmax(worst, fabs(column(rk4, "final", "energy")[i] / 4 - 1));
    }
    cr_assert_gt(worst, 0.1);
    assert_near(number(rk4, "drift", "energy"), worst, 1e-12);
}

/* (wx, wy) = 0.3 (cos t, sin t) */
static const char *const TOP =
    "model: body\nbody: {inertia: [2, 2, 3]}\ninitial: {angular_velocity: [0.3, 0, 2]}\n"
    "integrator: {method: splitting, order: 8, step: 0.03, duration: 13}\n";

static void expect_times(const char *const *how, int count, double first, double spacing) {
    const tumble_result *result = run(TOP, how);
    const double *t = column(result, "crossings", "t");
    cr_assert_eq(rows(result, "crossings"), count, "%s: %d", how[0],
                 (int)rows(result, "crossings"));
    for (int i = 0; i < count; i++) {
        assert_near(t[i], first + i * spacing, 1e-10);
    }
    assert_near(column(result, "crossings", "wx")[count - 1], 0.3 * cos(t[count - 1]), 1e-11);
}

Test(sections, directions_are_those_of_increasing_time_and_a_start_is_no_crossing) {
    expect_times(LIST("section={variable: wy}"), 2, 2 * M_PI, 2 * M_PI);
    expect_times(LIST("section={variable: wy, direction: down}"), 2, M_PI, 2 * M_PI);
    expect_times(LIST("section={variable: wy, direction: both}"), 4, M_PI, M_PI);
    expect_times(LIST("section={variable: wy}", "integrator.duration=-13"), 2, -2 * M_PI,
                 -2 * M_PI);
    expect_times(LIST("section={variable: wy, direction: down}", "integrator.duration=-13"), 2,
                 -M_PI, -2 * M_PI);
}

Test(sections, by_value_plane_and_period) {
    expect_times(LIST("section={variable: wy, value: 0.15}"), 2, M_PI / 6, 2 * M_PI);
    expect_times(LIST("section={plane: {wy: 2, lx: -1}}"), 2, M_PI / 4, 2 * M_PI);
    expect_times(LIST("section={period: pi/2}"), 8, M_PI / 2, M_PI / 2);
    expect_times(LIST("section={period: 1.3}"), 10, 1.3, 1.3);
    expect_times(LIST("section={period: 2}", "integrator.duration=-13"), 6, -2, -2);
}

Test(sections, a_crossing_in_the_short_last_step_counts) {
    expect_times(LIST("section={variable: wy}", "integrator.duration=6.2832"), 1, 2 * M_PI, 0);
}

Test(sections, a_root_on_a_step_counts_once) {
    const tumble_result *result =
        run("model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1]}\ninitial: {velocity: [1, 0, 0]}\n"
            "integrator: {method: verlet, step: 0.25, duration: 2}\nsection: {variable: x, value: "
            "1, direction: both}\n",
            NULL);
    cr_assert_eq(rows(result, "crossings"), 1);
    assert_near(column(result, "crossings", "t")[0], 1, 0);
}

/* Enough rows to fill the kernel's queues many times, and to spill the spool to disk. */
Test(sections, none_is_dropped_and_rows_are_ordered_when_buffers_overflow) {
    enum { MEMBERS = 12, DURATION = 60000 };
    const tumble_result *result =
        run(TOP, LIST("--backend=cpu", "--threads=1",
                      "inputs={w: {grid: {from: 1.5, to: 2.5, count: 12}}}",
                      "initial.angular_velocity.2=w", "integrator.step=0.25",
                      "integrator.duration=60000", "section={variable: wy, direction: both}"));
    const double *member = column(result, "crossings", "member");
    const double *t = column(result, "crossings", "t");
    int64_t row = 0;
    for (int m = 0; m < MEMBERS; m++) {
        const double half_period = 2 * M_PI / (1.5 + m / 11.0);
        for (int n = 1; n * half_period < DURATION; n++, row++) {
            assert_near(member[row], m, 0);
            assert_near(t[row], n * half_period, 0.01);
        }
    }
    cr_assert_eq(row, rows(result, "crossings"));
    cr_assert_gt(row, 200000);
}

/* A steady spin: qz/qw is tan(t/2), and qz is sin(t/2). */
static const tumble_result *spin_section(const char *formula, double value,
                                         const char *const *how) {
    return run("model: body\nbody: {inertia: [1, 2, 3]}\ninitial: {angular_velocity: [0, 0, 1]}\n"
               "integrator: {method: splitting, order: 8, step: 0.1, duration: 12}\n",
               joined(LIST(format("observables={a: '%s'}", formula),
                           format("section={variable: a, value: %g, direction: both}", value)),
                      how));
}

Test(sections, a_pole_or_a_jump_is_no_crossing) {
    const char *const *const ways[] = {LIST("--backend=reference"), LIST("--backend=cpu"),
                                       LIST("integrator.step=pi/32"),
                                       LIST("integrator.method=vprk", "integrator.order=null"),
                                       LIST("integrator.precision=single")};
    for (int i = 0; i < COUNT(ways); i++) {
        const tumble_result *result = spin_section("qz/qw", 1.5, ways[i]);
        cr_assert_eq(rows(result, "crossings"), 2, "%s", ways[i][0]);
        assert_near(column(result, "crossings", "t")[0], 2 * atan(1.5), 1e-4);
        assert_near(column(result, "crossings", "t")[1], 2 * atan(1.5) + 2 * M_PI, 1e-4);
    }
    cr_expect_eq(rows(spin_section("1/qz", 0, NULL), "crossings"), 0);
    cr_expect_eq(rows(spin_section("qw/abs(qw)", 0.9, NULL), "crossings"), 0);
    cr_expect_eq(rows(spin_section("(t - 1.25)/abs(t - 1.25)", 0, NULL), "crossings"), 0);
}

Test(sections, a_root_that_is_steep_or_of_the_form_0_over_0_is_a_crossing) {
    for (const char *const *formula =
             LIST("(t - 1.25)/(abs(t - 1.25) + 1e-9)", "(t - 1.25)*abs(t - 1.25)/abs(t - 1.25)",
                  "(t + 1e8 - 100000001.25)/(2 + qw)");
         *formula; formula++) {
        const tumble_result *result = spin_section(*formula, 0, NULL);
        cr_assert_eq(rows(result, "crossings"), 1, "%s", *formula);
        assert_near(column(result, "crossings", "t")[0], 1.25, 1e-7);
    }
}
