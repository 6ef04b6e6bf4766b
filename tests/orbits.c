/* Periodic orbits, against their periods and multipliers from theory. */
#include "math/eigenvalues.h"
#include "support/support.h"

SUITE(orbits);

static tumble_status try_orbits(const char *text, const char *const *how, int returns,
                                const char *path) {
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    assert_ok(try_study(text, how, &study, &options));
    return tumble_orbits(study, options, returns, path);
}

static const tumble_result *orbits_of(const char *text, const char *const *how, int returns) {
    static int count;
    const char *path = format("orbits-%d.h5", count++);
    assert_ok(try_orbits(text, how, returns, path));
    return open_result(path);
}

static double of(const tumble_result *result, const char *name, int member) {
    return column(result, "orbits", name)[member];
}

/* The companion matrix of x⁶ - 1, on which the plain shifts make no progress. */
Test(orbits, eigenvalues_of_a_cycle_are_the_roots_of_one) {
    double a[36] = {0};
    struct eigenvalue values[6];
    int found = 0;
    for (int i = 0; i < 6; i++) {
        a[(i + 1) % 6 * 6 + i] = 1;
    }
    cr_assert(find_eigenvalues(6, a, values));
    for (int k = 0; k < 36; k++) {
        const double angle = k % 6 * M_PI / 3;
        found |= (hypot(values[k / 6].re - cos(angle), values[k / 6].im - sin(angle)) < 1e-13)
                 << k % 6;
    }
    cr_expect_eq(found, 63);
}

/* The figures are SciPy's, for the model of Wisdom, Peale and Mignard (1984). */
static const char MOON[] = "model: body\nbody: {inertia: [0.5956, 0.8595, 1]}\ninputs: {guess: "
                           "{grid: {from: 0.53, to: 0.57, count: 3}}}\n"
                           "forces: [{type: gravity_gradient, mean_motion: 1, eccentricity: "
                           "0.1}]\nsection: {period: 2*pi}\n"
                           "initial: {angular_velocity: [0, 0, guess]}\n"
                           "integrator: {method: splitting, step: 2*pi/200, duration: 1}\n";

Test(orbits, a_moons_synchronous_spin_with_fixed_and_adaptive_steps) {
    for (const char *const *how =
             LIST("integrator.order=4", "integrator={duration: 1, tolerance: 1e-11}");
         *how; how++) {
        const tumble_result *result = orbits_of(MOON, LIST(*how), 1);
        cr_assert_eq(number(result, "counts", "ok"), 3);
        assert_near(final(result, "wz"), 0.5519400561337, 1e-7);
        assert_near(of(result, "period", 2), 2 * M_PI, 1e-14);
        assert_near(of(result, "multiplier_1_re", 2), -1.965950461244, 1e-6);
        assert_near(of(result, "multiplier_6_re", 2), -0.5086598160604, 1e-6);
        cr_expect(of(result, "same_as", 2) == 0 && of(result, "stable", 0) == 0);
    }
}

/* Van der Pol's cycle for μ = 1 has the period 6.6632868593 and the amplitude 2.0086198609. */
Test(orbits, a_limit_cycle_of_the_users_states_from_a_start_off_the_section) {
    const tumble_result *result =
        orbits_of("model: body\nbody: {inertia: [1, 1, 1]}\ninitial: {}\nsection: {variable: b, "
                  "direction: down}\n"
                  "states: {a: {initial: 1, rate: b}, b: {initial: 1, rate: (1 - a^2)*b - a}}\n"
                  "integrator: {method: rkmk, step: 0.01, duration: 30}\n",
                  NULL, 1);
    assert_near(of(result, "period", 0), 6.6632868593, 1e-7);
    assert_near(final(result, "a"), 2.0086198609, 1e-7);
    cr_expect_eq(of(result, "stable", 0), 1);
}

/* A pendulum that swings to a right angle has the period 4 K(1/2), at its own energy. */
Test(orbits, a_pendulum_keeps_its_energy) {
    const tumble_result *result =
        orbits_of("model: body\nbody: {inertia: [1.3, 1, 0.6]}\nsection: {variable: wy}\n"
                  "forces: [{type: point_force, force: [0, 0, -1], at: [0, 0, -1]}]\n"
                  "initial: {rotation_vector: [0, -pi/2, 0]}\n"
                  "integrator: {method: splitting, order: 6, step: 0.05, duration: 30}\n",
                  NULL, 1);
    assert_near(of(result, "period", 0), 4 * 1.854074677301372, 1e-9);
    assert_near(final(result, "energy"), 0, 1e-9);
}

