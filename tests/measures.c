/* Measures have the values of calculus, between steps too, and change nothing else. */
#include <signal.h>

#include "support/support.h"

SUITE(measures);

/* z = a sin t */
static const char SWING[] =
    "model: vehicle\ninputs: {a: 1}\nbody: {mass: 1, inertia: [1, 1, 1]}\n"
    "forces: [{type: potential, energy: z^2/2}]\ninitial: {velocity: [0, 0, a]}\n"
    "integrator: {tolerance: 1e-10, duration: 5}\nmeasures:\n  top: {max: z}\n  bottom: {min: z}\n"
    "  area: {integral: z}\n  power: {mean: z^2}\n  late: {max: z, after: 2}\n"
    "  rest: {mean: z, after: 2.01}\n  way: {integral: abs(z)}\n  high: {mean: z > 0.5}\n"
    "  miss: {min: abs(z - 0.3)}\n";

static void assert_swing(const tumble_result *result, double tolerance) {
    assert_near(final(result, "top"), 1, tolerance);
    assert_near(final(result, "bottom"), -1, tolerance);
    assert_near(final(result, "area"), 1 - cos(5), tolerance);
    assert_near(final(result, "power"), 0.5 - sin(10) / 20, tolerance);
    assert_near(final(result, "late"), sin(2), tolerance);
    assert_near(final(result, "rest"), (cos(2.01) - cos(5)) / 2.99, tolerance);
    assert_near(final(result, "way"), 3 + cos(5), tolerance);
    assert_near(final(result, "high"), 2 * M_PI / 15, tolerance);
    assert_near(final(result, "miss"), 0, tolerance);
}

/* At the ends of these steps alone, the top would be missed by up to h²/8. */
Test(measures, are_as_accurate_as_the_motion) {
    assert_swing(run(SWING, NULL), 1e-9);
    assert_swing(run(SWING, LIST("integrator.order=5", "integrator.tolerance=1e-7")), 2e-6);
    assert_swing(
        run(SWING, LIST("integrator={method: splitting, order: 8, step: 0.15, duration: 5}")),
        1e-8);
    assert_swing(run(SWING, LIST("integrator={method: rk4, step: 0.07, duration: 5}")), 3e-6);
    assert_swing(run(SWING, LIST("integrator={method: verlet, step: 0.003, duration: 5}")), 5e-6);
    assert_swing(
        run(SWING, LIST("integrator={method: rkmk, step: 0.07, duration: 5, precision: single}")),
        3e-5);
}

/* A coasting vehicle takes about a dozen steps. */
Test(measures, resolve_what_the_steps_know_nothing_of) {
    const tumble_result *result =
        run(SWING, LIST("forces=null", "integrator.duration=100",
                        "measures={wave: {integral: cos(50*z)}, crest: {max: z*sin(z)}, "
                        "near: {min: 'hypot(z - 61.5, 0.01)'}, beyond: {mean: z > 100/3}}"));
    cr_expect_lt(final(result, "steps"), 20);
    assert_near(final(result, "wave"), sin(5000) / 50, 1e-8);
    const double top = 30.5 * M_PI + 1 / (30.5 * M_PI); /* where tan z = -z */
    assert_near(final(result, "crest"), top * sin(top), 1e-8);
    assert_near(final(result, "near"), 0.01, 1e-9);
    assert_near(final(result, "beyond"), 2.0 / 3, 1e-9);
}

static const char *const STEPPERS[] = {
    "integrator.tolerance=1e-10",
    "integrator={method: splitting, order: 6, step: 0.11, duration: 5}", NULL};

Test(measures, end_where_the_member_does) {
    const struct {
        const char *setting;
        double t;
    } ends[] = {
        {"stop=[{variable: z, below: -0.5}]", 7 * M_PI / 6},
        {"section={variable: z, value: 0.25, direction: both, count: 2}", M_PI - asin(0.25)},
        {"section={variable: z^3, value: -0.001, direction: down, count: 1}", M_PI + asin(0.1)},
        {"section={period: 1.3, count: 3}", 3.9}};
    for (int i = 0; i < 2 * COUNT(ends); i++) {
        const tumble_result *result = run(SWING, LIST(STEPPERS[i % 2], ends[i / 2].setting));
        const double t = ends[i / 2].t;
        assert_near(final(result, "t"), t, 1e-8);
        assert_near(final(result, "area"), 1 - cos(t), 1e-8);
        assert_near(final(result, "bottom"), fmin(sin(t), 0), 1e-8);
        assert_near(final(result, "rest"), (cos(2.01) - cos(t)) / (t - 2.01), 1e-8);
    }
}

