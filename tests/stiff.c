/* Stiff drag: the implicit methods converge where step × damping / inertia is 100. */
#include "support/schemes.h"

SUITE(stiff);

static const char SPINNING[] = "model: body\nbody: {inertia: [1, 1, 1]}\n"
                               "forces: [{type: damping, linear: [1000, 1000, 1000]}]\n"
                               "initial: {angular_velocity: [0, 0, 1e-6]}\n"
                               "integrator: {step: 0.1, duration: 0.1}\n";

/* A centre of mass below the origin couples the stiff roll to the sway. */
static const char ROLLING[] =
    "model: vehicle\nbody: {mass: 30, center_of_mass: [0, 0, 0.02], inertia: [0.18, 3.5, 3.5], "
    "added_mass: [1, 35, 35, 0.07, 4.9, 4.9]}\n"
    "forces: [{type: gravity, acceleration: [0, 0, 9.81]}, {type: buoyancy, displaced_mass: 30}, "
    "{type: damping, linear: [2, 40, 40, 200, 60, 60]}, {type: load, force: [4, 0, 0], torque: "
    "[0.5, 0, 0]}]\n"
    "initial: {euler_zyx_deg: [0, 0, 20], position: [0, 0, 10], velocity: [1, 0, 0]}\n"
    "integrator: {step: 0.125, duration: 20}\n";

static bool solves_for_drag(const struct scheme *scheme) {
    return claims(scheme, DRAG) && !strstr(scheme->text, "kutta3") &&
           !strstr(scheme->text, "forward") &&
           (claims(scheme, SYMPLECTIC) || strstr(scheme->text, "gauss") ||
            strstr(scheme->text, "radau"));
}

/* One step multiplies the rate by a Padé approximant of exp(-z). */
Test(stiff, a_step_has_its_stability_function) {
    const double z = 100;
    const struct {
        const char *tableau;
        double factor;
    } cases[] = {{"gauss1", (1 - z / 2) / (1 + z / 2)},
                 {"gauss2", (1 - z / 2 + z * z / 12) / (1 + z / 2 + z * z / 12)},
                 {"radau2", (1 - z / 3) / (1 + 2 * z / 3 + z * z / 6)},
                 {"radau3", (1 - 2 * z / 5 + z * z / 20) /
                                (1 + 3 * z / 5 + 3 * z * z / 20 + z * z * z / 60)}};
    for (const char *const *method = LIST("rkmk", "vprk", "hp-vprk", "polar"); *method; method++) {
        for (int i = 0; i < COUNT(cases); i++) {
            const tumble_result *result =
                run(SPINNING, scheme_settings(format("%s tableau=%s", *method, cases[i].tableau)));
            assert_near_at(final(result, "wz") / 1e-6, cases[i].factor, 1e-9, *method, __LINE__);
        }
    }
    assert_near(final(run(SPINNING, scheme_settings("verlet")), "wz") / 1e-6, cases[0].factor,
                1e-9);
    assert_near(final(run(SPINNING, scheme_settings("euler-backward")), "wz") / 1e-6, 1 / (1 + z),
                1e-9);
}

/* The values are from an independent solution. Splitting opens with an explicit kick, which rings.
 */
Test(stiff, every_implicit_method_follows_a_stiff_roll) {
    EACH_SCHEME(scheme) {
        for (const char *const *precision = LIST("double", "single");
             *precision && solves_for_drag(scheme) && claims(scheme, VEHICLES); precision++) {
            const tumble_result *result =
                run(ROLLING, joined(scheme_settings(scheme->text),
                                    LIST(format("integrator.precision=%s", *precision))));
            const double tolerance = scheme->order > 2 && **precision == 'd' ? 1e-5 : 0.05;
            assert_near_at(final(result, "x"), 28.76502812508, tolerance, scheme->text, __LINE__);
            cr_expect(fabs(final(result, "qx") - 0.1163627690018) < tolerance / 10 ||
                          (strstr(scheme->text, "splitting") && final(result, "step_error") > 0.01),
                      "%s", scheme->text);
        }
    }
}

/* At rest it has no damping at all. The rate settles at √(torque / coefficient). */
Test(stiff, quadratic_drag_converges_from_rest) {
    EACH_SCHEME(scheme) {
        if (solves_for_drag(scheme)) {
            const tumble_result *result =
                run(SPINNING, joined(scheme_settings(scheme->text),
                                     LIST("forces=[{type: damping, quadratic: [1, 1, 1000]}, "
                                          "{type: load, torque: [0, 0, 250]}]",
                                          "initial={}", "integrator.duration=5")));
            cr_expect_eq(final(result, "status"), STATUS_OK, "%s", scheme->text);
            cr_expect(fabs(final(result, "wz") - 0.5) < 0.01 || final(result, "step_error") > 0.01,
                      "%s", scheme->text);
            cr_expect(!strstr(scheme->text, "radau") || fabs(final(result, "wz") - 0.5) < 1e-4,
                      "%s", scheme->text);
        }
    }
}

static void expect_equal_bits(const char *scheme) {
    const char *const *how = joined(scheme_settings(scheme),
                                    LIST("ensemble.members=19", "forces.2.linear.3=0.3*1.5^member",
                                         "forces.2.quadratic=[9, 9, 9, 'mod(member, 3)*1e4', 1, 1]",
                                         "integrator.duration=3", "output.every=0.3"));
    const tumble_result *reference = run(ROLLING, how);
    cr_assert_eq(number(reference, "counts", "ok"), 19);
    assert_same_result(reference, run(ROLLING, joined(how, LIST("--backend=cpu"))));
    if (has_time()) {
        use_standin();
        assert_same_result(reference, run(ROLLING, joined(how, LIST("--backend=cuda"))));
    }
}

Test(stiff, stiff_and_plain_members_share_a_pack_with_equal_bits) {
    expect_equal_bits("vprk tableau=radau2");
}

Test(stiff, and_so_they_do_under_verlet) {
    need_time();
    expect_equal_bits("verlet");
}