/* Yaw obeys y'' = k y, so it has the multipliers exp(±√k). Roll and pitch shrink by exp(-1/2). */
static const char SADDLE[] =
    "model: body\nbody: {inertia: [1, 1, 1]}\ninputs: {k: 400, rest: 0}\n"
    "forces: [{type: formula, torque: [-2*roll - wx, -2*pitch - wy, k*(yaw - rest)]}]\n"
    "initial: {rotation_vector: [0, 0, rest]}\nsection: {period: 1}\n"
    "integrator: {method: rk4, step: 0.001, duration: 1}\n";

static double size_of(const tumble_result *result, int k) {
    return hypot(of(result, format("multiplier_%d_re", k), 0),
                 of(result, format("multiplier_%d_im", k), 0));
}

static bool advises(const tumble_result *result, const char *topic) {
    return tumble_facts_find(tumble_result_facts(result), "advice", topic) != NULL;
}

Test(orbits, a_huge_multiplier_is_right_and_only_what_rounding_hides_is_flagged) {
    for (int rate = 20; rate <= 40; rate += 20) {
        const tumble_result *result =
            orbits_of(SADDLE, LIST(format("inputs.k=%d", rate * rate)), 1);
        assert_near(size_of(result, 1) / exp(rate), 1, 1e-5);
        for (int k = 2; k <= 5; k++) {
            assert_near(size_of(result, k), exp(-0.5), 1e-9);
        }
        cr_expect(rate == 20 ? fabs(size_of(result, 6) - exp(-rate)) < 1e-8
                             : isnan(size_of(result, 6)));
        cr_expect_eq(advises(result, "multiplier_error"), rate == 40);
        cr_expect_eq(of(result, "stable", 0), 0);
    }
}

/* The rounding of its start alone leaves a gap of about 1e-4. */
Test(orbits, a_huge_multiplier_does_not_keep_an_orbit_from_being_found) {
    const tumble_result *result = orbits_of(
        SADDLE,
        LIST("inputs={k: 900, rest: 0.3}", "initial.rotation_vector=[1e-14, 0, 0.3 + 1e-15]"), 1);
    assert_near(size_of(result, 1) / exp(30), 1, 1e-4);
}

Test(orbits, a_weak_saddle_is_no_symmetry) {
    const tumble_result *result = orbits_of(SADDLE, LIST("inputs.k=9e-8"), 1);
    assert_near(size_of(result, 1), exp(3e-4), 1e-10);
    assert_near(size_of(result, 2), exp(-3e-4), 1e-10);
    cr_expect(of(result, "stable", 0) == 0 && !advises(result, "multiplier_error"));
}

/* It falls about an axis of moment I at the rate 1/√I, and may turn about the vertical. */
Test(orbits, an_upright_pendulum_has_both_of_its_saddles) {
    const tumble_result *result =
        orbits_of("model: body\nbody: {inertia: [1.3, 1, 0.6]}\nsection: {period: 20}\n"
                  "forces: [{type: point_force, force: [0, 0, -1], at: [0, 0, -1]}]\n"
                  "initial: {rotation_vector: [0, pi, 0]}\n"
                  "integrator: {method: splitting, order: 6, step: 0.05, duration: 20}\n",
                  NULL, 1);
    assert_near(size_of(result, 1) / exp(20), 1, 1e-6);
    assert_near(size_of(result, 2) / exp(20 / sqrt(1.3)), 1, 1e-6);
    cr_expect(size_of(result, 3) == 1 && size_of(result, 4) == 1);
}

static const char AT_REST[] = "model: body\nbody: {inertia: [1, 2, 3]}\ninitial: {}\n"
                              "section: {period: 2*pi}\nintegrator: {duration: 10}\n";

/* In each, one angle obeys a'' = 0.1 a - 0.5 a', and nothing holds the other two. */
Test(orbits, a_torque_that_reads_one_angle_keeps_its_multipliers) {
    for (const char *const *torque =
             LIST("0.1*roll - 0.5*wx, -wy, -wz", "-wx, 0.2*pitch - wy, -wz",
                  "-wx, -wy, 0.3*yaw - 1.5*wz", "0.1*r_3_2 - 0.5*wx, -wy, -wz");
         *torque; torque++) {
        const tumble_result *result =
            orbits_of(AT_REST, LIST(format("forces=[{type: formula, torque: [%s]}]", *torque)), 1);
        assert_near(size_of(result, 1), exp(M_PI * (-0.5 + sqrt(0.65))), 1e-6);
        cr_expect_eq(of(result, "stable", 0), 0, "%s", *torque);
    }
    const tumble_result *swing = orbits_of(
        AT_REST, LIST("forces=[{type: formula, frame: world, torque: [0, 0, -2*yaw]}]"), 1);
    double highest = 0;
    for (int k = 1; k <= 6; k++) {
        highest = fmax(highest, of(swing, format("multiplier_%d_im", k), 0));
    }
    assert_near(highest, fabs(sin(2 * M_PI * sqrt(2.0 / 3))), 1e-6);
}

