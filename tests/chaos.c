/* The Lyapunov exponent and MEGNO tell order from chaos, and leave the orbit alone. */
#include "support/schemes.h"

SUITE(chaos);

/* Neighbours of a regular orbit part linearly: the exponent falls as log(t)/t, and MEGNO nears 2.
 */
static void expect_regular(const char *study, const char *const *how) {
    const tumble_result *result =
        run(study, joined(how, LIST("chaos=true",
                                    "integrator={method: splitting, step: 0.2, duration: 1e4}")));
    cr_expect_lt(fabs(final(result, "lyapunov")), 1.5 * log(1e4) / 1e4);
    assert_near(final(result, "megno"), 2, 0.2);
}

Test(chaos, a_free_body_is_regular) { expect_regular(CASE("free-body"), LIST("output=null")); }

/* Clebsch's condition is Σ I₁ (1/m₂ - 1/m₃) = 0, summed cyclically. */
Test(chaos, a_clebsch_vehicle_is_regular) {
    expect_regular(
        "model: vehicle\nbody: {mass: 1, inertia: [4, 3, 2], added_mass: [0, 1/3, 1, 0, 0, 0]}\n"
        "initial: {momentum: [1, 0.5, 1.5], angular_momentum: [1, 2, -1]}\n",
        LIST("output=null"));
}

#define TOP                                                                              \
    "model: body\nbody: {inertia: [2, 2, 1]}\nchaos: true\n"                             \
    "forces: [{type: point_force, force: [0, 0, -1], at: [1, 0, 0]}]\n"                  \
    "initial: {rotation_vector: [0.3, 0.4, 0.2], angular_velocity: [1e-12, 1e-12, 0]}\n" \
    "integrator: {method: splitting, step: 0.2, duration: 4000}\n"

/* Kovalevskaya's top is integrable, and so is a Kepler ellipse. */
Test(chaos, so_are_a_top_that_starts_at_rest_and_a_satellite_in_si_units) {
    assert_near(final(run(TOP, NULL), "megno"), 2, 0.3);
    const tumble_result *kepler = run(
        "model: vehicle\nbody: {mass: 1000, inertia: [500, 600, 700]}\nchaos: true\n"
        "forces: [{type: point_charge, strength: -3.986004418e17, source: [0, 0, 0]}]\n"
        "initial: {position: [7e6, 0, 0], velocity: [0, 7700, 0], angular_velocity: [0, 0, 1e-3]}\n"
        "integrator: {method: splitting, step: 60, duration: 3000000}\n"
        "stop: [{variable: megno, above: 6}]\n",
        NULL);
    cr_expect_eq(final(kepler, "status"), STATUS_OK);
    assert_near(final(kepler, "megno"), 2, 0.3);
}

/* In units of 1/8 of the length and 4 times the time, 1,024 from the origin. */
Test(chaos, the_indicators_owe_nothing_to_the_units_or_the_origin) {
    static const char study[] =
        "model: vehicle\nbody: {mass: 1, inertia: [4*m^2, 3*m^2, 2*m^2], added_mass: [0, 1, 2, 0, "
        "0, 0]}\n"
        "forces: [{type: potential, energy: ((x - o)^2 + y^2 + z^2)/s^2}]\nchaos: {spectrum: 2}\n"
        "initial: {position: [o + m, 0, 0], velocity: [0, m/s, m/s], angular_velocity: [1/s, 0, "
        "0]}\n"
        "integrator: {method: verlet, step: 0.1*s, duration: 10*s}\n";
    const tumble_result *one = run(study, LIST("inputs={m: 1, s: 1, o: 0}"));
    const tumble_result *other = run(study, LIST("inputs={m: 8, s: 0.25, o: 1024}"));
    assert_near(final(other, "megno"), final(one, "megno"), 1e-9);
    assert_near(final(other, "sali"), final(one, "sali"), 1e-9);
    assert_near(final(other, "lyapunov_2") / 4, final(one, "lyapunov_2"), 1e-9);
}

