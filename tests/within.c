/* Stops, crossings and maxima that lie between the ends of a step. */
#include "support/support.h"

SUITE(within);

/* x = t */
#define COASTING                                                                              \
    "model: vehicle\nbody: {mass: 1, inertia: [1, 2, 2.5]}\ninitial: {velocity: [1, 0, 0]}\n" \
    "integrator: {duration: 100}\n"

#define EACH_STEPPER(stepper)                                                          \
    for (const char *const *stepper =                                                  \
             LIST("integrator.tolerance=1e-8", "integrator.tolerance=1e-5",            \
                  "integrator={method: verlet, step: 10, duration: 100}",              \
                  "integrator={method: splitting, order: 6, step: 7, duration: 100}"); \
         *stepper; stepper++)

static bool has_advice(const tumble_result *result, const char *key) {
    return tumble_facts_find(tumble_result_facts(result), "advice", key) != NULL;
}

Test(within, a_brief_stop_is_met_at_its_first_root) {
    const struct {
        const char *stops;
        double t, cause;
    } cases[] = {
        {"[{variable: 'hypot(x - 37, y - 0.1)', below: 0.2}]", 37 - sqrt(0.03), 1},
        {"[{variable: 'hypot(x - 37, 0.2 - 2e-7)', below: 0.2}]", 37 - sqrt(8e-8 - 4e-14), 1},
        {"[{variable: 't > 61 && t < 61.1', above: 0.5}]", 61, 1},
        {"[{variable: 'max(0, x - 43)', above: 0}]", 43, 1},
        {"[{variable: 'sqrt(37.2 - x)', below: 0.3}]", 37.11, 1},
        {"[{variable: 'sqrt(x - 42)', below: 0.3}]", 42, 1},
        {"[{variable: 'sqrt(sin(x/9) - 0.5)', below: 0.1}]", 1.5 * M_PI, 1},
        {"[{variable: 'sin(5*x)*x', above: 45.5}]", 14.5 * M_PI, 1},
        {"[{variable: y, below: 0}, {variable: x, above: 55}]", 55, 2},
        {"[{variable: x, above: 56}, {variable: 'abs(x - 55)', below: 0.01}]", 54.99, 2}};
    EACH_STEPPER(stepper) {
        for (int i = 0; i < COUNT(cases); i++) {
            tumble_result *result =
                run(COASTING, LIST(*stepper, format("stop=%s", cases[i].stops)));
            cr_expect(fabs(final(result, "t") - cases[i].t) < (i == 7 ? 0.02 : 1e-9),
                      "%s, %s: %.12g", cases[i].stops, *stepper, final(result, "t"));
            assert_near(final(result, "stop"), cases[i].cause, 0);
            release_now(result);
        }
    }
}

Test(within, a_near_miss_is_no_stop_and_changes_no_bit) {
    EACH_STEPPER(stepper) {
        const tumble_result *result = run(
            COASTING, LIST(*stepper, "stop=[{variable: 'hypot(x - 37, 0.2000001)', below: 0.2}]"));
        cr_expect(keeps_columns_of(result, run(COASTING, LIST(*stepper))), "%s", *stepper);
    }
}

Test(within, a_body_thrown_from_the_floor_lands_later_both_ways_in_time) {
    EACH_STEPPER(stepper) {
        for (int sense = -1; sense <= 1; sense += 2) {
            const tumble_result *result =
                run(COASTING, LIST(*stepper, format("integrator.duration=%d", 100 * sense),
                                   format("initial.velocity=[0, 0, %d]", sense),
                                   "forces=[{type: gravity, acceleration: [0, 0, -8]}]",
                                   "stop=[{variable: z, below: 0}]"));
            assert_near(final(result, "t"), 0.25 * sense, 1e-12);
        }
    }
}

Test(within, a_heading_stops_in_its_first_turn_just_before_it_wraps) {
    const tumble_result *result =
        run(COASTING, LIST("inputs={spin: {uniform: {low: 0.5, high: 1.5}}}", "ensemble.members=40",
                           "initial={angular_velocity: [0, 0, spin]}",
                           "stop=[{variable: degrees(yaw), above: 179.9}]"));
    for (int i = 0; i < 40; i++) {
        assert_near(column(result, "final", "t")[i] * column(result, "inputs", "spin")[i],
                    179.9 * M_PI / 180, 1e-7);
    }
}

