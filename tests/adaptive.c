/* Steps from a tolerance: their errors, their events, and their bits. */
#include <signal.h>

#include "support/support.h"

SUITE(adaptive);

static const char *to_tolerance(double tolerance, double duration) {
    return format("integrator={tolerance: %g, duration: %.17g}", tolerance, duration);
}

/* The members take from 13 to over 1,500 steps. */
static const char UNEVEN[] =
    "model: vehicle\ninputs: {u: {uniform: {low: 0, high: 1}}, rate: 0.2*1000^u}\n"
    "ensemble: {members: 70, seed: 3}\n"
    "body: {mass: 2, inertia: [0.4, 0.3, 0.2], added_mass: [0, 1, 2, 0, 0, 0]}\n"
    "forces: [{type: damping, quadratic: [1e-3, 1e-3, 1e-3, 1e-5, 1e-5, 1e-5]}]\n"
    "initial: {velocity: [0.1*rate, 0.03*rate, 0], angular_velocity: [0.4*rate, rate, 0.2*rate]}\n"
    "integrator: {duration: 6}\n";

#define RECORDED \
    "section={variable: wy, direction: both}", "stop=[{variable: x, above: 60}]", "output.every=0.7"

static const char THROWN[] =
    "model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1]}\nintegrator: {duration: 100}\n"
    "forces: [{type: gravity, acceleration: [0, 0, -10]}]\ninitial: {velocity: [1, 0, 10]}\n";

static const char SPUN_UP[] =
    "model: vehicle\nbody: {mass: 13, inertia: [0.26, 0.23, 0.37]}\ninitial: {}\n"
    "forces: [{type: damping, quadratic: [58, 55, 125, 4, 4, 4]}, {type: load, torque: [0, 0, "
    "32]}]\n"
    "integrator: {duration: 0.2}\n";

static double spun_up(double t) { return sqrt(8) * tanh(sqrt(128) / 0.37 * t); }

Test(adaptive, the_error_follows_the_tolerance) {
    for (const char *const *path = LIST(CASE("rov"), CASE("driven"), CASE("full-drag"), CASE("llg"),
                                        CASE("relaxed"), CASE("quartic"), CASE("hyperion"));
         *path; path++) {
        for (int power = 4; power <= 11; power++) {
            const double tolerance = pow(10, -power);
            tumble_result *result = run(*path, LIST(to_tolerance(tolerance, expected(*path, "t"))));
            cr_expect_lt(case_error(*path, result, NULL), 100 * tolerance, "%s at %g", *path,
                         tolerance);
            cr_expect_eq(number(result, "", "order"), power > 7 ? 8 : 5);
            assert_near(number(result, "drift", "quaternion_norm"), 0, 1e-15);
            release_now(result);
        }
    }
}

/* With a tolerance that every step meets, max_step makes them equal. */
Test(adaptive, the_pairs_have_their_orders) {
    const double duration = expected(CASE("full-vehicle"), "t");
    for (int order = 5; order <= 8; order += 3) {
        double errors[2];
        for (int i = 0; i < 2; i++) {
            errors[i] = case_error(
                CASE("full-vehicle"),
                run(CASE("full-vehicle"),
                    LIST(to_tolerance(0.1, duration), format("integrator.order=%d", order),
                         format("integrator.max_step=%g",
                                duration / ((order == 5 ? 64 : 10) << i)))),
                NULL);
        }
        assert_near(log2(errors[0] / errors[1]), order, 0.8);
    }
}

/* The values are from an independent solution. */
Test(adaptive, kinks_of_quadratic_drag_cost_no_accuracy) {
    const tumble_result *result = run(
        EXAMPLE("dispersion"),
        LIST("inputs={ballast: 0.1, trim: 0, drag: 1, north: 0, east: 0}", "ensemble=null",
             "stop=null", "initial={velocity: [0.3, -0.4, 0.2], angular_velocity: [1.5, -1, 0.8]}",
             to_tolerance(1e-11, 20)));
    assert_near(final(result, "x"), 3.347564771388, 2e-11);
    assert_near(final(result, "y"), 2.68840095382, 2e-11);
    assert_near(final(result, "wz"), 0.001666526328123, 2e-11);
    cr_expect_lt(final(result, "steps") + final(result, "rejected"), 250);
}