static const char *state_u(const char *initial, const char *rate) {
    return format("states={u: {initial: '%s', rate: '%s'}}", initial, rate);
}

/* Each of these states gains in every period, however little. */
Test(orbits, a_slow_drift_is_no_orbit) {
    static const char *const cases[][2] = {{"1", "1/(1 + u^2)"},
                                           {"2000", "1/(1 + u^2)"},
                                           {"0", "exp(-u)"},
                                           {"25", "exp(-u)"},
                                           {"1", "1e-11"}};
    for (const char *const *how = LIST("integrator.duration=10",
                                       "integrator={method: rk4, step: 2*pi/50, duration: 10}");
         *how; how++) {
        for (int i = 0; i < COUNT(cases); i++) {
            const tumble_result *result =
                orbits_of(AT_REST, LIST(*how, state_u(cases[i][0], cases[i][1])), 1);
            cr_expect_eq(final(result, "status"), STATUS_NOT_CONVERGED, "%s, %s", cases[i][1],
                         *how);
        }
    }
}

/* Every start of the first two is periodic, and the last has a flat equilibrium at 1. */
Test(orbits, a_multiplier_of_one_does_not_make_an_orbit_a_drift) {
    for (const char *const *how =
             LIST(state_u("1", "u*cos(t)"),
                  "states={u: {initial: 1, rate: v}, v: {initial: 0, rate: -u}}",
                  state_u("1.5", "(1 - u)^3"));
         *how; how++) {
        const tumble_result *result = orbits_of(AT_REST, LIST(*how), 1);
        cr_expect_eq(final(result, "status"), STATUS_OK, "%s", *how);
    }
}

/* Each has three equilibria, at 0 and at ±1e-9. Those of the second are tiny turns. */
Test(orbits, close_orbits_with_other_multipliers_are_not_the_same) {
    const char *const *three = LIST("inputs={a: 1e-9*(member - 1)}", "ensemble.members=3");
    const tumble_result *result =
        orbits_of(AT_REST, joined(three, LIST(state_u("a", "u - 1e18*u^3"))), 1);
    for (int i = 0; i < 3; i++) {
        cr_expect(of(result, "same_as", i) == i && of(result, "stable", i) == (i != 1));
    }
    result = orbits_of(AT_REST,
                       joined(three, LIST("initial.rotation_vector=[a, 0, 0]",
                                          "forces=[{type: formula, torque: [roll - 1e18*roll^3 - "
                                          "wx, -pitch - wy, -yaw - wz]}]")),
                       1);
    cr_expect(of(result, "same_as", 1) == 1 && of(result, "stable", 1) == 0);
}

/* Near 0 each obeys u' = -u/4. */
Test(orbits, a_state_that_settles_at_zero_is_found_once) {
    for (const char *const *rate = LIST("-u/4", "-u/4 - u^3", "-sin(u)*(1 + cos(t))/4"); *rate;
         rate++) {
        const tumble_result *result =
            orbits_of(AT_REST, LIST("ensemble.members=4", state_u("0.4*(member - 1)", *rate)), 1);
        for (int i = 0; i < 4; i++) {
            assert_near(column(result, "final", "u")[i], 0, 1e-12);
            assert_near(of(result, "multiplier_4_re", i), exp(-M_PI / 2), 1e-6);
            cr_expect_eq(of(result, "same_as", i), 0, "%s", *rate);
        }
    }
}

static const char DRIVEN[] =
    "model: body\nbody: {inertia: [1, 1, 1]}\ninitial: {}\nsection: {period: 2*pi}\n"
    "curves: {wave: {points: [[0, 0], [pi, 0.2], [2*pi, 0]]}}\n"
    "forces: [{type: formula, torque: [-2*roll - wx, -2*pitch - wy, -2*yaw - wz]}, "
    "{type: load, torque: [0, 0, 0.1], frequency: 1}]\n"
    "integrator: {method: rk4, step: 2*pi/100, duration: 30}\n";

static const char *drive(const char *formula) {
    return format("forces.1={type: formula, torque: [0, 0, '%s']}", formula);
}

