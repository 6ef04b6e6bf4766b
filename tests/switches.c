/* Forces and rates that jump, bend or pulse within a step. */
#include "support/support.h"

SUITE(switches);

/* x = t, and the force pushes across that. */
#define COASTING                                                                            \
    "model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1]}\ninitial: {velocity: [1, 0, 0]}\n" \
    "curves: {bump: {points: [[41, 0], [41.25, 2], [41.5, 0]]}}\nintegrator: {duration: 100}\n"

static const char *pushed_by(const char *force) {
    return format("forces=[{type: formula, force: [0, '%s', 0]}]", force);
}

static const struct {
    const char *force;
    double impulse;
} pulses[] = {{"exp(-((t - 37)/0.07)^2)", 0.07 * 1.7724538509055160},
              {"exp(-((x - 37)/0.0001)^2)", 0.0001 * 1.7724538509055160},
              {"1/cosh(50*(x - 13))^2", 0.04},
              {"tanh(100*(x - 61)) - tanh(100*(x - 61.1))", 0.2},
              {"max(0, 1 - 10*abs(x - 87))", 0.1},
              {"bump(x)", 0.5},
              {"x > 23.1 && x < 23.2 ? 3 : 0", 0.3},
              {"floor(x/3.33) - floor((x - 0.01)/3.33)", 0.31},
              {"sin(t) > 0.999", 16 * 2 * 0.044725087168733454}};

Test(switches, a_tolerance_feels_each_pulse_in_a_force_and_in_a_rate) {
    for (int i = 0; i < COUNT(pulses); i++) {
        const double force = final(run(COASTING, LIST(pushed_by(pulses[i].force))), "vy");
        const double rate =
            final(run(COASTING, LIST(format("states={u: {rate: '%s'}}", pulses[i].force))), "u");
        cr_expect(fabs(force - pulses[i].impulse) < 2e-7, "%s: %.12g", pulses[i].force, force);
        cr_expect(fabs(rate / pulses[i].impulse - 1) < 1e-6, "%s: %.12g", pulses[i].force, rate);
    }
}

Test(switches, a_pulse_with_no_net_impulse_still_moves_the_body) {
    const tumble_result *result =
        run(COASTING, LIST(pushed_by("-2*(t - 37)*exp(-(10*(t - 37))^2)*1000")));
    assert_near(final(result, "y"), sqrt(M_PI), 1e-5);
}

/* The speed across is the wavelet's integral, u exp(-u²), whose top is at u² = 1/2. */
Test(switches, nor_is_one_passed_over_that_leaves_no_trace) {
    const tumble_result *result =
        run(COASTING, LIST("define={u: 30*(t - 37)}", pushed_by("30*(1 - 2*u^2)*exp(-u^2)"),
                           "measures={top: {max: vy}}"));
    assert_near(final(result, "top"), sqrt(0.5 / M_E), 1e-6);
}

/* A spring that is kicked by δv = -y once in 3 units has a map whose half trace is cos 3 - (sin
 * 3)/2. */
Test(switches, a_pulse_of_stiffness_pushes_the_tangent_of_an_orbit_at_rest) {
    const double half_trace = fabs(cos(3) - 0.5 * sin(3));
    const tumble_result *result =
        run(COASTING, LIST("initial={}", "chaos=true", "integrator.duration=1500",
                           pushed_by("-(1 + 1e4/sqrt(pi)*exp(-(1e4*(mod(t, 3) - 1.37))^2))*y")));
    assert_near(final(result, "lyapunov"), acosh(half_trace) / 3, 0.005);
}

Test(switches, a_fixed_step_that_misses_a_built_in_force_has_a_large_step_error) {
    for (const char *const *force = LIST(
             "{type: point_charge, strength: 1e-3, source: [37.01, 0.001, 0]}",
             "{type: load, force: [0, 1, 0], frequency: 80*pi}",
             "{type: gravity_gradient, mean_motion: 0.1, eccentricity: 0.999, mean_anomaly: 1}");
         *force; force++) {
        const tumble_result *result =
            run(COASTING, LIST("integrator={method: rk4, step: 0.05, duration: 100}",
                               format("forces=[%s]", *force)));
        cr_expect_gt(final(result, "step_error"), 0.01, "%s", *force);
    }
}

Test(switches, tangents_of_an_orbit_that_rests_on_a_switch_get_a_warning) {
    const char *const *how = LIST("initial={}", pushed_by("-sign(y)*min(abs(y), 1)"));
    assert_has(fact(run(COASTING, joined(how, LIST("chaos=true"))), "advice", "tie"),
               "'-sign(y)*min(abs(y), 1)'");
    spit("s.yaml", COASTING "section: {period: 1}\n");
    const struct ran ran =
        tumble("orbits", "s.yaml", "--backend", "reference", "--set", how[0], "--set", how[1]);
    assert_has(format("%s%s", ran.out, ran.err), "exactly on a switch");
}