Test(adaptive, output_times_and_periods_are_as_accurate_as_steps) {
    const char *const settings[][2] = {{"1e-6", "double"}, {"1e-11", "double"}, {"1e-5", "single"}};
    for (int i = 0; i < COUNT(settings); i++) {
        const tumble_result *result =
            run(SPUN_UP,
                LIST(format("integrator.tolerance=%s", settings[i][0]), "output.every=0.001",
                     format("integrator.precision=%s", settings[i][1]), "section.period=0.02"));
        cr_assert(rows(result, "trajectory") == 201 && rows(result, "crossings") == 10);
        for (const char *const *table = LIST("trajectory", "crossings"); *table; table++) {
            const double *t = column(result, *table, "t");
            const double *rate = column(result, *table, "wz");
            for (int64_t row = 0; row < rows(result, *table); row++) {
                assert_near(rate[row], spun_up(t[row]), 100 * strtod(settings[i][0], NULL));
            }
        }
        assert_near(final(result, "t"), 0.2, 0);
    }
}

Test(adaptive, backward_time_undoes_forward_time) {
    const tumble_result *result =
        run(SPUN_UP, LIST(format("initial.angular_velocity=[0, 0, %.17g]", spun_up(0.02)),
                          to_tolerance(1e-10, -0.015), "section={variable: wz, value: 1}"));
    assert_near(final(result, "wz"), spun_up(0.005), 1e-9);
    assert_near(column(result, "crossings", "t")[0], atanh(1 / sqrt(8)) * 0.37 / sqrt(128) - 0.02,
                1e-11);
}

/* The parabola is exact, so one step spans the whole flight. */
Test(adaptive, a_threshold_that_one_step_passes_twice_is_seen) {
    const tumble_result *crossed =
        run(THROWN, LIST("section={variable: z, value: 4.95, direction: both}"));
    cr_assert_eq(rows(crossed, "crossings"), 2);
    assert_near(column(crossed, "crossings", "t")[0], 0.9, 1e-13);
    assert_near(column(crossed, "crossings", "t")[1], 1.1, 1e-13);
    const tumble_result *stopped =
        run(THROWN, LIST("stop=[{variable: z, above: 4.95, below: -0.01}]", "output.every=0.25"));
    assert_near(final(stopped, "t"), 0.9, 1e-13);
    cr_expect(final(stopped, "steps") < 4 && rows(stopped, "trajectory") == 5);
    assert_near(final(run(THROWN, LIST("stop=[{variable: z, below: 1}]")), "t"), 0, 0);
}

Test(adaptive, steps_depend_on_neither_units_nor_origin) {
    const tumble_result *result =
        run("model: vehicle\ninputs: {L: '1024^member', M: '64^member'}\nensemble: {members: 2}\n"
            "body: {mass: 2*M, inertia: [4*M*L^2, 3*M*L^2, 2*M*L^2], added_mass: [0, M, 2*M, 0, 0, "
            "0]}\n"
            "forces: [{type: damping, quadratic: [M/L, M/L, M/L, M*L^2, M*L^2, M*L^2]}]\n"
            "initial: {position: [member*5e6*L, 0, 0], velocity: [L, 0.3*L, 0.5*L], "
            "angular_velocity: [0.4, 1, 0.2]}\nintegrator: {duration: 10}\n",
            NULL);
    for (const char *const *name = LIST("steps", "rejected", "qz", "wx"); *name; name++) {
        assert_near(column(result, "final", *name)[1], final(result, *name), 1e-12);
    }
}

/* It falls into the centre at t = π/√8. */
Test(adaptive, a_step_that_collapses_is_flagged_with_its_time) {
    const char *fall =
        "model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1]}\nensemble: {members: 3}\n"
        "forces: [{type: point_charge, strength: -1, source: [0, 0, 0]}]\n"
        "initial: {position: [member < 2, 0, 0], velocity: [0, member, 0]}\n"
        "integrator: {duration: 10}\n";
    const tumble_result *result = run(fall, NULL);
    const double *status = column(result, "final", "status");
    cr_expect(status[0] == STATUS_NOT_CONVERGED && status[1] == STATUS_OK &&
              status[2] == STATUS_NOT_FINITE);
    assert_near(final(result, "t"), M_PI / sqrt(8), 1e-8);
    assert_has(fact(result, "advice", "not-converged"), "collapsed at t = 1.11072");
    assert_near(column(result, "final", "x")[1], cos(10), 1e-6);
    cr_expect(same_rows(result, 1, run(fall, LIST("--members=1:2")), 0, "final", 1));

    result = run(SPUN_UP, LIST("forces.0={type: damping, linear: [0, 0, 0, 0, 0, 1e12]}"));
    cr_expect_eq(final(result, "status"), STATUS_NOT_CONVERGED);
    cr_expect_leq(final(result, "steps"), 10000);
    assert_has(fact(result, "advice", "not-converged"), "radau3");
}

