/* Formulas in sections and stops: every function, the attitude's names, and what they hide. */
#include <stdlib.h>

#include "formula/table.h"
#include "study/graph.h"
#include "support/support.h"

SUITE(event_formulas);

/* A sphere that keeps its spin. About z, its yaw is t. */
static const char *const SPHERE =
    "model: body\nbody: {inertia: [1, 1, 1]}\ninitial: {angular_velocity: [0, 0, 1]}\n"
    "integrator: {method: splitting, order: 8, step: 0.05, duration: 0.95}\n";

static double crossing_time(const char *formula, double value) {
    const tumble_result *result = run(
        SPHERE,
        LIST(format("section={variable: '%s', value: %.17g, direction: both}", formula, value)));
    cr_assert_eq(rows(result, "crossings"), 1, "%s", formula);
    return column(result, "crossings", "t")[0];
}

Test(event_formulas, every_smooth_function_crosses_where_libm_says) {
#define OF_YAW(name) \
    { #name "(yaw)", name(t) }
    const double t = 0.61;
    const struct {
        const char *formula;
        double value;
    } cases[] = {OF_YAW(sin),
                 OF_YAW(cos),
                 OF_YAW(tan),
                 OF_YAW(asin),
                 OF_YAW(acos),
                 OF_YAW(atan),
                 OF_YAW(sinh),
                 OF_YAW(cosh),
                 OF_YAW(tanh),
                 OF_YAW(asinh),
                 OF_YAW(atanh),
                 OF_YAW(exp),
                 OF_YAW(log),
                 OF_YAW(log2),
                 OF_YAW(log10),
                 OF_YAW(sqrt),
                 OF_YAW(cbrt),
                 {"acosh(1 + yaw)", acosh(1 + t)},
                 {"atan2(r_2_1, r_1_1)", t},
                 {"yaw^1.7", pow(t, 1.7)},
                 {"hypot(yaw, 1, 2)", sqrt(5 + t * t)},
                 {"degrees(yaw)", t * 180 / M_PI},
                 {"mod(yaw + 7, 3.5)", t},
                 {"yaw < 0.5 ? 0 : max(yaw, 0.1)", t}};
    for (int i = 0; i < COUNT(cases); i++) {
        assert_near_at(crossing_time(cases[i].formula, cases[i].value), t, 1e-13, cases[i].formula,
                       __LINE__);
    }
}

/* The matrix is SciPy's Rotation.from_euler("ZYX", [130, -40, 75], degrees=True). */
Test(event_formulas, angles_and_entries_are_those_of_rz_ry_rx) {
    const double matrix[] = {-0.4924038765061041, 0.20083039212212767, 0.8468799064813346,
                             0.5868240888334653,  -0.641991296624901,  0.49344165189275624,
                             0.6427876096865395,  0.739942111693848,   0.19826689127414623};
    const tumble_result *result =
        run(SPHERE, LIST("initial={euler_zyx_deg: [130, -40, 75]}",
                         "observables={a: degrees(yaw), b: degrees(pitch), c: degrees(roll)}",
                         "output={variables: [r_1_1, r_1_2, r_1_3, r_2_1, r_2_2, r_2_3, r_3_1, "
                         "r_3_2, r_3_3]}"));
    assert_near(final(result, "a"), 130, 1e-12);
    assert_near(final(result, "b"), -40, 1e-12);
    assert_near(final(result, "c"), 75, 1e-12);
    for (int i = 0; i < 9; i++) {
        assert_near(final(result, format("r_%d_%d", i / 3 + 1, i % 3 + 1)), matrix[i], 1e-14);
    }
}

Test(event_formulas, a_name_of_the_study_hides_a_built_in_one) {
    assert_near(final(run(SPHERE, LIST("inputs={yaw: 7}", "observables={a: yaw}")), "a"), 7, 0);
    const tumble_result *result =
        run(SPHERE, LIST("observables={yaw: 2*t}", "stop=[{variable: yaw, above: 1}]"));
    assert_near(final(result, "t"), 0.5, 1e-15);
}

Test(event_formulas, an_angle_that_wraps_does_not_cross_there) {
    const tumble_result *result =
        run(SPHERE,
            LIST("integrator.duration=14", "section={variable: yaw, value: 1, direction: both}"));
    cr_assert_eq(rows(result, "crossings"), 3);
    assert_near(column(result, "crossings", "t")[2], 1 + 4 * M_PI, 1e-12);
}

/* Whichever side of the jump the search last tried. */
Test(event_formulas, a_stop_at_a_jump_names_its_own_condition_and_meets_it) {
    const tumble_result *result =
        run(SPHERE, LIST("inputs={a: {uniform: {low: 0.1, high: 0.9}}}", "ensemble.members=40",
                         "observables={late: 't > a ? 10 : -10'}",
                         "stop=[{variable: wz, above: 1.5}, {variable: late, above: 0}]"));
    for (int i = 0; i < 40; i++) {
        assert_near(column(result, "final", "t")[i], column(result, "inputs", "a")[i], 1e-15);
        assert_near(column(result, "final", "stop")[i], 2, 0);
        assert_near(column(result, "final", "late")[i], 10, 0);
    }
}

/* Each named function, of ordinary numbers and of those at the edges of its domain. */
static const char *const *every_function(void) {
    const char *observables = "";
    const char *sum = "0";
    for (int op = 0; op < OPERATIONS; op++) {
        const struct operation_kind *kind = &operation_kinds[op];
        if (*kind->summary) {
            const bool pair = kind->operands == 2;
            observables = format("%s f_%s: '%s(a%s)',", observables, kind->name, kind->name,
                                 pair ? ", b" : "");
            sum = format("%s + %s(%s)", sum, kind->name,
                         pair                               ? "s, 0.3"
                         : strcmp(kind->name, "acosh") == 0 ? "1 + s"
                                                            : "s");
        }
    }
    const char *edges =
        "n == 0 ? 0 : n == 1 ? -0 : n == 2 ? 1 : n == 3 ? -1 : n == 4 ? 1e308 : n == 5 ? 5e-324 "
        ": n == 6 ? -2.5 : n == 7 ? 710 : 1e-3*member";
    const char *const *how = joined(
        LIST(format(
                 "inputs={n: 'mod(member, 9)', a: '%s', b: 'floor(member/9) - 3.5*(member > 50)'}",
                 edges),
             format("observables={%s s: 0.5 + 0.4*sin(5*yaw + roll + pitch + a/1e308), g: '%s'}",
                    observables, sum)),
        LIST("ensemble.members=81", "initial.angular_velocity=[0.1, 0.001*member, 1]",
             "section={variable: g, value: 40, direction: both, columns: [s]}",
             "stop=[{variable: 'exp(yaw)', above: 2.5}]"));
    return how;
}

static void expect_as_interpreted(const char *backend) {
    const tumble_result *reference = run(SPHERE, every_function());
    cr_assert(rows(reference, "crossings") >= 81 && number(reference, "counts", "stopped") == 81);
    assert_same_result(reference, run(SPHERE, joined(every_function(), LIST(backend))));
}

Test(event_formulas, compiled_for_the_cpu_they_have_the_bits_of_the_interpreter) {
    need_time();
    expect_as_interpreted("--backend=cpu");
}

Test(event_formulas, and_for_cuda) {
    need_time();
    use_standin();
    expect_as_interpreted("--backend=cuda");
}

Test(event_formulas, their_numbers_are_data) {
    setenv("TUMBLE_CACHE", "cache", 1);
    for (int i = 2; i <= 3; i++) {
        const tumble_result *result =
            run(SPHERE, LIST("--backend=cpu", format("observables={a: %d.5*t + 0.%d}", i, i),
                             format("stop=[{variable: a, above: 1.%d}]", i)));
        cr_expect_str_eq(fact(result, "provenance", "kernel"), i == 2 ? "compiled" : "cached");
        assert_near(final(result, "t"), 1 / (i + 0.5), 1e-15);
    }
}
