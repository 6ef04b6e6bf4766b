/* Sobol indices, regression and principal axes: none of rounding errors, and the same in any unit.
 */
#include "support/support.h"

SUITE(causes);

static const char STUDY[] =
    "model: body\ninputs: {a: {uniform: {low: 0, high: 6}}, b: {uniform: {low: 0, high: 1}}}\n"
    "body: {inertia: [1, 2, 3]}\n"
    "initial: {angular_momentum: [cos(a)*cos(b), sin(a)*cos(b), sin(b)]}\n"
    "ensemble: {members: 64, sampler: sobol, sensitivity: true}\n"
    "integrator: {method: splitting, step: 0.1, duration: 1}\n"
    "observables: {size: 'hypot(lx, ly, lz)', zero: size^2 - 1, tiny: 1e-100*zero,\n"
    "              offset: 1e9 + 1e-3*a, step: floor(a) == 2}\n";

static double of_a(const tumble_result *result, const char *table, const char *variable,
                   const char *name) {
    return lookup(result, table, LIST("variable", variable, "input", "a"), name);
}

static bool has_label(const tumble_result *result, const char *table, const char *name,
                      const char *label) {
    const double *values = column(result, table, name);
    bool found = false;
    for (int64_t row = 0; row < rows(result, table); row++) {
        found = found || strcmp(tumble_result_label(result, table, name, values[row]), label) == 0;
    }
    return found;
}

Test(causes, rounding_errors_have_none_but_a_small_signal_has) {
    const char *const *const ways[] = {
        LIST("integrator.duration=0"), LIST("integrator.order=8", "integrator.duration=300"),
        LIST("integrator.precision=single"), LIST("integrator.method=vprk")};
    for (int i = 0; i < COUNT(ways); i++) {
        const tumble_result *result = run(STUDY, ways[i]);
        for (const char *const *name = LIST("size", "zero", "tiny"); *name; name++) {
            cr_expect(isnan(of_a(result, "sensitivity", *name, "total")), "%s %s", ways[i][0],
                      *name);
            cr_expect(isnan(of_a(result, "regression", *name, "coefficient")));
            cr_expect(isnan(lookup(result, "covariance", LIST("variable", *name, "other", "lx"),
                                   "correlation")));
            cr_expect(!has_label(result, "axes", "variable", *name));
        }
        assert_near(of_a(result, "sensitivity", "offset", "total"), 1, 0.1);
        assert_near(of_a(result, "regression", "offset", "coefficient"), 1, 1e-3);
        assert_near(of_a(result, "sensitivity", "step", "total"), 1, 0.3);
        cr_expect(has_label(result, "axes", "variable", "lx"));
        cr_expect_eq(tumble_result_plot(result, LIST("kind=sensitivity", "y=size"), "bars.svg"),
                     TUMBLE_BAD_INPUT);
        assert_has(tumble_error(), "rounding alone");
    }
}

Test(causes, the_spin_of_a_vehicle_that_coasts_is_rounding_alone) {
    const tumble_result *result = run(
        STUDY, LIST("model=vehicle", "body.mass=3", "body.center_of_mass=[0.1, 0.05, 0.2]",
                    "initial={velocity: [a, 1, b]}", "integrator.method=rk4", "observables=null"));
    cr_expect(isnan(of_a(result, "sensitivity", "wy", "total")));
    cr_expect(!has_label(result, "axes", "group", "angular_velocity"));
    assert_near(of_a(result, "sensitivity", "x", "total"), 1, 0.1);
}

Test(causes, are_the_same_at_any_scale) {
    const tumble_result *plain = run(STUDY, LIST("observables={f: a + a*b}"));
    for (const char *const *scale = LIST("1e-250", "1e-100", "1e100", "1e250"); *scale; scale++) {
        const tumble_result *result =
            run(STUDY, LIST(format("observables={f: %s*(a + a*b)}", *scale)));
        for (const char *const *name = LIST("first", "first_low", "total", "total_high"); *name;
             name++) {
            assert_near(of_a(result, "sensitivity", "f", *name),
                        of_a(plain, "sensitivity", "f", *name), 1e-12);
        }
        assert_near(of_a(result, "regression", "f", "coefficient"),
                    of_a(plain, "regression", "f", "coefficient"), 1e-12);
    }
}

/* The points lie on a line, so nothing singles out two axes across it. */
Test(causes, principal_axes_scale_with_the_values_and_have_no_direction_without_a_length) {
    for (int power = -200; power <= 100; power += 100) {
        const tumble_result *result =
            run(STUDY, LIST("observables=null", "ensemble=null", "integrator.duration=0",
                            "inputs={a: {grid: {from: -1, to: 1, count: 3}}}",
                            format("initial={angular_velocity: [1e%d*a, 2e%d*a, 2e%d*a]}", power,
                                   power, power)));
        assert_near(column(result, "axes", "std")[0] / pow(10, power), 3, 1e-12);
        assert_near(column(result, "axes", "component")[0], 1.0 / 3, 1e-12);
        cr_expect(column(result, "axes", "std")[3] == 0 &&
                  isnan(column(result, "axes", "component")[3]));
    }
}

Test(causes, say_that_they_may_be_biased_where_members_failed) {
    const tumble_result *whole = run(STUDY, LIST("--members=1:254"));
    cr_expect_null(tumble_facts_find(tumble_result_facts(whole), "advice", "sensitivity"));
    const tumble_result *result = run(STUDY, LIST("body.inertia.0='a < 1 ? -1 : 1'"));
    assert_has(fact(result, "advice", "sensitivity"), "may be biased");
    cr_expect_gt(column(result, "regression", "left_out")[0], 0);
    assert_ok(tumble_result_report(result, "r.html"));
    assert_has(slurp("r.html"), "the indices may be biased");
}