static void expect_wrong_period(const char *const *how, int returns, const char *cause) {
    cr_assert_eq(try_orbits(DRIVEN, how, returns, "o.h5"), TUMBLE_BAD_INPUT, "%s", *how);
    assert_has(tumble_error(), "do not repeat");
    assert_has(tumble_error(), cause);
}

Test(orbits, a_period_that_is_not_that_of_the_forces_is_refused) {
    expect_wrong_period(LIST("forces.1.frequency=2/3"), 1, "load, has the period 9.42477");
    expect_wrong_period(LIST("forces.1.frequency=2/3"), 2, "2 returns");
    expect_wrong_period(
        LIST("inputs.f={grid: {from: 1, to: 1.5, count: 2}}", "forces.1.frequency=f"), 1,
        "member 1");
    expect_wrong_period(
        LIST("forces.1={type: gravity_gradient, mean_motion: 0.5, eccentricity: 0.1}"), 1,
        "gravity_gradient");
    expect_wrong_period(LIST("states={a: {initial: 0, rate: sin(0.7*t) - a}}"), 1, "a rate");
    expect_wrong_period(LIST("model=vehicle", "body.mass=1",
                             "forces.1={type: current, velocity: [sin(0.7*t), 0, 0]}"),
                        1, "a formula");
    for (const char *const *formula =
             LIST("yaw*cos(t/2)", "100 + 1e-6*sin(1.1*t)", "wave(t)", "t > 20 ? 0.1 : 0",
                  "exp(-((t - 3)/0.001)^2)", "sin(yaw - 1.001*t)", "mod(t, 100) < 80 ? 0.1 : 0",
                  "t > 5000 ? 0.1 : 0");
         *formula; formula++) {
        expect_wrong_period(LIST(drive(*formula)), 1, "a formula");
    }
    cr_expect_eq(files_here(), 0);
}

Test(orbits, whole_multiples_of_the_period_of_the_forces_are_taken) {
    for (const char *const *how =
             LIST("forces.1.frequency=3", "forces.1={type: load, frequency: 0.3}",
                  "forces.1={type: gravity_gradient, mean_motion: 0.5}", drive("0.1*sin(yaw - t)"),
                  drive("0.1*sin(t/2)*cos(yaw)*sin(t/2)"), drive("wave(mod(t, 2*pi))"),
                  drive("0.1*sign(sin(2*t + 0.1))"), drive("sin(0.7*t)^2 + cos(0.7*t)^2 - 1"));
         *how; how++) {
        const tumble_result *result = orbits_of(DRIVEN, LIST(*how), 1);
        cr_expect(of(result, "stable", 0) == 1 && !advises(result, "period"), "%s", *how);
    }
    cr_expect_eq(of(orbits_of(DRIVEN, LIST("forces.1.frequency=2/3"), 3), "stable", 0), 1);
    assert_has(fact(orbits_of(DRIVEN, LIST("section.period=6.2832"), 1), "advice", "period"),
               "misses");
}

Test(orbits, custom_c_that_reads_the_time_must_close_twice) {
    need_time();
    spit("drive.c",
         "TUMBLE_FORCE(s, p) {\n"
         "    return wrench_of(zero_vector(), vec(K(0), K(0), 0.5 * cos(p.f * s.t)));\n}\n");
    const char *const *how =
        LIST("forces.1={type: custom, source: drive.c, parameters: {f: 1}}", "--backend=cpu");
    assert_has(fact(orbits_of(DRIVEN, how, 1), "advice", "period"), "custom C");
    expect_wrong_period(joined(how, LIST("forces.1.parameters.f=0.7")), 1, "custom C");
}

/* Every member comes to rest in one place. The first two have one value of `a`, and the others
 * another. */
Test(orbits, only_orbits_of_one_system_are_the_same) {
    static const struct {
        const char *setting;
        int systems;
    } cases[] = {{"body.inertia=[1, 1, a]", 2},
                 {"forces.1={type: damping, linear: [a, a, a]}", 2},
                 {"forces.1={type: formula, torque: [0, 0, -a*yaw]}", 2},
                 {"states={s: {initial: 0, rate: -a*s}}", 2},
                 {"states={s: {initial: a, rate: 1 - s}}", 1},
                 {"stop=[{variable: yaw, above: 2*a}]", 1},
                 {"measures={top: {max: 2*a*yaw}}", 1}};
    for (int i = 0; i < COUNT(cases); i++) {
        const tumble_result *result = orbits_of(
            DRIVEN,
            LIST("inputs={a: 1 + floor(member/2)/2}", "ensemble.members=4", "forces.1.torque.2=0",
                 "initial.rotation_vector=[0, 0, 0.01*member]", cases[i].setting),
            1);
        cr_expect_eq(number(result, "", "stable_orbits"), cases[i].systems, "%s", cases[i].setting);
        cr_expect_eq(of(result, "same_as", 3), 2 * (cases[i].systems - 1), "%s", cases[i].setting);
    }
}

