/* Curves, and formulas that switch at given times. */
#include "study/study.h"
#include "support/support.h"

SUITE(curves);

static const char *const AT_REST =
    "model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1]}\ninitial: {}\nintegrator: {duration: 60}\n"
    "curves:\n  ramp: {points: [[0, 1], [2.1, 22], [5, -7]]}\n"
    "  stairs: {points: [[0, 1], [2.1, 22], [5, 0]], interpolation: hold}\n"
    "  pulse: {points: [[20, 0], [20.01, 100], [20.02, 0]]}\n"
    "observables: {a: ramp(t - 0.7), b: stairs(t), c: pulse(0/t)}\n";

Test(curves, join_their_points_and_are_constant_beyond_them) {
    const tumble_result *result = run(AT_REST, LIST("output.every=0.7", "integrator.duration=7"));
    const double a[] = {1, 1, 8, 15, 22, 15, 8, 1, -6, -7, -7};
    const double b[] = {1, 1, 1, 22, 22, 22, 22, 22, 0, 0, 0}; /* 3 × 0.7 is a rounding below 2.1 */
    for (int i = 0; i < COUNT(a); i++) {
        assert_near(column(result, "trajectory", "a")[i], a[i], 1e-13);
        assert_near(column(result, "trajectory", "b")[i], b[i], 0);
    }
    cr_expect(isnan(column(result, "trajectory", "c")[0]));
}

Test(curves, serve_the_numbers_of_a_member_too) {
    const tumble_result *result =
        run(AT_REST, LIST("ensemble.members=3", "initial.position=[ramp(member), 0, 0]",
                          "integrator.duration=ramp(1)"));
    assert_near(column(result, "final", "x")[2], 21, 1e-14);
    assert_near(final(result, "t"), 11, 1e-14);
}

static double impulse_of(const char *force, const char *integrator) {
    return final(run(AT_REST, LIST(format("forces=[{type: formula, force: ['%s', 0, 0]}]", force),
                                   format("integrator=%s", integrator))),
                 "px");
}

Test(curves, a_jump_at_the_end_of_a_fixed_step_costs_no_accuracy) {
    for (const char *const *method =
             LIST("rkmk", "rk4", "verlet", "splitting", "vprk, tableau: lobatto3");
         *method; method++) {
        const char *integrator = format("{method: %s, step: 0.1, duration: 6}", *method);
        assert_near(impulse_of("stairs(t)", integrator), 2.1 + 22 * 2.9, 1e-11);
        assert_near(impulse_of("t > 0 && t <= 0.3 ? 10 : 0", integrator), 3, 1e-13);
    }
    assert_near(impulse_of("t > -0.3 ? 10 : 0", "{method: rkmk, step: 0.1, duration: -1}"), -3,
                1e-13);
}

Test(curves, a_tolerance_passes_over_no_pulse) {
    static const struct {
        const char *force;
        double impulse;
    } cases[] = {{"pulse(t)", 1},
                 {"pulse(2*(t - 11))", 0.5},
                 {"pulse(50 - t)", 1},
                 {"t > 31 && t < 31.001 ? 1000 : 0", 1},
                 {"abs(t - 7) < 0.005", 0.01},
                 {"max(0, 1 - ((t - 9)/0.01)^2)", 0.04 / 3},
                 {"mod(t + 1, 10) < 0.01", 0.06},
                 {"floor(100*t) == 1234", 0.01}};
    for (int i = 0; i < COUNT(cases); i++) {
        const double impulse = impulse_of(cases[i].force, "{duration: 60}");
        cr_expect_leq(fabs(impulse / cases[i].impulse - 1), 1e-8, "%s: %.12g", cases[i].force,
                      impulse);
    }
    assert_near(impulse_of("pulse(-t)", "{duration: -60}"), -1, 1e-8);
}

