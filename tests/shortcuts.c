/* The kernel's cheaper paths give what the general ones give. */
#include "support/support.h"

SUITE(shortcuts);

static void assert_same_end(const tumble_result *a, const tumble_result *b, double tolerance) {
    cr_assert_eq(number(a, "counts", "ok"), (double)rows(a, "final"));
    assert_close_tables(a, b, "final", tolerance);
}

/* One pack holds every order of three moments, and every tie. */
static const char *const ANY_MOMENTS =
    "model: vehicle\n"
    "inputs: {a: {grid: {from: 2, to: 3, count: 3}}, b: {grid: {from: 2, to: 3, count: 3}},\n"
    "         c: {grid: {from: 2, to: 3, count: 3}}}\n"
    "body: {mass: 1, inertia: [a, b, c], added_mass: [0, 1, 2, 0, 0, 0]}\n"
    "initial: {rotation_vector: [0.3, -0.2, 0.5], position: [1, 2, 3], momentum: [1, -0.5, 0.7],\n"
    "          angular_momentum: [0.9, 2, -1.1]}\n"
    "integrator: {method: splitting, order: 8, step: 0.05, duration: 2}\n";

Test(shortcuts, splitting_takes_the_moments_in_any_order) {
    const char *const *forces = LIST(
        "forces=null", "forces=[{type: point_charge, strength: 2, at: [0.1, 0.2, -0.3], "
                       "source: [0, 1, -1]}, {type: load, torque: [0.3, 0, 0], frequency: 2}]");
    for (int i = 0; i < 4; i++) {
        const char *const *how = LIST(forces[i % 2], i < 2 ? "integrator.weights=published"
                                                           : "integrator.weights=tuned");
        const tumble_result *split = run(ANY_MOMENTS, how);
        cr_assert_eq(rows(split, "final"), 27);
        assert_same_end(
            split,
            run(ANY_MOMENTS, LIST(how[0], "integrator={method: rk4, step: 0.001, duration: 2}")),
            1e-11);
        assert_same_result(split, run(ANY_MOMENTS, joined(how, LIST("--backend=cpu"))));
    }
}

/* The momentum of a symmetric top turns about its axis, here at the rate (1/2 - 1/3) 6 = 1. */
Test(shortcuts, splitting_has_no_error_of_order_2_on_a_symmetric_top) {
    const char *const names[] = {"lx", "ly", "lz"};
    for (int axis = 0; axis < 3; axis++) {
        const tumble_result *result = run(
            "model: body\nbody: {inertia: [2, 2, 2]}\ninitial: {angular_momentum: [0, 0, 0]}\n"
            "integrator: {method: splitting, order: 2, step: 0.05, duration: 10}\n",
            LIST(format("body.inertia.%d=3", axis), format("initial.angular_momentum.%d=6", axis),
                 format("initial.angular_momentum.%d=1", (axis + 1) % 3)));
        assert_near(final(result, names[(axis + 1) % 3]), cos(10), 1e-12);
        assert_near(final(result, names[(axis + 2) % 3]), sin(10), 1e-12);
    }
}

/* Z is a plain zero, or an input that the plan cannot know to be one. */
static const tumble_result *with_zeros(const char *model, const char *body, char zero) {
    char *study = keep(
        strdup(format(
            "model: %s\ninputs: {z: {uniform: {low: 0, high: 1}}, o: 0*z}\nbody: {mass: 2, %s}\n"
            "forces:\n"
            "  - {type: gravity, acceleration: [Z, Z, 3]}\n"
            "  - {type: buoyancy, displaced_mass: 1.5, at: [0.1, Z, -0.2]}\n"
            "  - {type: point_force, force: [1, -2, Z], at: [Z, 0.3, Z]}\n"
            "  - {type: point_charge, strength: 1, at: [0.2, Z, Z], source: [Z, 4, Z]}\n"
            "  - {type: load, frame: world, force: [Z, 1, Z], torque: [0.5, Z, 0.2]}\n"
            "  - {type: load, force: [Z, Z, Z], torque: [Z, 0.1, Z]}\n"
            "  - {type: gravity_gradient, mean_motion: 0.5}\n"
            "initial: {rotation_vector: [0.3, -0.2, 0.5], angular_velocity: [0.9, 2, -1.1]}\n"
            "integrator: {method: rk4, step: 0.02, duration: 1}\n",
            model, body)),
        free);
    for (char *at = study; (at = strchr(at, 'Z'));) {
        *at = zero;
    }
    return run(study, NULL);
}

