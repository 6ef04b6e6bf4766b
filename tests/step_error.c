/* The check on a fixed step, its warning, and the trial steps of `tumble check`. */
#include "support/support.h"

SUITE(step_error);

static const char DECAY[] = "model: body\nbody: {inertia: [1, 1, 1]}\n"
                            "forces: [{type: damping, linear: [1, 1, 1]}]\n"
                            "initial: {angular_velocity: [0, 0, 1e-4]}\n"
                            "integrator: {method: rk4, step: 0.5, duration: 3}\n";

/* The rate must settle at √8. */
static const char HULL[] = "model: vehicle\nbody: {mass: 13, inertia: [0.26, 0.23, "
                           "0.37]}\ninitial: {}\nensemble: {members: 3}\n"
                           "forces: [{type: damping, quadratic: [58, 55, 125, 4, 4, 4]}, "
                           "{type: load, torque: [0, 0, 'member == 1 ? 32 : 0.01']}]\n"
                           "integrator: {method: rkmk, step: 0.05, duration: 20}\n";

static double rk4_factor(double z) {
    return 1 - z + z * z / 2 - z * z * z / 6 + z * z * z * z / 24;
}

Test(step_error, is_the_difference_between_one_step_and_two_halves) {
    const double difference = fabs(rk4_factor(0.5) - pow(rk4_factor(0.25), 2));
    assert_near(final(run(DECAY, NULL), "step_error"), difference, 1e-3 * difference);
    assert_near(final(run(DECAY, LIST("integrator.duration=0")), "step_error"), 0, 0);
    cr_expect(isnan(final(run(DECAY, LIST("integrator.step=3", "initial.angular_velocity.2=9")),
                          "step_error")));
}

Test(step_error, of_a_body_n_is_that_of_the_same_body) {
    const char *integrator = "integrator={method: moser-veselov, step: 0.1, duration: 3}";
    const double wanted = final(run(DECAY, LIST("forces=null", "body.inertia=[5, 4, 3]", integrator,
                                                "initial.angular_velocity=[1, 2, 0.5]")),
                                "step_error");
    const tumble_result *dense =
        run("model: body-n\nbody: {second_moments: [1, 2, 3]}\ninitial: "
            "{angular_velocity: [[0, -0.5, 2], [0.5, 0, -1], [-2, 1, 0]]}\n",
            LIST(integrator));
    cr_assert_gt(wanted, 1e-4);
    assert_near(final(dense, "step_error"), wanted, 0.02 * wanted);
}

Test(step_error, a_false_steady_state_warns_with_a_step_that_does) {
    spit("s.yaml", HULL);
    assert_has(assert_exit(tumble("run", "s.yaml", "--backend", "reference"), 0).out,
               "warning   1 of 3 members have a step_error above 0.01");
    const tumble_result *result = open_result("s.h5");
    cr_assert_lt(column(result, "final", "wz")[1], 2);
    cr_expect_eq(number(result, "accuracy", "worst_member"), 1);
    assert_ok(tumble_result_report(result, "report.html"));
    assert_has(slurp("report.html"), "Warning: the step is too long");

    const tumble_result *finer =
        run(HULL, LIST(format("integrator.step=%s", fact(result, "accuracy", "suggested_step"))));
    cr_expect_eq(number(finer, "accuracy", "coarse_members"), 0);
    assert_near(column(finer, "final", "wz")[1], sqrt(8), 1e-9);

    assert_exit(tumble("run", "s.yaml", "--backend", "reference", "--members", "0:1", "-o", "a.h5"),
                0);
    assert_exit(tumble("run", "s.yaml", "--backend", "reference", "--members", "1:3", "-o", "b.h5"),
                0);
    assert_exit(tumble("merge", "a.h5", "b.h5", "-o", "m.h5"), 0);
    cr_expect_str_eq(fact(open_result("m.h5"), "advice", "step_error"),
                     fact(result, "advice", "step_error"));
}

/* The load grows as t², so the step is too long only late in the run. */
Test(step_error, is_tried_at_the_last_step_and_at_a_stop_but_forgives_a_slow_start) {
    const char *const *ramp =
        LIST("--members=1:2", "forces.1.torque=[0, 0, 1000]",
             "forces.2={type: load, torque: [0, 0, -1000], frequency: 0.014}");
    cr_expect_gt(final(run(HULL, ramp), "step_error"), 0.01);
    const tumble_result *stopped = run(
        HULL, joined(ramp, LIST("integrator.duration=1000", "stop=[{variable: t, above: 20}]")));
    cr_expect(final(stopped, "status") == STATUS_STOPPED && final(stopped, "step_error") > 0.01);
    cr_expect_lt(
        final(
            run(HULL, joined(ramp, LIST("integrator={method: verlet, step: 0.005, duration: 5}"))),
            "step_error"),
        0.01);
}

Test(step_error, a_name_of_the_study_hides_the_column) {
    const tumble_result *result = run(DECAY, LIST("observables={step_error: 7, steps: 8}"));
    cr_expect(final(result, "step_error") == 7 && final(result, "step_error_") < 1e-3);
    result =
        run(DECAY, LIST("inputs={steps: 8}", "body.inertia.0=steps/8", "integrator={duration: 1}"));
    cr_expect_geq(final(result, "steps_"), 10);
}

Test(step_error, check_counts_the_members_that_fail_at_once) {
    spit("s.yaml", HULL);
    assert_has(assert_exit(tumble("check", "s.yaml"), 0).out, "in their first steps");
    const char *said =
        assert_exit(tumble("check", "s.yaml", "--json", "--set", "integrator.step=0.5"), 0).out;
    assert_has(said, "\"ok\": 2,");
    assert_has(said, "first member 1: the step is too long");
    said = assert_exit(tumble("check", "s.yaml", "--json", "--set", "integrator={duration: 20}",
                              "--set",
                              "forces.0={type: point_charge, strength: 1, source: [member, 0, 0]}"),
                       0)
               .out;
    assert_has(said, "\"not-finite\": 1");
}

static double rate_error(const tumble_result *const pair[2], int member) {
    double gap = 0;
    double size = 0;
    for (const char *const *name = LIST("wx", "wy", "wz"); *name; name++) {
        double rates[2];
        for (int i = 0; i < 2; i++) {
            assert_ok(tumble_result_read(pair[i], "final", *name, member, 1, &rates[i]));
        }
        gap = hypot(gap, rates[1] - rates[0]);
        size = hypot(size, rates[0]);
    }
    return gap / size;
}

Test(step_error, no_hull_of_a_sweep_is_wrong_in_silence) {
    const tumble_result *pair[2] = {run(CASE("sweep/hulls"), NULL)};
    int wrong = 0;
    for (const char *const *method =
             LIST("rk4", "rkmk", "rkmk, tableau: cash-karp5", "verlet", "splitting, order: 2");
         *method; method++) {
        for (const char *const *step = LIST("0.25", "0.1", "0.04"); *step; step++) {
            pair[1] = run(
                CASE("sweep/hulls"),
                LIST(format("integrator={method: %s, step: %s, duration: 10}", *method, *step)));
            const double *status = column(pair[1], "final", "status");
            const double *errors = column(pair[1], "final", "step_error");
            for (int i = 0; i < rows(pair[1], "final"); i++) {
                const bool is_wrong = status[i] == STATUS_OK && rate_error(pair, i) > 0.05;
                cr_expect(!is_wrong || errors[i] > 0.01, "%s at %s, member %d", *method, *step, i);
                wrong += is_wrong;
            }
        }
    }
    cr_expect_gt(wrong, 30);
}