Test(curves, come_from_a_table_whose_contents_a_result_knows) {
    const char *const *how =
        LIST("curves.ramp={table: c.csv, x: time, y: Thrust}", "integrator.duration=2.2");
    spit("c.csv", "Bench test\n\nthrust;time\n1;0\n4,5;1\n2;2\n");
    const tumble_result *first = run(AT_REST, how);
    assert_near(final(first, "a"), 3.25, 1e-14);
    spit("c.csv", "thrust,time\n1,0\n4,2\n2,1\n");
    assert_has(refusal(AT_REST, how),
               "c.csv: row 4: time = 1 comes after 2: the points must be sorted");

    spit("s.yaml",
         tumble_study_text(study_of(AT_REST, LIST("ensemble.members=2", "body.mass=ramp(1)"))));
    for (int part = 0; part < 2; part++) {
        spit("c.csv", format("thrust,time\n1,0\n%d,2\n", 3 + part));
        assert_exit(tumble("run", "s.yaml", "--set", how[0], "--backend=reference", "--members",
                           format("%d:%d", part, part + 1), "-o", format("%d.h5", part)),
                    0);
    }
    assert_has(assert_exit(tumble("merge", "0.h5", "1.h5", "-o", "m.h5"), 2).err, "of a curve");
    assert_exit(tumble("run", "s.yaml", "--set", how[0], "--backend=reference", "--members", "0:1",
                       "-o", "0.h5", "--force"),
                0);
    assert_exit(tumble("merge", "0.h5", "1.h5", "-o", "m.h5"), 0);
}

Test(curves, bad_ones_are_refused_with_their_line_and_cause) {
    static const char *const cases[][2] = {
        {"{points: [[0, 0], [2, 1], [1, 3]]}",
         "curves.c.points.2: x = 1 comes after x = 2: the points must be sorted by rising x"},
        {"{points: []}", "must be a list of pairs"},
        {"{points: [[0, 1, 2]]}", "must have 2 numbers"},
        {"{points: [[0, 0], [1e-300, 1e300]]}", "too large"},
        {"{points: [[0, 1]], interpolation: cubic}", "linear, hold"},
        {"{table: c.csv, x: t}", "'y' is missing"},
        {"{x: t}", "needs `points`, or a `table`"}};
    for (int i = 0; i < COUNT(cases); i++) {
        assert_has(refusal(AT_REST, LIST(format("curves.c=%s", cases[i][0]))), cases[i][1]);
    }
    assert_has(refusal(AT_REST, LIST("observables.a=ramp")), "call it, as in ramp(t)");
    assert_has(refusal(AT_REST, LIST("observables.a=rmap(t)")), "did you mean 'ramp'?");
}

Test(curves, two_points_at_one_x_are_a_jump) {
    for (const char *const *curve =
             LIST("[[0, 0], [3, 3], [3, 1], [5, 1]]", "[[5, 1], [3, 1], [3, 3], [0, 0]]",
                  "[[0, 1.5], [3, 7], [3, 1], [5, 1]], interpolation: hold");
         *curve; curve++) {
        for (const char *const *integrator = LIST(
                 "integrator={duration: 5}", "integrator={method: rk4, step: 0.1, duration: 5}");
             *integrator; integrator++) {
            const tumble_result *result =
                run(AT_REST, LIST(format("curves.ramp={points: %s}", *curve), *integrator,
                                  "forces=[{type: formula, force: [ramp(t), 0, 0]}]",
                                  "observables.a=ramp(3)"));
            assert_near(final(result, "vx"), 4.5 + 2, 1e-11);
            assert_near(final(result, "a"), 1, 0);
        }
    }
    const tumble_study *study = study_of(AT_REST, LIST("curves.step={points: [[1, 0], [1, 2]]}",
                                                       "curves.twice={points: [[1, 2], [1, 2]]}"));
    const bool jumps[] = {false, true, false, true, false};
    for (int i = 0; i < COUNT(jumps); i++) {
        cr_expect_eq(study->glossary.curves[i].jumps, jumps[i], "curve %d", i);
    }
}