Test(within, no_output_comes_after_a_stop_in_the_same_step) {
    EACH_STEPPER(stepper) {
        const tumble_result *result =
            run(COASTING, LIST(*stepper, "output={every: 1}",
                               "stop=[{variable: 'abs(x - 36.5)', below: 0.1}]"));
        cr_expect_eq(rows(result, "trajectory"), 38, "%s", *stepper);
    }
}

/* The second has hundreds in a step, which is more than a queue holds. */
Test(within, every_crossing_of_a_fast_section_is_kept_up_to_the_stop) {
    EACH_STEPPER(stepper) {
        for (int rate = 3; rate <= 300; rate *= 100) {
            tumble_result *result =
                run(COASTING, LIST(*stepper, format("section={variable: sin(%d*x)}", rate),
                                   "stop=[{variable: x, above: 47}]"));
            cr_assert_eq(rows(result, "crossings"), (int)(47 * rate / (2 * M_PI)), "%s", *stepper);
            const double *times = column(result, "crossings", "t");
            for (int i = 0; i < rows(result, "crossings"); i++) {
                assert_near(times[i], 2 * M_PI * (i + 1) / rate, 1e-11);
            }
            release_now(result);
        }
    }
}

/* Each root lies just after a jump. */
Test(within, a_crossing_beside_a_jump_is_kept) {
    EACH_STEPPER(stepper) {
        const tumble_result *result =
            run(COASTING, LIST(*stepper, "section={variable: 'mod(x + 0.1, 1.7)', value: 0.001}"));
        cr_expect_eq(rows(result, "crossings"), 58, "%s", *stepper);
    }
}

Test(within, a_count_ends_a_member_amid_the_crossings_of_one_step) {
    EACH_STEPPER(stepper) {
        const tumble_result *result =
            run(COASTING, LIST(*stepper, "section={variable: sin(3*x), count: 22}",
                               "measures={way: {integral: vx}, far: {max: x}}"));
        cr_expect_eq(rows(result, "crossings"), 22);
        assert_near(final(result, "t"), 44 * M_PI / 3, 1e-11);
        assert_near(final(result, "way"), 44 * M_PI / 3, 1e-9);
        assert_near(final(result, "far"), 44 * M_PI / 3, 1e-9);
    }
}

/* z = sin t is above 0.9999 for 0.03 of each period. */
Test(within, a_column_that_grazes_the_section_crosses_it_twice) {
    for (const char *const *stepper =
             LIST("integrator.tolerance=1e-8",
                  "integrator={method: splitting, order: 6, step: 0.5, duration: 100}");
         *stepper; stepper++) {
        const tumble_result *result =
            run(COASTING, LIST(*stepper, "initial.velocity=[0, 0, 1]",
                               "forces=[{type: potential, energy: z^2/2}]",
                               "section={variable: z, value: 0.9999, direction: both}"));
        cr_assert_eq(rows(result, "crossings"), 32, "%s", *stepper);
        assert_near(column(result, "crossings", "t")[30], 30 * M_PI + asin(0.9999), 1e-4);
    }
}

Test(within, a_measure_sees_a_pulse_between_its_nodes) {
    EACH_STEPPER(stepper) {
        const tumble_result *result =
            run(COASTING,
                LIST(*stepper, "curves={p: {points: [[0, 0], [41, 0], [41.25, 2], [41.5, 0]]}}",
                     "measures={top: {max: p(t)}, dip: {min: '-exp(-(1000*(x - 77))^2)'}}"));
        assert_near(final(result, "top"), 2, 1e-4);
        assert_near(final(result, "dip"), -1, 1e-5);
        result = run(COASTING, LIST(*stepper, "measures={area: {integral: 'abs(x - 23) < 0.01'}}"));
        assert_near(final(result, "area"), 0.02, 1e-3);
    }
}