/* A spin w about the middle of the moments 1, 2, 3 has the exponents w/√3, its negative and zeros.
 * Two tangents align at the difference of the first two exponents. */
Test(chaos, the_spectrum_of_a_steady_spin_comes_in_pairs_and_has_a_history) {
    for (const char *const *how = LIST("integrator={method: verlet, step: 0.05, duration: 400}",
                                       "integrator={method: rk4, step: 0.1, duration: 400}",
                                       "integrator={duration: 400}");
         *how; how++) {
        const tumble_result *result =
            run("model: body\nbody: {inertia: [1, 2, 3]}\ninitial: {angular_velocity: [0, 1, 0]}\n"
                "chaos: {spectrum: 6}\noutput: {every: 100}\n",
                LIST(*how));
        double sum = 0;
        for (int k = 1; k <= 6; k++) {
            const double exponent = final(result, format("lyapunov_%d", k));
            assert_near(exponent, ((k == 1) - (k == 6)) / sqrt(3), 0.025);
            sum += exponent;
        }
        assert_near(sum, 0, 1e-6);
        const double *sali = column(result, "trajectory", "sali");
        assert_near(sali[0], sqrt(2), 0);
        assert_near(log(sali[2] / sali[3]) / 100, 1 / sqrt(3), 0.01);
    }
}

/* Its rest is isolated, so every exponent is half the damping. A stretch of q would have 0. */
Test(chaos, rk4_has_no_exponent_along_the_quaternion) {
    const tumble_result *result =
        run("model: body\nbody: {inertia: [1, 1, 1]}\ninitial: {rotation_vector: [0.3, 0.2, 0.1]}\n"
            "forces: [{type: potential, energy: -r_3_3 - r_1_1}, {type: damping, linear: [0.2, "
            "0.2, 0.2]}]\n"
            "integrator: {method: rk4, step: 0.1, duration: 1000}\nchaos: true\n",
            NULL);
    assert_near(final(result, "lyapunov"), -0.1, 0.003);
}

/* The means are those of an independent solve of the variational equations. */
Test(chaos, the_exponents_of_a_tumbling_moon) {
    need_time();
    const tumble_result *result =
        run("model: body\nbody: {inertia: [0.5956, 0.8595, 1]}\nchaos: {spectrum: 6}\n"
            "inputs: {tilt: {grid: {from: 0.2, to: 0.5, count: 400}}}\n"
            "forces: [{type: gravity_gradient, mean_motion: 1, eccentricity: 0.1}]\n"
            "initial: {rotation_vector: [tilt, 0, 0], angular_velocity: [0, 0, 1]}\n"
            "integrator: {method: splitting, step: 2*pi/32, duration: 400*pi}\n",
            LIST("--backend=cpu"));
    const double wanted[] = {0.149, 0.070, 0.023, -0.023, -0.070, -0.149};
    for (int k = 0; k < 6; k++) {
        assert_near(
            lookup(result, "statistics", LIST("variable", format("lyapunov_%d", k + 1)), "mean"),
            wanted[k], 0.005);
    }
}

/* MEGNO of an exponent λ is λt/2. */
Test(chaos, a_stop_ends_a_member_at_the_first_step_beyond_it) {
    for (const char *const *how = LIST("integrator={method: splitting, step: 0.1, duration: 400}",
                                       "integrator={duration: 400, max_step: 0.1}");
         *how; how++) {
        const tumble_result *result =
            run("model: body\nbody: {inertia: [1, 2, 3]}\ninitial: {angular_velocity: [0, 1, 0]}\n"
                "chaos: true\nstop: [{variable: megno, above: 30}]\n",
                LIST(*how));
        cr_expect_eq(final(result, "status"), STATUS_STOPPED);
        assert_near(final(result, "megno"), 30.015, 0.015);
        assert_near(final(result, "t"), 60 * sqrt(3), 1);
    }
}