Test(measures, of_a_member_that_stops_at_once_are_those_of_its_start) {
    for (const char *const *stepper = STEPPERS; *stepper; stepper++) {
        const tumble_result *result = run(
            SWING, LIST(*stepper, "initial.position=[0, 0, -3]", "stop=[{variable: z, below: 0}]"));
        assert_near(final(result, "top"), -3, 0);
        assert_near(final(result, "area"), 0, 0);
    }
}

Test(measures, run_backwards_with_the_time) {
    for (const char *const *stepper = STEPPERS; *stepper; stepper++) {
        const tumble_result *result = run(SWING, LIST(*stepper, "integrator.duration=-5"));
        assert_near(final(result, "area"), 1 - cos(5), 1e-8);
        assert_near(final(result, "rest"), (cos(5) - cos(2.01)) / 2.99, 1e-8);
        assert_near(final(result, "late"), 1, 1e-8);
    }
}

/* The count is 1 from t = 0, and 11 at the end. */
Test(measures, take_a_held_state_as_steps) {
    for (const char *const *stepper = LIST("integrator.tolerance=1e-8",
                                           "integrator={method: verlet, step: 0.25, duration: 5}");
         *stepper; stepper++) {
        const tumble_result *result =
            run(SWING, LIST(*stepper, "states={n: {every: 0.5, update: n + 1}}",
                            "measures={sum: {integral: n}, most: {max: n}, least: {min: n}}"));
        assert_near(final(result, "sum"), 0.5 * 55, 1e-13);
        assert_near(final(result, "most"), 11, 0);
        assert_near(final(result, "least"), 1, 0);
    }
}

/* The speed falls as exp(-1000 t), in steps of 0.1. A cubic would swing to -14. */
Test(measures, do_not_overshoot_under_stiff_drag) {
    const tumble_result *result =
        run(SWING, LIST("forces=[{type: damping, linear: [1000, 1000, 1000, 1, 1, 1]}]",
                        "integrator={method: rkmk, tableau: radau3, step: 0.1, duration: 1}",
                        "measures={least: {min: vz}, most: {max: vz}, way: {integral: vz}}"));
    assert_near(final(result, "least"), 0, 0.02);
    assert_near(final(result, "most"), 1, 0);
    assert_near(final(result, "way"), 1e-3, 0.005);
}

Test(measures, of_rounding_alone_have_a_value) {
    for (const char *const *stepper = STEPPERS; *stepper; stepper++) {
        const tumble_result *result = run(
            SWING,
            LIST(*stepper, "measures={drift: {max: abs(energy - 0.5)}, "
                           "noise: {integral: (z + 1e9) - 1e9 - z}, top: {max: (z + 1e9) - 1e9}}"));
        assert_near(final(result, "drift"), 0, 1e-8);
        assert_near(final(result, "noise"), 0, 1e-6);
        assert_near(final(result, "top"), 1, 1e-6);
    }
}

/* The plain mean of z² is off by up to 1/(4t). */
Test(measures, a_smooth_mean_converges_far_faster_and_one_of_an_angle_is_on_the_circle) {
    const tumble_result *result =
        run(SWING, LIST("integrator={tolerance: 1e-13, duration: 700}",
                        "observables={aim: {formula: 'mod(360 + 20*z, 360)', period: 360}}",
                        "measures={plain: {mean: z^2}, smooth: {smooth_mean: z^2, after: 3}, "
                        "mean_aim: {smooth_mean: aim}}"));
    assert_near(final(result, "plain"), 0.5 - sin(1400) / 2800, 1e-10);
    assert_near(final(result, "smooth"), 0.5, 1e-10);
    assert_near(final(result, "mean_aim"), 0, 1e-8);
}