Test(shortcuts, plain_zeros_change_only_the_rounding) {
    const char *const *bodies =
        LIST("inertia: [4, 3, 2], center_of_mass: [0.3, Z, Z]",
             "inertia: [4, 3, 2], center_of_mass: [Z, 0.3, Z]",
             "inertia: [4, 3, 2], center_of_mass: [0.2, Z, 0.3]",
             "inertia: [[4, Z, 0.5], [Z, 3, Z], [0.5, Z, 2]], center_of_mass: [Z, Z, 0.3]",
             "inertia: [[4, 0.5, Z], [0.5, 3, 0.4], [Z, 0.4, 2]], center_of_mass: [Z, Z, Z]",
             "inertia: [[4, 0.001, Z], [Z, 3, Z], [Z, Z, 2]], center_of_mass: [Z, Z, Z]");
    for (; *bodies; bodies++) {
        assert_same_end(with_zeros("body", *bodies, '0'), with_zeros("body", *bodies, 'o'), 1e-13);
        assert_same_end(with_zeros("vehicle", *bodies, '0'), with_zeros("vehicle", *bodies, 'o'),
                        1e-13);
    }
    const char *added =
        "inertia: [4, 3, 2], added_mass: [[1, Z, Z, Z, Z, Z], [Z, 2, Z, Z, Z, 0.4], "
        "[Z, Z, 2, Z, -0.4, Z], [Z, Z, Z, 1, Z, 0.2], [Z, Z, -0.4, Z, 1, Z], "
        "[Z, 0.4, Z, 0.2, Z, 1]]";
    assert_same_end(with_zeros("vehicle", added, '0'), with_zeros("vehicle", added, 'o'), 1e-13);
}

/* A rotor takes sweeps, though it has no momentum. */
Test(shortcuts, the_chord_method_finds_the_root_that_sweeps_find) {
    for (const char *const *centre = LIST("0, 0, 0", "0, 0, 0.3", "0.2, -0.1, 0.3"); *centre;
         centre++) {
        for (const char *const *step = LIST("0.001", "0.05", "0.1", "0.4", "-0.05"); *step;
             step++) {
            const char *const *how =
                LIST("ensemble.members=16", "section=null", "initial.on_energy.value=5",
                     format("body.center_of_mass=[%s]", *centre),
                     format("integrator={method: verlet, step: abs(%s), duration: 10*%s}", *step,
                            *step));
            assert_same_end(run(EXAMPLE("section"), how),
                            run(EXAMPLE("section"),
                                joined(how, LIST("forces=[{type: rotor, momentum: [0, 0, 0]}]"))),
                            1e-13);
        }
    }
}

/* A formula has no slopes to relieve the sweeps with. */
Test(shortcuts, relieved_sweeps_find_the_root_that_plain_ones_find) {
    for (const char *const *step = LIST("0.002", "0.05", "0.2"); *step; step++) {
        const char *integrator =
            format("integrator={method: verlet, step: %s, duration: 2}", *step);
        assert_same_end(
            run(ANY_MOMENTS, LIST(integrator, "forces=[{type: damping, linear: [1, 0, 2, 0, 3, 0], "
                                              "quadratic: [0, 1, 0, 2, 0, 0]}]")),
            run(ANY_MOMENTS, LIST(integrator, "forces=[{type: formula, force: [-vx, -abs(vy)*vy, "
                                              "-2*vz], torque: [-2*abs(wx)*wx, -3*wy, 0]}]")),
            1e-12);
    }
}

/* The method's own error in such a step is about 1e-9. */
Test(shortcuts, a_crossing_reached_by_brief_steps_is_near_the_end_of_a_partial_step) {
    const char *const *how =
        LIST("ensemble.members=1",
             "integrator={method: splitting, order: 6, weights: tuned, step: 0.3, duration: 60}");
    const tumble_result *whole = run(EXAMPLE("section"), how);
    cr_assert_gt(rows(whole, "crossings"), 9);
    assert_same_result(whole, run(EXAMPLE("section"), joined(how, LIST("--backend=cpu"))));
    cr_expect_lt(number(whole, "drift", "casimir_lp"), 1e-14);
    for (int64_t i = 0; i < rows(whole, "crossings"); i++) {
        const double t = column(whole, "crossings", "t")[i];
        const tumble_result *part =
            run(EXAMPLE("section"), joined(how, LIST(format("integrator.duration=%.17g", t))));
        assert_near(column(whole, "crossings", "py")[i], 0, 1e-15);
        for (const char *const *name = LIST("x", "qw", "qx", "py", "lx"); *name; name++) {
            assert_near(column(whole, "crossings", *name)[i], final(part, *name), 1e-9);
        }
    }
}

Test(shortcuts, a_crossing_found_by_its_slope_is_the_end_of_a_partial_step) {
    const char *const *sections =
        LIST("section={variable: py, direction: both}", "section={variable: x, value: 2}",
             "section={plane: {wy: 1, qx: 0.5}, direction: both}");
    const char *const *driven =
        LIST("inputs=null", "body.inertia=[4, 3, 2]", "integrator.order=6", "integrator.step=0.3",
             "forces=[{type: current, velocity: [0.5, 0, 0]}, {type: load, force: [0, 1, 0], "
             "torque: [0, 0, 1], frequency: 2}]");
    for (; *sections; sections++) {
        const tumble_result *whole =
            run(ANY_MOMENTS, joined(driven, LIST(*sections, "integrator.duration=12")));
        cr_assert_gt(rows(whole, "crossings"), 0, "%s", *sections);
        for (int64_t i = 0; i < rows(whole, "crossings"); i++) {
            const tumble_result *part =
                run(ANY_MOMENTS, joined(driven, LIST(format("integrator.duration=%.17g",
                                                            column(whole, "crossings", "t")[i]))));
            for (const char *const *name = LIST("x", "qw", "qx", "py", "wz", "lx"); *name; name++) {
                assert_near(column(whole, "crossings", *name)[i], final(part, *name), 1e-13);
            }
        }
    }
}
