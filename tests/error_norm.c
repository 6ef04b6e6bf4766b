/* What an adaptive step is judged by, and the times at which formulas are worked out. */
#include "support/support.h"

SUITE(error_norm);

#define AT_REST "model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1]}\ninitial: {}\n"

/* The spring comes to rest where a + a³ = 10. */
Test(error_norm, a_trial_that_blows_up_is_not_judged_by_its_own_size) {
    for (const char *const *tolerance = LIST("1e-2", "1e-5", "1e-8"); *tolerance; tolerance++) {
        const tumble_result *result = run(
            AT_REST "states:\n  a: {rate: b}\n  b: {rate: '(t > 970 ? 10 : 0) - 2*b - a - a^3'}\n",
            LIST(format("integrator={tolerance: %s, duration: 1000}", *tolerance)));
        assert_near(final(result, "a"), 2, 0.05);
    }
}

Test(error_norm, a_stiff_state_that_leaves_zero_is_not_excused_by_the_length_of_the_run) {
    const tumble_result *result = run(
        AT_REST "states: {u: {rate: 1000*(1 - u)}}\nstop: [{variable: t, above: 1}]\n"
                "integrator: {tolerance: 1e-2, duration: 1e4}\nmeasures: {top: {max: abs(u)}}\n",
        NULL);
    assert_near(final(result, "top"), 1, 0.05);
}

Test(error_norm, steps_do_not_chase_the_rounding_of_a_formula) {
    const tumble_result *result = run(AT_REST "states: {u: {rate: exp(t^6) - 1}}\n"
                                              "integrator: {tolerance: 1e-12, duration: 0.1}\n",
                                      NULL);
    assert_near(final(result, "u"), 1e-7 / 7 + 1e-13 / 26, 1e-15);
    cr_expect_lt(final(result, "steps"), 200);
    result =
        run(AT_REST "curves: {f: {points: [[2460000.6, 0], [2460000.601, 1], [2460000.602, 0]]}}\n"
                    "forces: [{type: formula, force: [f(2460000.5 + t/86400), 0, 0]}]\n"
                    "integrator: {duration: 86400}\n",
            NULL);
    assert_near(final(result, "vx"), 86.4, 1e-3);
    cr_expect_lt(final(result, "steps"), 200);
}

/* Each of its three modes is a damped oscillator, which decays at half its damping. */
#define HANGING                                                                            \
    "model: body\nbody: {inertia: [1, 1, 1]}\ninitial: {}\nintegrator: {duration: 2000}\n" \
    "forces:\n  - {type: point_force, force: [0, 0, -1], at: [0, 0, -1]}\n"                \
    "  - {type: point_force, force: [1, 0, 0], at: [1, 0, 0]}\n"                           \
    "  - {type: damping, linear: [0.2, 0.4, 1]}\n"

Test(error_norm, tangents_keep_the_steps_short_where_the_orbit_is_at_rest) {
    assert_near(final(run(HANGING, LIST("chaos=true")), "lyapunov"), -0.1, 0.003);
    const tumble_result *result = run(HANGING, LIST("chaos={spectrum: 6}"));
    assert_near(final(result, "lyapunov_3"), -0.2, 0.003);
    assert_near(final(result, "lyapunov_6"), -0.5, 0.003);
}

Test(error_norm, tangents_count_in_the_step_error) {
    const char *coarse = "integrator={method: rkmk, step: 3, duration: 300}";
    assert_near(final(run(HANGING, LIST(coarse)), "step_error"), 0, 1e-12);
    cr_expect_gt(final(run(HANGING, LIST(coarse, "chaos=true")), "step_error"), 0.01);
}

Test(error_norm, an_exponent_that_is_too_steep_for_a_fixed_step_gets_a_warning) {
    const tumble_result *result =
        run(HANGING, LIST("integrator={method: rkmk, tableau: radau3, step: 0.1, duration: 10}",
                          "forces.2.linear=[1, 1, 1e5]", "chaos={spectrum: 6}"));
    assert_has(fact(result, "advice", "spectrum"), "too steep for the step");
}

Test(error_norm, a_drift_above_one_per_cent_gets_a_warning) {
    const char *top =
        "model: body\nbody: {inertia: [1, 2, 2.5]}\ninitial: {angular_velocity: [1, 1, 1]}\n";
    const tumble_result *loose = run(top, LIST("integrator={tolerance: 1e-3, duration: 2000}"));
    const tumble_result *tight = run(top, LIST("integrator={duration: 2000}"));
    cr_expect_gt(number(loose, "drift", "energy"), 0.01);
    assert_has(fact(loose, "advice", "drift"), "lower integrator.tolerance");
    cr_expect_null(tumble_facts_find(tumble_result_facts(tight), "advice", "drift"));
}

Test(error_norm, ticks_and_outputs_fall_at_the_times_that_were_written) {
    for (const char *const *stepper =
             LIST("{duration: 1.2}", "{method: verlet, step: 0.1, duration: 1.2}");
         *stepper; stepper++) {
        const tumble_result *result =
            run(AT_REST "states:\n  early: {every: 0.3, update: early + (t < 0.9)}\n"
                        "  hit: {every: 0.1, update: hit + (t == 0.7)}\noutput: {every: 0.3}\n",
                LIST(format("integrator=%s", *stepper)));
        assert_near(final(result, "early"), 3, 0);
        assert_near(final(result, "hit"), 1, 0);
        assert_near(column(result, "trajectory", "t")[3], 0.9, 0);
    }
}

Test(error_norm, no_stage_lies_beyond_the_duration) {
    for (const char *const *method = LIST("rk4", "rkmk", "verlet"); *method; method++) {
        const tumble_result *result =
            run(AT_REST "forces: [{type: formula, force: [sqrt(0.3 - t), 0, 0]}]\n",
                LIST(format("integrator={method: %s, step: 0.1, duration: 0.3}", *method)));
        assert_near(final(result, "vx"), 2 * pow(0.3, 1.5) / 3, 0.007);
    }
}
