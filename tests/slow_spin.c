/* The part of a vehicle's mass that is the same in all directions gives no torque, at any speed. */
#include "support/schemes.h"

SUITE(slow_spin);

/* A symmetric top in low orbit. It moves by 170,000 radii in a step of 10. */
static const char satellite[] =
    "model: vehicle\nbody: {mass: 1000, inertia: [100, 100, 150]}\n"
    "forces: [{type: potential, energy: '-3.986004418e17/hypot(x, y, z)'}]\n"
    "initial: {position: [7e6, 0, 0], velocity: [1000, 7000, 2500], "
    "angular_velocity: [2e-5, 0, 3e-5]}\n"
    "integrator: {duration: 1000}\n";

/* With no torque, its spin goes round the axis at the rate (J_z/J_x - 1) w_z. */
static double error_of_free_spin(const tumble_result *result, double size) {
    const double angle = 0.5 * (3 * size) * final(result, "t");
    return hypot(hypot(final(result, "wx") / size - 2 * cos(angle),
                       final(result, "wy") / size - 2 * sin(angle)),
                 final(result, "wz") / size - 3);
}

static const tumble_result *run_scheme(const struct scheme *scheme, const char *const *how) {
    return run(satellite,
               joined(joined(scheme_settings(scheme->text), LIST("integrator.step=10")), how));
}

static void expect_free_spin(int wanted, double size, const char *const *how) {
    EACH_SCHEME(scheme) {
        if (claims(scheme, VEHICLES | wanted)) {
            cr_expect_lt(error_of_free_spin(run_scheme(scheme, how), size), 1e-7, "%s",
                         scheme->text);
        }
    }
}

Test(slow_spin, in_orbit) { expect_free_spin(FORCES, 1e-5, LIST("ensemble.members=1")); }

Test(slow_spin, with_no_force) { expect_free_spin(0, 1e-5, LIST("forces=[]")); }

Test(slow_spin, however_slow_it_is) {
    expect_free_spin(0, 1e-20, LIST("forces=[]", "initial.angular_velocity=[2e-20, 0, 3e-20]"));
}

Test(slow_spin, with_a_full_mass_matrix_and_an_even_added_mass) {
    expect_free_spin(FORCES, 1e-5,
                     LIST("body.inertia=[[100, 1e-30, 0], [1e-30, 100, 0], [0, 0, 150]]",
                          "body.added_mass=[7, 7, 7, 0, 0, 0]"));
}

Test(slow_spin, under_weight_buoyancy_and_drag_in_a_fast_current) {
    expect_free_spin(DRAG, 1e-5,
                     LIST("forces=[{type: gravity, acceleration: [1, 2, -9]}, "
                          "{type: buoyancy, displaced_mass: 300}, "
                          "{type: current, velocity: [3000, -2000, 100]}, "
                          "{type: damping, linear: [0.1, 0.2, 0.3, 0, 0, 0]}]"));
}

/* A hull that slides sideways has the same mass in every direction of its plane. The methods that
 * solve for a move in the chart are those of their papers here, which cannot take such a step. */
Test(slow_spin, about_an_axis_of_symmetry) {
    EACH_SCHEME(scheme) {
        if (claims(scheme, VEHICLES)) {
            const tumble_result *result = run_scheme(
                scheme,
                LIST("forces=[]", "body.added_mass=[900, 900, 50, 0, 0, 0]",
                     "initial={velocity: [1000, 7000, 0], angular_velocity: [0, 0, 3e-5]}"));
            const bool solves = strstr(scheme->text, "verlet") || strstr(scheme->text, "euler") ||
                                strstr(scheme->text, "vprk");
            const bool has_failed = final(result, "status") == STATUS_NOT_CONVERGED;
            cr_expect(fabs(final(result, "qz") - sin(0.015)) < 1e-8 || (solves && has_failed), "%s",
                      scheme->text);
        }
    }
}

/* 1000 + 1e-14 rounds to 1000. The Munk moment is -v_x v_y times that added mass, about z, and in
 * ten seconds it turns the vehicle too little to change. */
Test(slow_spin, an_added_mass_below_the_rounding_of_the_mass_has_its_moment) {
    EACH_SCHEME(scheme) {
        if (claims(scheme, VEHICLES)) {
            const tumble_result *result = run_scheme(
                scheme, LIST("forces=[]", "body.added_mass=[0, 1e-14, 0, 0, 0, 0]",
                             "initial.angular_velocity=[0, 0, 0]", "integrator.duration=10"));
            cr_expect_lt(fabs(final(result, "lz") / (-1e-14 * 1000 * 7000 * 10) - 1), 1e-6, "%s",
                         scheme->text);
        }
    }
}

Test(slow_spin, a_tolerance_takes_the_steps_of_the_orbit) {
    const tumble_result *result =
        run(satellite, LIST("integrator={tolerance: 1e-10, duration: 86400}"));
    cr_expect_lt(error_of_free_spin(result, 1e-5), 1e-9);
    cr_expect_lt(final(result, "steps"), 2000);
}

/* The torque is over long before it has turned the vehicle by much, so the attitude's error cannot
 * stand in for that of the spin. */
Test(slow_spin, a_tolerance_does_not_let_it_hide_behind_the_speed) {
    const char *const how[] = {"forces=[{type: load, torque: [0, 0, 1.5e-3], frequency: 1}]",
                               "initial.angular_velocity=[0, 0, 0]",
                               "integrator={tolerance: 1e-8, duration: 20}", NULL};
    assert_near(final(run(satellite, how), "wz"), 1e-5 * sin(20), 1e-10);
}

Test(slow_spin, its_spread_is_not_taken_for_rounding) {
    const tumble_result *result =
        run(satellite, LIST("inputs={spin: {normal: {mean: 3e-5, std: 1e-7}}}",
                            "ensemble.members=40", "initial.angular_velocity=[0, 0, spin]",
                            "integrator={method: splitting, step: 10, duration: 100}"));
    assert_near(lookup(result, "covariance", LIST("variable", "wz", "other", "lz"), "correlation"),
                1, 1e-9);
}

/* Each sweep gains only a digit on the spin, which is 1e-12 of the speed in radii. */
Test(slow_spin, a_solve_does_not_let_it_hide_behind_the_speed) {
    const tumble_result *result =
        run(satellite, LIST("forces=[{type: damping, linear: [0, 0, 0, 0, 0, 3]}]",
                            "initial.angular_velocity=[0, 0, 1e-8]",
                            "integrator={method: rkmk, tableau: gauss1, step: 10, duration: 10}"));
    assert_near(final(result, "wz"), 1e-8 * 0.9 / 1.1, 1e-16);
}
