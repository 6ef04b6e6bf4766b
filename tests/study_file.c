/* The forms that a study may take. */
#include "support/support.h"

SUITE(study_file);

static const char *const STILL =
    "model: vehicle\nbody: {mass: 2, inertia: [1, 2, 2.5]}\ninitial: {}\n"
    "integrator: {method: verlet, step: 0.1, duration: 0}\n";

static void expect_columns(const char *const *how, const char *const *names, const double *values,
                           double tolerance) {
    const tumble_result *result = run(STILL, how);
    for (int i = 0; names[i]; i++) {
        cr_expect(fabs(final(result, names[i]) - values[i]) <= tolerance, "%s: %s is %.17g", how[0],
                  names[i], final(result, names[i]));
    }
}

#define QUATERNION LIST("qw", "qx", "qy", "qz")

/* A third of a turn about (1, 1, 1) takes x to y, y to z and z to x. */
Test(study_file, every_form_of_one_attitude) {
    const char *const forms[] = {
        "initial.quaternion_wxyz=[0.5, 0.5, 0.5, 0.5]",
        "initial.quaternion_wxyz=[0.499, 0.499, 0.499, 0.499]",
        "initial.rotation_matrix=[[0, 0, 1], [1, 0, 0], [0, 1, 0]]",
        "initial.rotation_vector=[2*pi/sqrt(27), 2*pi/sqrt(27), 2*pi/sqrt(27)]",
        "initial.euler_zyx_deg=[90, 0, 90]"};
    for (int i = 0; i < COUNT(forms); i++) {
        expect_columns(LIST(forms[i]), QUATERNION, (double[]){0.5, 0.5, 0.5, 0.5}, 4e-16);
    }
    expect_columns(LIST("initial.quaternion_xyzw=[0.6, 0, 0, 0.8]"), QUATERNION,
                   (double[]){0.8, 0.6, 0, 0}, 2e-16);
    expect_columns(LIST("initial.euler_zyx_deg=[0, 60, 0]"), QUATERNION,
                   (double[]){sqrt(0.75), 0, 0.5, 0}, 2e-16);
    expect_columns(LIST("initial.rotation_matrix=[[-1, 0, 0], [0, 1, 0], [0, 0, -1]]"), QUATERNION,
                   (double[]){0, 0, 1, 0}, 0);
    expect_columns(LIST("initial.rotation_vector=[0, 0, 0]"), QUATERNION, (double[]){1, 0, 0, 0},
                   0);
}

Test(study_file, a_rounded_matrix_becomes_the_nearest_rotation) {
    const double angle = atan2(0.5, 0.87);
    expect_columns(LIST("initial.rotation_matrix=[[0.87, -0.5, 0], [0.5, 0.87, 0], [0, 0, 1]]"),
                   QUATERNION, (double[]){cos(angle / 2), 0, 0, sin(angle / 2)}, 4e-16);
}

/* With c = (0, 0, 1/2): p = m (v + w × c) and l = J w + c × p. */
Test(study_file, every_form_of_one_motion) {
    const char *const *names = LIST("vx", "wy", "px", "ly", "energy");
    const double values[] = {3, 1, 7, 5.5, 0.5 * (21 + 5.5)};
    const char *const forms[] = {
        "initial={velocity: [3, 0, 0], angular_velocity: [0, 1, 0]}",
        "initial={velocity: [3, 0, 0], angular_velocity_deg: [0, 180/pi, 0]}",
        "initial={momentum: [7, 0, 0], angular_momentum: [0, 5.5, 0]}",
        "initial={momentum: [7, 0, 0], on_energy: {value: 13.25, solve_for: ly}}",
        "initial={angular_momentum: [0, 5.5, 0], on_energy: {value: 13.25, solve_for: px}}"};
    for (int i = 0; i < COUNT(forms); i++) {
        expect_columns(LIST(forms[i], "body.center_of_mass=[0, 0, 0.5]"), names, values, 1e-14);
    }
}