static int count_of(const char *part, const char *text) {
    int count = 0;
    for (; (text = strstr(text, part)); text++) {
        count++;
    }
    return count;
}

#define ISLAND                                                                               \
    "inputs={phi: 'member == 0 ? 0.02 : member == 1 ? -0.03 : 0', spin: 'member == 2 ? 9 : " \
    "-1.41'}",                                                                               \
        "ensemble.members=3", "integrator.duration=100", "chaos=null", "plot=null",          \
        "section.columns=null"

/* Each of its three points is marked once. The second search starts at two different ones. */
Test(orbits, an_island_is_found_once_from_any_of_its_points_and_a_bad_guess_is_flagged) {
    const tumble_result *result =
        orbits_of(EXAMPLE("islands"), LIST(ISLAND, "section.when=null"), 3);
    assert_near(of(result, "period", 0), 11.5583093698, 1e-4);
    assert_near(final(result, "twist"), -1.44404812104, 1e-5);
    cr_expect(of(result, "stable", 1) == 1 && of(result, "same_as", 1) == 0);
    cr_expect(column(result, "final", "status")[2] == STATUS_INFEASIBLE &&
              isnan(of(result, "period", 2)));
    cr_assert_eq(rows(result, "crossings"), 6);
    const tumble_result *section = run(EXAMPLE("islands"), LIST(ISLAND));
    assert_ok(tumble_result_plot(
        section, LIST("x=heading", "y=twist", "xrange=-4:4", "yrange=-4:0", "orbits=orbits-0.h5"),
        "marked.svg"));
    cr_expect_eq(count_of("stroke-width:1.1;", slurp("marked.svg")), 3);

    const char *const *later = LIST(ISLAND, "section.when=null", "initial={}");
    for (int i = 0; i < 6; i++) {
        const double *values =
            column(result, "crossings", format("%c%c", "lp"[i / 3], "xyz"[i % 3]));
        later = joined(
            later, LIST(format("define.n%d='member ? %.17g : %.17g'", i, values[0], values[2])));
    }
    const tumble_result *again = orbits_of(
        EXAMPLE("islands"),
        joined(later, LIST("initial={angular_momentum: [n0, n1, n2], momentum: [n3, n4, n5]}")), 3);
    cr_expect_gt(fabs(column(again, "final", "heading")[1] - final(again, "heading")), 0.1);
    cr_expect_eq(of(again, "same_as", 1), 0);

    const tumble_result *brief =
        orbits_of(EXAMPLE("islands"), LIST(ISLAND, "integrator.duration=2"), 3);
    cr_expect_eq(final(brief, "status"), STATUS_NOT_CONVERGED);
    assert_has(fact(brief, "advice", "not-converged"), "found no orbit");
}

static void expect_as_on_the_reference(const char *backend) {
    const char *const *how = LIST(ISLAND, "section.when=null", "integrator.order=2");
    const tumble_result *wanted = orbits_of(EXAMPLE("islands"), how, 3);
    const tumble_result *result = orbits_of(EXAMPLE("islands"), joined(how, LIST(backend)), 3);
    cr_expect_eq(number(wanted, "counts", "ok"), 2);
    cr_expect(same_rows(wanted, 0, result, 0, "orbits", 3) &&
              same_rows(wanted, 0, result, 0, "final", 3));
}

Test(orbits, have_the_same_bits_on_the_cpu_and_on_cuda) {
    need_time();
    expect_as_on_the_reference("--backend=cpu");
    use_standin();
    expect_as_on_the_reference("--backend=cuda");
}

Test(orbits, what_cannot_close_is_refused) {
    static const char *const cases[][2] = {
        {"section=null", "need a `section`"},
        {"section={variable: wx}", "do not depend on the time"},
        {"states={k: {every: 2*pi, update: k}}", "states that tick"}};
    for (int i = 0; i < COUNT(cases); i++) {
        cr_expect_eq(try_orbits(MOON, LIST(cases[i][0]), 1, "o.h5"), TUMBLE_BAD_INPUT);
        assert_has(tumble_error(), cases[i][1]);
    }
    assert_has(assert_exit(tumble("orbits", EXAMPLE("islands"), "--returns", "2.5"), 2).err,
               "whole number");
    cr_expect_eq(files_here(), 0);
}