Test(adaptive, a_body_at_rest_takes_few_steps_and_max_step_bounds_them) {
    const char *rest =
        "forces=[{type: gravity, acceleration: [1, 2, 9]}, {type: buoyancy, displaced_mass: 1}]";
    cr_expect_lt(final(run(THROWN, LIST(rest, "initial={}")), "steps"), 20);
    cr_expect_eq(
        final(run(THROWN, LIST(rest, "initial={}", "integrator.max_step=0.0625")), "steps"), 1600);
    cr_expect_eq(final(run(THROWN, LIST("integrator.duration=0")), "steps"), 0);
}

Test(adaptive, recording_changes_no_bit) {
    const tumble_result *bare = run(UNEVEN, NULL);
    const tumble_result *recorded =
        run(UNEVEN, LIST("section={variable: wy}", "output.every=0.37", "chaos=true",
                         "stop=[{variable: t, above: 7}]"));
    for (const char *const *name = LIST("qw", "lx", "z", "py", "steps", "rejected"); *name;
         name++) {
        cr_expect_arr_eq(column(bare, "final", *name), column(recorded, "final", *name),
                         70 * sizeof(double));
    }
}

static void assert_uneven(const tumble_result *result) {
    const double *steps = column(result, "final", "steps");
    double fewest = INFINITY;
    for (int i = 0; i < 70; i++) {
        fewest = fmin(fewest, steps[i]);
    }
    cr_assert_gt(number(result, "", "steps"), 100 * fewest);
    cr_assert(number(result, "counts", "ok") > 0 && number(result, "counts", "stopped") > 0);
}

Test(adaptive, uneven_members_keep_their_bits_on_every_back_end_and_in_any_batch) {
    need_time();
    const tumble_result *alone = run(UNEVEN, LIST(RECORDED, "--batch=1"));
    assert_uneven(alone);
    assert_same_result(alone, run(UNEVEN, LIST(RECORDED, "--backend=cpu", "--threads=1")));
    assert_same_result(alone, run(UNEVEN, LIST(RECORDED, "--backend=cpu", "--batch=24")));
    use_standin();
    assert_same_result(alone, run(UNEVEN, LIST(RECORDED, "--backend=cuda")));
}

Test(adaptive, uneven_members_keep_their_bits_through_kills) {
    need_time();
    spit("s.yaml", tumble_study_text(study_of(UNEVEN, LIST(RECORDED))));
    for (int kills = 0; kills < 3; kills++) {
        const pid_t child =
            start_program(LIST(TUMBLE, "run", "s.yaml", "-o", "r.h5", "--resume", "--checkpoint",
                               "0.005", "--backend", "reference", "--threads", "1"));
        wait_for("r.h5.work/checkpoint");
        usleep(20000);
        kill(child, SIGKILL);
        cr_assert(finish_program(child).code == 128 + SIGKILL || kills > 0);
    }
    assert_exit(tumble("run", "s.yaml", "-o", "r.h5", "--resume", "--backend", "cpu"), 0);
    assert_same_result(run("s.yaml", NULL), open_result("r.h5"));
}

/* A steady spin about the middle axis leaves it at the rate w √((B - A)(C - B)/(A C)). */
Test(adaptive, the_chaos_indicators_follow_its_steps) {
    const tumble_result *result =
        run("model: body\nbody: {inertia: [2, 3, 4]}\nchaos: true\n"
            "initial: {angular_velocity: [0, 1, 0]}\nintegrator: {duration: 4000}\n",
            NULL);
    assert_near(final(result, "lyapunov"), sqrt(0.125), 0.002);
}

Test(adaptive, what_cannot_run_is_refused) {
    const char *const cases[][2] = {
        {"tolerance: 1e-16", "double precision cannot meet"},
        {"tolerance: 1e-8, precision: single", "single precision cannot meet"},
        {"tolerance: 3", "relative error"},
        {"tolerance: 0", "above zero"},
        {"method: verlet, tolerance: 1e-8", "leave out method and step"},
        {"method: rkmk, step: 0.1, max_step: 1", "take no `step`"},
        {"method: verlet", "needs a `step`"},
        {"step: 0.1", "needs a `method`"},
        {"min_step: 0.5", "below max_step"},
        {"order: 4", "no order 4"}};
    for (int i = 0; i < COUNT(cases); i++) {
        assert_has(refusal(THROWN, LIST(format("integrator={duration: 1, %s}", cases[i][0]))),
                   cases[i][1]);
    }
    assert_has(refusal(EXAMPLE("so5"), LIST("integrator={duration: 1}")), "moser-veselov");
    cr_expect_str_eq(fact(run(THROWN, LIST("integrator.method=rkmk", "integrator.tolerance=1e-4")),
                          "", "method"),
                     "adaptive");
}