Test(switches, a_quotient_by_its_own_size_is_a_sign) {
    const tumble_result *result = run(COASTING, LIST(pushed_by("2*(x - 37.5)/abs(x - 37.5)")));
    assert_near(final(result, "vy"), 50, 1e-9);
    cr_expect_lt(final(result, "steps"), 20);
}

Test(switches, a_fixed_step_that_misses_a_pulse_has_a_large_step_error) {
    const char *coarse = "integrator={method: rk4, step: 4, duration: 100}";
    for (int i = 0; i < COUNT(pulses); i++) {
        const tumble_result *result =
            run(COASTING, LIST(coarse, pushed_by(format("1000*(%s)", pulses[i].force))));
        cr_expect_gt(final(result, "step_error"), 0.01, "%s", pulses[i].force);
    }
    const tumble_result *fine =
        run(COASTING, LIST("integrator={method: rk4, step: 0.01, duration: 100}",
                           pushed_by(pulses[0].force)));
    cr_expect_lt(final(fine, "step_error"), 1e-4);
}

/* The second pulse starts and ends with a step. */
Test(switches, a_fixed_step_that_goes_over_a_jump_has_its_error_as_step_error) {
    const char *step = "integrator={method: rk4, step: 0.1, duration: 100}";
    const tumble_result *result =
        run(COASTING, LIST(step, "states={u: {rate: t > 50.04 && t < 50.56}}"));
    cr_expect(fabs(final(result, "u") - 0.52) > 0.04 && final(result, "step_error") > 0.03);
    result = run(COASTING, LIST(step, "states={u: {rate: t > 50 && t < 50.5}}"));
    cr_expect(fabs(final(result, "u") - 0.5) < 1e-12 && final(result, "step_error") < 1e-9);
}

/* Under y'' = -sign y, a start at the speed 1 swings with the period 4. */
#define RELAY "initial.velocity=[0, 1, 0]", pushed_by("-sign(y)")

Test(switches, a_relay_takes_a_step_or_two_for_each_switch) {
    const tumble_result *result = run(COASTING, LIST(RELAY, "integrator.duration=100.5",
                                                     "section={variable: y, direction: down}"));
    assert_near(final(result, "y"), 0.375, 1e-9);
    cr_expect_lt(final(result, "steps") + final(result, "rejected"), 110);
    cr_assert_eq(rows(result, "crossings"), 25);
    assert_near(column(result, "crossings", "t")[24], 98, 1e-9);
}

Test(switches, one_that_switches_just_after_each_tick_does_not_chatter) {
    const tumble_result *result =
        run(COASTING, LIST(RELAY, "states={n: {every: 2 - 1e-9, update: n + 1}}"));
    cr_expect_null(tumble_facts_find(tumble_result_facts(result), "advice", "chatter"));
    assert_near(final(result, "vy"), 1, 1e-8);
}

/* Hertz's contact gives back all that it takes. */
Test(switches, a_branch_that_is_no_number_beyond_its_switch_does_no_harm) {
    const tumble_result *result =
        run(COASTING,
            LIST("forces=[{type: formula, force: ['x > 50 ? -1e4*(x - 50)^1.5 : 0', 0, 0]}]"));
    assert_near(final(result, "vx"), -1, 1e-6);
}

/* Under u' = 4 cos t - sign u, u passes zero every π, where 4 sin t = π/2. Its tangent changes only
 * there, by the ratio of the rates after and before. */
Test(switches, the_exponent_of_a_forced_relay_comes_from_its_jumps_alone) {
    const tumble_result *result =
        run("model: body\nbody: {inertia: [1, 1, 1]}\ninitial: {}\nchaos: {spectrum: 7}\n"
            "states: {u: {initial: 1, rate: 4*cos(t) - sign(u)}}\nintegrator: {duration: 2000}\n",
            NULL);
    const double at_switch = sqrt(16 - M_PI * M_PI / 4);
    assert_near(final(result, "lyapunov_7"), log((at_switch - 1) / (at_switch + 1)) / M_PI, 0.003);
}

Test(switches, chatter_is_named_with_its_formula_and_its_cure) {
    const tumble_result *result =
        run(COASTING, LIST("integrator={tolerance: 1e-5, duration: 2}",
                           "forces=[{type: formula, force: [-0.8*sign(vx), 0, 0]}]"));
    assert_near(final(result, "x"), 0.625, 1e-3);
    assert_has(fact(result, "advice", "chatter"), "'-0.8*sign(vx)'");
    assert_has(fact(result, "advice", "chatter"), "tanh");
}

Test(switches, a_member_that_stops_chattering_takes_long_steps_again) {
    const tumble_result *result =
        run(COASTING, LIST("integrator={tolerance: 1e-6, duration: 10}",
                           "states={u: {rate: 't < 1.1 && u > 1 ? -1 : 1'}}"));
    assert_near(final(result, "u"), 9.9, 2e-3);
    cr_expect_lt(final(result, "steps"), 300);
}