Test(measures, that_have_no_value_are_nans_and_the_summary_says_so) {
    const tumble_result *result = run(
        SWING,
        LIST("stop=[{variable: z, above: 0.5}]", "ensemble.members=2", "body.mass=1 - 2*member",
             "measures={top: {max: z}, late: {max: z, after: 2}, none: {integral: z, after: 2}, "
             "root: {max: sqrt(0.2 - z)}, smooth: {smooth_mean: z}}"));
    assert_near(final(result, "top"), 0.5, 1e-14);
    assert_near(final(result, "none"), 0, 0);
    cr_expect(isnan(final(result, "late")) && isnan(final(result, "root")) &&
              isnan(final(result, "smooth")));
    cr_expect(isnan(column(result, "final", "top")[1]), "that member is invalid");
    assert_has(fact(result, "advice", "measures"), "has no value for 1 of 1 members");
}

#define CROWD                                                         \
    "inputs.a={uniform: {low: 0.2, high: 2}}", "ensemble.members=37", \
        "stop=[{variable: z, below: -1.5}]"

static void assert_same_bits(const char *stepper, const char *const *backends) {
    const tumble_result *wanted = run(SWING, LIST(CROWD, stepper));
    for (; *backends; backends++) {
        cr_expect(same_rows(wanted, 0,
                            run(SWING,
                                LIST(CROWD, stepper, *backends, "--batch=20", "output.every=0.37")),
                            0, "final", 37),
                  "%s: %s", stepper, *backends);
    }
    cr_expect(keeps_columns_of(wanted, run(SWING, LIST(CROWD, stepper, "measures=null"))));
}

Test(measures, change_no_step_and_have_the_same_bits_on_vectors) {
    assert_same_bits(STEPPERS[0], LIST("--backend=cpu"));
    assert_same_bits(STEPPERS[1], LIST("--backend=cpu"));
    const tumble_result *with_tangents = run(SWING, LIST(CROWD, "chaos=true"));
    assert_near(column(with_tangents, "final", "way")[36],
                column(run(SWING, LIST(CROWD)), "final", "way")[36], 0);
}

Test(measures, have_the_same_bits_on_cuda) {
    need_time();
    use_standin();
    assert_same_bits("integrator.order=5", LIST("--backend=cuda"));
    assert_same_bits("integrator={method: rk4, step: 0.1, duration: 5, precision: single}",
                     LIST("--backend=cuda", "--backend=cpu"));
}

Test(measures, go_on_from_a_checkpoint) {
    spit("s.yaml", SWING);
    const char *const *words = LIST(TUMBLE, "run", "s.yaml", "--backend", "reference", "--resume",
                                    "--checkpoint", "0.01", "--set", "integrator.duration=1000");
    const pid_t child = start_program(words);
    wait_for("s.h5.work/checkpoint");
    kill(child, SIGKILL);
    assert_exit(finish_program(child), 128 + SIGKILL);
    assert_has(assert_exit(run_program(words), 0).err, "resuming");
    assert_same_result(run(SWING, LIST("integrator.duration=1000")), open_result("s.h5"));
}

Test(measures, that_cannot_be_taken_are_refused) {
    assert_has(refusal(SWING, LIST("measures.top={maximum: z}")), "unknown key");
    assert_has(refusal(SWING, LIST("measures.top={max: z, min: z}")), "keep one");
    assert_has(refusal(SWING, LIST("measures.top={after: 1}")), "needs one of the keys max");
    assert_has(refusal(SWING, LIST("measures.top={max: depth}")), "no column 'depth'");
    assert_has(refusal(SWING, LIST("measures.top={max: z, after: -1}")), "cannot be negative");
    assert_has(refusal(SWING, LIST("measures.z={max: z}")), "has this name already");
    assert_has(refusal(SWING, LIST("chaos=true", "measures.top={max: megno}")), "uses megno");
    assert_has(refusal(SWING, LIST("output.variables=[top]")), "is a measure");
    assert_has(refusal(EXAMPLE("so5"), LIST("measures={top: {max: energy}}")), "body and vehicle");
}
