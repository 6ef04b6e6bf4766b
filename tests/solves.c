/* The solves of the implicit methods: they converge at any scale, and leave no bias. */
#include "support/schemes.h"

SUITE(solves);

static const char VEHICLE[] =
    "model: vehicle\ninputs: {s: 1, a: {normal: {mean: 0, std: 0.1}}}\nensemble: {members: 5}\n"
    "body: {mass: 100, inertia: [10, 12, 14]}\ninitial: {}\n"
    "integrator: {method: verlet, step: 0.01, duration: 0.5}\n";

static const tumble_result *run_well(const char *study, const struct scheme *scheme,
                                     const char *const *how) {
    const tumble_result *result = run(study, joined(scheme_settings(scheme->text), how));
    cr_assert_eq(number(result, "counts", "ok"), number(result, "", "members"), "%s with %s %s",
                 scheme->text, how[0], how[1]);
    return result;
}

static bool solves_on_vehicles(const struct scheme *scheme) {
    return claims(scheme, VEHICLES) &&
           (strstr(scheme->text, "gauss") ||
            (claims(scheme, SYMPLECTIC) && !strstr(scheme->text, "splitting")));
}

Test(solves, a_vehicle_coasts_at_any_speed) {
    need_time();
    const char *const *centres = LIST("[0, 0, 0]", "[0.1, 0.05, 0.2]");
    EACH_SCHEME(scheme) {
        for (int c = 0; solves_on_vehicles(scheme) && centres[c]; c++) {
            for (int power = -9; power <= 9; power += 2) {
                const double s = pow(10, power);
                const tumble_result *result = run_well(
                    VEHICLE, scheme,
                    LIST(format("inputs.s=%g", s), format("body.center_of_mass=%s", centres[c]),
                         "initial.velocity=[s, s*a, 0.3*s]"));
                assert_near(final(result, "x") / s, 0.5, 1e-9);
                assert_near(final(result, "qw"), 1, 1e-12);
            }
        }
    }
}

Test(solves, a_tilted_vehicle_falls_from_rest_at_any_scale) {
    EACH_SCHEME(scheme) {
        for (int power = -9; solves_on_vehicles(scheme) && power <= 9; power += 3) {
            const double s = pow(10, power);
            const tumble_result *result = run_well(
                VEHICLE, scheme,
                LIST(format("inputs.s=%g", s), "initial.rotation_vector=[0.3, 1 + a, -0.2]",
                     "forces=[{type: gravity, acceleration: [0, 0, s]}]"));
            /* Euler's methods take the speed of one end of each of the 50 steps. */
            const double lag = strstr(scheme->text, "forward")    ? -0.02
                               : strstr(scheme->text, "backward") ? 0.02
                                                                  : 0;
            assert_near(final(result, "z") / s, 0.125 * (1 + lag), 1e-10);
        }
    }
}

Test(solves, a_fast_vehicle_that_a_torque_turns_is_not_held_straight) {
    const tumble_result *result =
        run(VEHICLE, LIST("integrator.method=vprk", "initial.velocity=[40, 0, 0]",
                          "forces=[{type: load, torque: [2, 0, 0], frequency: 1, phase: -pi/2}]"));
    assert_near(final(result, "lx"), 2 * (1 - cos(0.5)), 1e-9);
}

Test(solves, a_body_spins_steadily_at_any_scale_of_time_and_of_inertia) {
    EACH_SCHEME(scheme) {
        for (int power = -9; power <= 9; power += 6) {
            const double s = pow(10, power);
            const tumble_result *result =
                run_well(VEHICLE, scheme,
                         LIST(format("inputs.s=%g", s),
                              claims(scheme, VEHICLES) ? "model=vehicle" : "model=body",
                              "body={mass: s, inertia: [10*s, 12*s, 14*s]}",
                              "initial.angular_velocity=[0, 0, s]", "integrator.step=0.01/s",
                              "integrator.duration=0.5/s"));
            assert_near(final(result, "wz") / s, 1, 1e-13);
            assert_near(final(result, "qz"), sin(0.25), 1e-4);
        }
    }
}

Test(solves, polar_takes_the_dipole_at_the_steps_that_vprk_takes) {
    for (const char *const *step = LIST("0.05", "0.1"); *step; step++) {
        const tumble_result *result = run(
            CASE("dipole"), LIST("integrator.method=polar", format("integrator.step=%s", *step)));
        cr_expect_eq(final(result, "status"), STATUS_OK);
        cr_expect_lt(case_error(CASE("dipole"), result, "ql"), 1e-3);
    }
}

/* Each keeps the energy of a free body, exactly or to far below rounding at its step. The mean of
 * 64 random walks lies within half their spread of zero: that is four standard errors. */
Test(solves, the_error_of_the_energy_has_no_sign) {
    need_time();
    const char *const cases[][2] = {{"vprk tableau=gauss3", "0.01"},
                                    {"polar tableau=gauss1", "0.02"},
                                    {"moser-veselov", "0.1"},
                                    {"midpoint", "0.1"},
                                    {"discrete-gradient gradient=midpoint", "0.01"}};
    for (int i = 0; i < COUNT(cases); i++) {
        const tumble_result *result =
            run("model: body\nbody: {inertia: [4, 3, 2]}\nensemble: {members: 64, seed: 1}\n"
                "inputs: {a: {uniform: {low: 0, high: 2*pi}}, b: {uniform: {low: 1, high: 2}}}\n"
                "initial: {angular_momentum: [b*cos(a), 0, 2*b*sin(a)], on_energy: {value: 8, "
                "solve_for: ly}}\n",
                joined(scheme_settings(cases[i][0]),
                       LIST("--backend=cpu", format("integrator.step=%s", cases[i][1]),
                            format("integrator.duration=1e5*%s", cases[i][1]))));
        const char *const *energy = LIST("variable", "energy");
        cr_assert_eq(number(result, "counts", "ok"), 64);
        assert_near_at(lookup(result, "statistics", energy, "mean"), 8,
                       0.5 * lookup(result, "statistics", energy, "std"), cases[i][0], __LINE__);
    }
}