Test(study_file, on_energy_counts_the_potential_and_marks_members_without_a_root) {
    const tumble_result *result =
        run(STILL, LIST("inputs={h: {grid: {from: 0, to: 3, count: 4}}}",
                        "forces=[{type: gravity, acceleration: [0, 0, -1]}]",
                        "initial={position: [0, 0, h], on_energy: {value: 4, solve_for: ly}}",
                        "integrator.duration=0"));
    for (int h = 0; h < 3; h++) {
        assert_near(column(result, "final", "ly")[h], sqrt(4 * (4.0 - 2 * h)), 1e-15);
    }
    cr_assert_eq(column(result, "final", "status")[3], STATUS_INFEASIBLE);
    cr_assert_eq(number(result, "counts", "ok"), 3);
}

Test(study_file, members_whose_numbers_make_no_body_are_invalid) {
    const tumble_result *result =
        run(STILL, LIST("inputs={a: {grid: {from: -1, to: 2, count: 4}}}", "body.inertia.0=a",
                        "initial.velocity=[sqrt(1.5 - a), 0, 0]", "integrator.duration=1"));
    for (int i = 0; i < 4; i++) {
        cr_expect_eq(column(result, "final", "status")[i], i == 2 ? STATUS_OK : STATUS_INVALID);
    }
    assert_has(fact(result, "advice", "invalid"), "member 0: inertia");
}

Test(study_file, doubtful_inertia_runs_with_a_warning) {
    cr_assert_null(tumble_study_warning(study_of(STILL, LIST("body.inertia=[1, 2, 3]")), 0));
    assert_has(tumble_study_warning(study_of(STILL, LIST("body.inertia=[1, 2, 4]")), 0),
               "triangle");
    const char *const *rounded = LIST("body.inertia=[[30, 10.774, 0], [10.775, 30, 0], [0, 0, 40]]",
                                      "initial.angular_velocity=[0, 1, 0]");
    assert_has(tumble_study_warning(study_of(STILL, rounded), 0), "symmetric");
    expect_columns(rounded, LIST("lx"), (double[]){10.7745}, 1e-14);
}

Test(study_file, the_stored_study_runs_again_to_the_same_bits) {
    const tumble_result *first = run(
        EXAMPLE("section"), LIST("ensemble.members=3", "integrator.duration=20", "output.every=3"));
    const tumble_result *second = run(fact(first, "", "study"), NULL);
    cr_assert_str_eq(digest(first), digest(second));
    cr_assert_eq(rows(second, "trajectory"), 3 * 8);
}

Test(study_file, as_people_save_and_type_it) {
    const char *typed =
        "model: Vehicle\r\nbody: {mass: 2., inertia: &j [1e0, 2, 25E\u22121]}\r\ninitial:\r\n  "
        "angular_momentum: *j\r\n  position: [\u22121, +2, .5]\r\nintegrator: {method: RK4, step: "
        "1/10, duration: 1}\r\n";
    const char *wanted =
        digest(run(STILL, LIST("initial={angular_momentum: [1, 2, 2.5], position: [-1, 2, 0.5]}",
                               "integrator={method: rk4, step: 0.1, duration: 1}")));
    spit("marked.yaml", format("\ufeff%s", typed));
    cr_expect_str_eq(digest(run("marked.yaml", NULL)), wanted);
    assert_exit(run_program(LIST("iconv", "-f", "UTF-8", "-t", "UTF-16LE", "-o", "wide.yaml",
                                 "marked.yaml")),
                0);
    cr_expect_str_eq(digest(run("wide.yaml", NULL)), wanted);
}

/* w = l/J + k l³ */
Test(study_file, an_angular_velocity_under_a_quartic_hamiltonian) {
    expect_columns(
        LIST("model=body", "integrator.method=midpoint", "body.hamiltonian={quartic: [1, 0, 0.5]}",
             "initial.angular_velocity=[10, 1, -0.9]"),
        LIST("lx", "ly", "lz", "energy"), (double[]){2, 2, -1, 2 + 1 + 0.2 + 4 + 0.125}, 1e-14);
}
