/* The drift that a run reports: small where a quantity is kept, though it may be zero. */
#include "support/support.h"

SUITE(drift);

static const char VEHICLE[] =
    "model: vehicle\ninputs: {s: 1, a: {normal: {mean: 0, std: 0.1}}}\nensemble: {members: 8}\n"
    "body: {mass: 100, inertia: [10, 12, 14]}\ninitial: {}\n"
    "integrator: {method: splitting, order: 8, step: 0.01/s, duration: 2/s}\n";

static void expect_all_below(const tumble_result *result, double bound, int invariants) {
    const tumble_facts *facts = tumble_result_facts(result);
    cr_assert_eq(number(result, "counts", "ok"), number(result, "", "members"));
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        if (strcmp(tumble_facts_group(facts, i), "drift") == 0) {
            const char *name = tumble_facts_key(facts, i);
            assert_near_at(number(result, "drift", name), 0, bound, name, __LINE__);
            invariants--;
        }
    }
    cr_expect_eq(invariants, 0);
}

Test(drift, of_a_vehicle_that_coasts_or_floats_at_rest) {
    for (const char *const *scale = LIST("inputs.s=1e-9", "inputs.s=1", "inputs.s=1e9"); *scale;
         scale++) {
        expect_all_below(run(VEHICLE, LIST(*scale, "initial.velocity=[3*s, a*s, s]")), 1e-12, 6);
        expect_all_below(
            run(VEHICLE, LIST(*scale, "initial.rotation_vector=[a, 1, 2]",
                              "forces=[{type: gravity, acceleration: [0, 0, 9.81*s^2]}, {type: "
                              "point_force, force: [0, 0, -981*s^2]}]")),
            1e-9, 4);
    }
}

/* Released level, with no energy, a pendulum is at rest again after 2 K(1/2) √(J / m g l). */
Test(drift, of_a_pendulum_at_its_turning_point) {
    expect_all_below(run("model: body\nbody: {inertia: [1, 1, 1]}\ninitial: {}\n"
                         "forces: [{type: point_force, force: [0, 0, -1], at: [0.6, 0.8, 0]}]\n"
                         "integrator: {method: splitting, order: 8, step: 0.01, duration: "
                         "3.7081493546027438}\n",
                         NULL),
                     1e-12, 3);
}

Test(drift, a_real_one_is_reported_at_its_size) {
    const tumble_result *result = run(
        CASE("kirchhoff"), LIST("integrator={method: rk4, step: 0.3, duration: 30}", "section=null",
                                "observables={lp: lx*px + ly*py + lz*pz, "
                                "size: 'hypot(lx, ly, lz)*hypot(px, py, pz)'}",
                                "output.every=30"));
    const double *lp = column(result, "trajectory", "lp");
    const double *size = column(result, "trajectory", "size");
    const double change = fabs(lp[1] - lp[0]) / fmax(size[0], size[1]);
    cr_assert_gt(change, 1e-6);
    assert_near(number(result, "drift", "casimir_lp"), change, 0.05 * change);
}

/* Under the drag alone, l² falls to exp(-2t) of itself. */
Test(drift, of_the_users_own_invariants_is_relative_to_their_terms) {
    const tumble_result *result = run(
        "model: body\nbody: {inertia: [1, 1, 1]}\nforces: [{type: damping, linear: [1, 1, 1]}]\n"
        "initial: {angular_velocity: [0, 0, 2]}\nintegrator: {duration: 1, tolerance: 1e-12}\n"
        "invariants: {size: lz^2, kept: lz*exp(t) - 2, across: lx, undefined: sqrt(lz - 1)}\n",
        NULL);
    assert_near(number(result, "drift", "size"), 1 - exp(-2), 1e-10);
    assert_near(number(result, "drift", "kept"), 0, 1e-10);
    assert_near(number(result, "drift", "across"), 0, 0);
    cr_expect_gt(number(result, "drift", "undefined"), 1e99);
    assert_near(lookup(result, "drift_history", LIST("invariant", "size"), "worst"), 1 - exp(-2),
                1e-10);
}

Test(drift, a_circular_orbit_reports_jacobis_integral) {
    const char *const *how =
        LIST("integrator={method: splitting, order: 6, step: 0.05, duration: 20}", "output=null",
             "initial.rotation_vector=[0.3, 0.2, 0.1]");
    static const char study[] = "model: body\nbody: {inertia: [2, 3, 4]}\n"
                                "forces: [{type: gravity_gradient, mean_motion: 0.7}]\n";
    cr_expect_lt(number(run(study, how), "drift", "jacobi"), 1e-10);
    cr_expect_gt(number(run(study, joined(how, LIST("integrator.order=2"))), "drift", "jacobi"),
                 1e-7);
    const tumble_result *ellipse = run(study, joined(how, LIST("forces.0.eccentricity=0.1")));
    cr_expect_null(tumble_facts_find(tumble_result_facts(ellipse), "drift", "jacobi"));
}