Test(chaos, what_cannot_be_trusted_says_so) {
    assert_has(
        tumble_study_warning(
            study_of(TOP, LIST("integrator.precision=single", "integrator.duration=1e6")), 0),
        "single precision cannot give MEGNO");
    assert_has(tumble_study_warning(
                   study_of(TOP, LIST("forces.1={type: formula, torque: [sign(qx), 0, 0]}")), 0),
               "tangents do not see the jump");
    cr_expect_null(tumble_study_warning(
        study_of(TOP, LIST("forces.1={type: formula, torque: [t > 1, 0, 0]}")), 0));
    assert_has(refusal(TOP, LIST("chaos={spectrum: 7}")), "has 6 exponents");
    const tumble_result *straight =
        run("model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1], added_mass: [1, 0, 0, 0, 0, 0]}\n"
            "initial: {velocity: [100, 0, 0]}\n"
            "integrator: {method: verlet, step: 0.1, duration: 1}\nchaos: true\n",
            NULL);
    cr_expect(isnan(final(straight, "megno")));
    assert_has(fact(straight, "advice", "chaos"), "1 members have indicators that are not numbers");
}

Test(chaos, tangents_change_no_bit_of_an_orbit) {
    const char *const *brief = LIST("output=null", "integrator.step=0.05", "integrator.duration=1");
    EACH_SCHEME(scheme) {
        const char *path = claims(scheme, VEHICLES | DRAG) ? CASE("full-drag")
                           : claims(scheme, FORCES)        ? CASE("full-body")
                                                           : CASE("free-body");
        const char *const *how = joined(scheme_settings(scheme->text), brief);
        tumble_result *plain = run(path, how);
        tumble_result *followed = run(path, joined(how, LIST("chaos=true")));
        cr_expect(keeps_columns_of(followed, plain), "%s", scheme->text);
        release_now(plain);
        release_now(followed);
    }
}

Test(chaos, the_section_has_a_sea_and_islands_on_every_back_end_with_its_orbits_unchanged) {
    need_time();
    const char *const *how = LIST("ensemble.members=32", "section=null", "integrator.step=0.1",
                                  "integrator.duration=1000");
    const tumble_result *plain = run(EXAMPLE("section"), how);
    how = joined(how, LIST("chaos={spectrum: 2}"));
    const tumble_result *result = run(EXAMPLE("section"), how);
    int sea = 0;
    int islands = 0;
    for (int i = 0; i < 32; i++) {
        sea += column(result, "final", "lyapunov")[i] > 0.02 &&
               column(result, "final", "megno")[i] > 10;
        islands += column(result, "final", "megno")[i] < 2.5;
        assert_near(column(result, "final", "lx")[i], column(plain, "final", "lx")[i], 0);
    }
    cr_expect(sea > 0 && islands > 0, "%d, %d", sea, islands);
    cr_expect(same_rows(result, 0, run(EXAMPLE("section"), joined(how, LIST("--backend=cpu"))), 0,
                        "final", 32));
    use_standin();
    cr_expect(same_rows(result, 0, run(EXAMPLE("section"), joined(how, LIST("--backend=cuda"))), 0,
                        "final", 32));
}

Test(chaos, a_member_that_never_moved_has_no_indicators) {
    const tumble_result *result =
        run(CASE("free-body"), LIST("chaos=true", "ensemble.members=3", "integrator.duration=1",
                                    "initial={angular_momentum: [1, 1, 0], on_energy: {solve_for: "
                                    "lz, value: 'member == 0 ? 0 : member == 1 ? 1e12 : 3'}}"));
    const double *status = column(result, "final", "status");
    cr_assert(status[0] == STATUS_INFEASIBLE && status[1] == STATUS_NOT_CONVERGED);
    for (int i = 0; i < 3; i++) {
        cr_expect_eq(isnan(column(result, "final", "megno")[i]) != 0, i < 2);
        cr_expect_eq(isnan(column(result, "final", "lyapunov")[i]) != 0, i < 2);
    }
}
