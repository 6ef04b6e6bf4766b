/* Results against published figures, independent solvers and closed forms. */
#include <glob.h>

#include "support/schemes.h"

SUITE(references);

Test(references, every_case_ends_where_its_source_says) {
    glob_t cases;
    cr_assert_eq(glob(CASE("*"), 0, NULL, &cases), 0);
    cr_assert_geq(cases.gl_pathc, 7);
    for (size_t i = 0; i < cases.gl_pathc; i++) {
        const char *path = cases.gl_pathv[i];
        const double error = case_error(path, run(path, LIST("integrator.method=rk4")), NULL);
        cr_expect_leq(error, expected(path, "tolerance"), "%s: error %g", path, error);
    }
    globfree(&cases);
}

/* From order 4 on, a method meets the case's own tolerance. One of a lower order must close in on
 * the source's answer: half the step takes at least two fifths of its error away. */
static bool meets_case(const char *path, const struct scheme *scheme) {
    const char *const *how = scheme_settings(scheme->text);
    const char *initials = claims(scheme, MOMENTUM_ALONE) && scheme->order > 2 ? "wl" : NULL;
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    if (try_study(path, how, &study, &options) != TUMBLE_OK) {
        return false;
    }
    tumble_result *result = run(path, how);
    const double error = case_error(path, result, initials);
    const double tolerance = expected(path, "tolerance");
    if (scheme->order < 4 && error > tolerance) {
        const double step = final(result, "t") / number(result, "", "steps");
        release_now(result);
        result = run(path, joined(how, LIST(format("integrator.step=%.17g", step / 2))));
        const double finer = case_error(path, result, initials);
        cr_expect_leq(finer, 0.6 * error + tolerance, "%s on %s: %g, then %g", scheme->text, path,
                      error, finer);
    } else {
        cr_expect_leq(error, tolerance, "%s on %s: error %g", scheme->text, path, error);
    }
    release_now(result);
    return true;
}

Test(references, every_method_ends_where_the_sources_say) {
    glob_t cases;
    cr_assert_eq(glob(CASE("*"), 0, NULL, &cases), 0);
    EACH_SCHEME(scheme) {
        int met = 0;
        for (size_t i = 0; i < cases.gl_pathc; i++) {
            met += meets_case(cases.gl_pathv[i], scheme);
        }
        cr_expect_geq(met, 2, "%s", scheme->text);
    }
    globfree(&cases);
}

Test(references, nasa_brick_on_the_vector_path) {
    const tumble_result *result =
        run(CASE("nasa-brick"), LIST("--backend=cpu", "integrator.method=splitting"));
    cr_assert_leq(case_error(CASE("nasa-brick"), result, NULL), 1e-9);
}

static const char *const TOP =
    "model: body\nbody: {inertia: [2, 2, 3]}\ninitial: {angular_velocity: [0.3, 0, 2]}\n"
    "integrator: {method: splitting, order: 8, step: 0.03, duration: 5}\n";

/* Euler's equations give (wx, wy) = 0.3 (cos t, sin t) for this top. */
Test(references, a_symmetric_top_precesses_at_eulers_rate_both_ways_in_time) {
    for (int sign = -1; sign <= 1; sign += 2) {
        const tumble_result *result =
            run(TOP, LIST(format("integrator.duration=%d", 5 * sign), "output.every=0.4"));
        const double *t = column(result, "trajectory", "t");
        const double *wx = column(result, "trajectory", "wx");
        const double *wy = column(result, "trajectory", "wy");
        cr_assert_eq(rows(result, "trajectory"), 14);
        for (int i = 0; i < 14; i++) {
            assert_near(t[i], sign * (i < 13 ? i * 4 / 10.0 : 5), 0);
            assert_near(wx[i], 0.3 * cos(t[i]), 1e-12);
            assert_near(wy[i], 0.3 * sin(t[i]), 1e-12);
        }
    }
}

Test(references, a_thrown_vehicle_follows_a_parabola) {
    const tumble_result *result =
        run("model: vehicle\nbody: {mass: 2, inertia: [1, 2, 2.5]}\nforces: [{type: gravity, "
            "acceleration: [0, 0, -10]}]\n"
            "initial: {velocity: [3, 0, 4], angular_velocity: [1, 2, 3], position: [0, 0, 1]}\n"
            "integrator: {method: splitting, order: 8, step: 0.01, duration: 1.234}\n",
            NULL);
    assert_near(final(result, "t"), 1.234, 0);
    assert_near(final(result, "x"), 3 * 1.234, 1e-11);
    assert_near(final(result, "z"), 1 + 4 * 1.234 - 5 * 1.234 * 1.234, 1e-11);
    assert_near(final(result, "energy"), 25 + 0.5 * (1 + 8 + 22.5) + 20, 1e-10);
}

Test(references, a_step_longer_than_the_run_and_a_run_of_no_time) {
    assert_near(final(run(TOP, LIST("integrator.step=7", "integrator.duration=0.01")), "wy"),
                0.3 * sin(0.01), 1e-14);
    const tumble_result *still = run(TOP, LIST("integrator.duration=0", "output.every=1"));
    assert_near(final(still, "wx"), 0.3, 0);
    cr_assert_eq(rows(still, "trajectory"), 1);
}

/* A sphere feels no torque, and has the potential 3 n² J / (2 r³). */
Test(references, the_orbit_of_the_gravity_gradient_follows_keplers_equation) {
    for (int i = 0; i < 40; i++) {
        const double e = 0.025 * i;
        const double anomaly = 1.7 * i * i * 0.01 + 0.001;
        const double r = 1 - e * cos(anomaly);
        const tumble_result *result = run(
            "model: body\nbody: {inertia: [1, 1, 1]}\ninitial: {}\nintegrator: {method: verlet, "
            "step: 1, duration: 0}\n",
            LIST(
                format("forces=[{type: gravity_gradient, mean_motion: 2, eccentricity: %.17g}]", e),
                format("integrator.duration=%.17g", (anomaly - e * sin(anomaly)) / 2)));
        assert_near(final(result, "energy") * r * r * r, 6, 1e-11);
    }
}