Test(within, parts_that_cancel_in_a_formula_leave_it_settled) {
    const tumble_result *result = run(
        COASTING, LIST("define={miss: 'abs(sin(x)^2 + cos(x)^2 - 1)'}",
                       "stop=[{variable: miss, above: 1e-9}]", "measures={worst: {max: miss}}"));
    assert_near(final(result, "t"), 100, 0);
    assert_near(final(result, "worst"), 0, 1e-15);
    cr_expect_not(has_advice(result, "unsettled"));
}

Test(within, a_search_that_cannot_settle_names_its_formula_also_after_a_merge) {
    spit("s.yaml", COASTING
         "ensemble: {members: 3}\nstop: [{variable: sin(1e6*x)*cos(1e6*x), above: 0.6}]\n");
    assert_exit(tumble("run", "s.yaml", "--members", "0:1", "-o", "a.h5", "--backend", "reference"),
                0);
    assert_exit(tumble("run", "s.yaml", "--members", "1:3", "-o", "b.h5", "--backend", "reference"),
                0);
    assert_exit(tumble("merge", "a.h5", "b.h5", "-o", "r.h5"), 0);
    const char *warning = fact(open_result("r.h5"), "advice", "unsettled");
    assert_has(warning, "3 of the members may have missed");
    assert_has(warning, "'sin(1e6*x)*cos(1e6*x)'");
}

Test(within, crossings_that_rounding_decides_get_a_warning) {
    const tumble_result *result =
        run(COASTING, LIST("initial={angular_velocity: [0.3, 0.2, 1]}",
                           "section={variable: qw^2 + qx^2 + qy^2 + qz^2, value: 1}"));
    assert_has(fact(result, "advice", "threshold"), "'qw^2 + qx^2 + qy^2 + qz^2'");
}

/* 1 - exp(-t) never reaches 1. */
Test(within, so_do_the_stops_and_crossings_of_a_motion_that_settles_on_their_threshold) {
    for (const char *const *event =
             LIST("stop=[{variable: u, above: 1}]", "section={variable: u, value: 1}");
         *event; event++) {
        const tumble_result *result = run(COASTING, LIST("states={u: {rate: 3*(1 - u)}}", *event));
        assert_has(fact(result, "advice", "threshold"), "'u'");
    }
    cr_expect_not(has_advice(
        run(COASTING, LIST("states={u: {rate: 3*(1 - u)}}", "stop=[{variable: u, above: 0.9999}]")),
        "threshold"));
}

Test(within, a_stop_that_holds_for_less_than_the_tolerance_before_a_wrap_is_met) {
    const tumble_result *result =
        run(COASTING, LIST("inputs={spin: {uniform: {low: 0.5, high: 1.5}}}", "ensemble.members=20",
                           "integrator.tolerance=1e-5", "initial={angular_velocity: [0, 0, spin]}",
                           "stop=[{variable: yaw, above: 3.1415926}]"));
    for (int i = 0; i < 20; i++) {
        assert_near(column(result, "final", "t")[i] * column(result, "inputs", "spin")[i], M_PI,
                    1e-3);
    }
}

static const char *const *busy_study(const char *stepper) {
    static const char *how[9];
    const char *const *given =
        LIST(stepper, "inputs={u: {uniform: {low: 0.5, high: 1.5}}}", "ensemble.members=37",
             "initial={velocity: [u, 0, 0], angular_velocity: [0, 0, 0.1*u]}",
             "forces=[{type: formula, force: ['0.1*exp(-(9*(x - 20))^2) - 0.01*(x > 30)', 0, 0]}]",
             "section={variable: sin(40*x)}", "stop=[{variable: 'abs(x - 55)', below: 0.1}]",
             "measures={top: {max: abs(yaw - 1)}}");
    memcpy(how, given, sizeof how);
    return how;
}

Test(within, the_bits_are_the_same_whatever_the_neighbours) {
    for (const char *const *stepper =
             LIST("integrator.tolerance=1e-8", "integrator={method: rk4, step: 4, duration: 100}");
         *stepper; stepper++) {
        assert_same_result(run(COASTING, busy_study(*stepper)),
                           run(COASTING, joined(busy_study(*stepper), LIST("--backend=cpu"))));
    }
}
