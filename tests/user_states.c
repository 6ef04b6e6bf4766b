/* The key `states`. tests/orders.c has the orders of continuous ones. */
#include <signal.h>

#include "support/support.h"

SUITE(user_states);

static const char *const MASS = "model: vehicle\nbody: {mass: 2, inertia: [1, 1, 1]}\ninitial: {}\n"
                                "integrator: {method: rkmk, step: 0.05, duration: 3}\n";

#define EACH_INTEGRATOR(how)                                                                      \
    for (const char *const *how =                                                                 \
             LIST("integrator.method=rkmk", "integrator.method=verlet", "integrator.method=vprk", \
                  "integrator={tolerance: 1e-11, duration: 3}");                                  \
         *(how); (how)++)

/* The force is constant between ticks, so the path is a chain of parabolas. */
Test(user_states, a_controller_whose_output_comes_a_tick_late) {
    double x = 0;
    double v = 0;
    double computed = 0;
    for (int tick = 0; tick < 12; tick++) {
        const double push = computed;
        computed = 2 * (1 - x) - 1.5 * v;
        x += 0.25 * v + 0.25 * 0.25 * push / 4;
        v += 0.25 * push / 2;
    }
    EACH_INTEGRATOR(how) {
        const tumble_result *result =
            run(MASS, LIST(*how, "forces=[{type: formula, force: [push, 0, 0]}]",
                           "states={computed: {every: 0.25, update: 2*(1 - x) - 1.5*vx}, push: "
                           "{every: 0.25, update: computed}}"));
        assert_near(final(result, "x"), x, 1e-13);
        assert_near(final(result, "push"), computed, 1e-13);
    }
}

/* 3 × 0.1 is not 0.3, yet the two tick together, and a row at either has both. */
Test(user_states, a_row_at_a_tick_shows_the_values_after_it) {
    EACH_INTEGRATOR(how) {
        const tumble_result *result =
            run(MASS, LIST(*how, "output.every=0.3",
                           "states={n: {every: 0.1, update: n + 1}, seen: {initial: -1, every: "
                           "0.3, update: n}}"));
        cr_assert_eq(rows(result, "trajectory"), 11);
        for (int i = 0; i < 11; i++) {
            assert_near(column(result, "trajectory", "n")[i], 3 * i + 1, 0);
            assert_near(column(result, "trajectory", "seen")[i], 3 * i, 0);
        }
    }
}

Test(user_states, ticks_run_backwards_too_and_none_falls_on_a_shorter_last_step) {
    EACH_INTEGRATOR(how) {
        for (int sign = -1; sign <= 1; sign += 2) {
            const tumble_result *result =
                run(MASS, LIST(*how, format("integrator.duration=%g", 0.99 * sign),
                               "states.last={every: 0.5, update: t}"));
            assert_near(final(result, "last"), 0.5 * sign, 0);
        }
    }
}

Test(user_states, a_tick_can_stop_a_member_or_fail_it_but_is_no_crossing) {
    EACH_INTEGRATOR(how) {
        const char *const *counting =
            LIST(*how, "states={n: {every: 0.25, update: n + 1}, s: {rate: n}}");
        const tumble_result *stopped =
            run(MASS, joined(counting, LIST("stop=[{variable: n, above: 3.5}]",
                                            "section={variable: n, value: 1.5}")));
        cr_expect(final(stopped, "status") == STATUS_STOPPED && final(stopped, "n") == 4, "%s",
                  *how);
        assert_near(final(stopped, "t"), 0.75, 1e-15);
        cr_expect_eq(rows(stopped, "crossings"), 0);

        const tumble_result *crossed =
            run(MASS, joined(counting, LIST("section={plane: {s: 2, x: 1}, value: 2}")));
        assert_near(column(crossed, "crossings", "t")[0], 0.5 + 0.25 / 3, 1e-13);
        assert_near(column(crossed, "crossings", "n")[0], 3, 0);

        const tumble_result *failed =
            run(MASS, LIST(*how, "states.n={every: 1, update: 1/(3 - t)}"));
        cr_expect_eq(final(failed, "status"), STATUS_NOT_FINITE, "%s", *how);
    }
}

Test(user_states, a_tolerance_holds_for_a_state_in_any_unit_and_between_steps) {
    for (int power = -12; power <= 12; power += 12) {
        const double unit = pow(10, power);
        const tumble_result *result = run(
            MASS, LIST("integrator={tolerance: 1e-9, duration: 3}", "output.every=0.013",
                       format("states={c: {initial: %g, rate: -20*s}, s: {rate: 20*c}}", unit)));
        for (int i = 0; i < rows(result, "trajectory"); i++) {
            assert_near(column(result, "trajectory", "s")[i] / unit,
                        sin(20 * column(result, "trajectory", "t")[i]), 1e-7);
        }
        cr_expect_lt(final(result, "steps"), 250);
    }
}

/* Each of these is zero, or only rounding, for a while or for good. */
Test(user_states, a_state_that_has_no_size_holds_up_no_step) {
    static const struct {
        const char *states;
        double last;
    } cases[] = {{"{a: {rate: (vx/0.3 - 1 + x/3 - 0.1*t - a)/0.5}, s: {rate: (a - s)/0.5}}", 0},
                 {"{s: {rate: t^9}}", 5904.9},
                 {"{s: {rate: x > 0.31}}", 3 - 0.31 / 0.3},
                 {"{s: {rate: 'max(0, x - 0.6)'}}", 0.15}};
    for (int i = 0; i < COUNT(cases); i++) {
        const char *const *how =
            LIST("initial.velocity=[0.3, 0, 0]", format("states=%s", cases[i].states));
        for (const char *const *tolerance = LIST("1e-6", "1e-12"); *tolerance; tolerance++) {
            const tumble_result *result = run(
                MASS,
                joined(how, LIST(format("integrator={tolerance: %s, duration: 3}", *tolerance))));
            cr_expect(final(result, "status") == STATUS_OK && final(result, "steps") < 1000,
                      "%s at %s: %g steps", cases[i].states, *tolerance, final(result, "steps"));
            assert_near(final(result, "s"), cases[i].last,
                        300 * strtod(*tolerance, NULL) * (1 + cases[i].last));
        }
        const tumble_result *solved = run(MASS, joined(how, LIST("integrator.method=vprk")));
        cr_expect(final(solved, "status") == STATUS_OK &&
                      (i > 1 || final(solved, "step_error") < 1e-4),
                  "%s", cases[i].states);
    }
}

Test(user_states, a_lag_that_the_step_cannot_follow_is_never_silently_wrong) {
    const char *const *how =
        LIST("states={order: {every: 0.15, update: cos(t)}, s: {rate: (order - s)/0.0185}}",
             "integrator.duration=0.3");
    const tumble_result *result = run(MASS, how);
    cr_expect_gt(final(result, "step_error"), 0.01);
    const char *step = format("integrator.step=%s", fact(result, "accuracy", "suggested_step"));
    cr_expect_lt(final(run(MASS, joined(how, LIST(step))), "step_error"), 0.01);
    cr_expect_eq(
        final(run(MASS, joined(how, LIST("integrator={method: vprk, step: 0.15, duration: 3}"))),
              "status"),
        STATUS_NOT_CONVERGED);
}

/* Under a push that is held for a tick, v grows by the factor 1 + k T/m in each. */
Test(user_states, the_chaos_indicators_see_a_sampled_loop) {
    const tumble_result *result = run(MASS, LIST("chaos=true", "integrator.duration=500",
                                                 "states.push={every: 0.5, update: 3*vx}",
                                                 "forces=[{type: formula, force: [push, 0, 0]}]"));
    assert_near(final(result, "lyapunov"), log(1.75) / 0.5, 0.01);
}

Test(user_states, they_are_summed_up_and_given_back_like_any_column) {
    const char *const *how =
        LIST("inputs.a={grid: {from: 1, to: 3, count: 3}}", "states.s={initial: a, rate: -s}",
             "integrator.step=0.005", "output.every=1");
    assert_near(lookup(run(MASS, how), "statistics", LIST("variable", "s"), "mean"), 2 * exp(-3),
                1e-11);

    const tumble_study *study = study_of("model: body\nbody: {inertia: [1, 1, 1]}\ninitial: "
                                         "{}\nstates: {s: {rate: wz}}\nintegrator: {duration: 2}\n",
                                         NULL);
    double state[8] = {1, 0, 0, 0, 0, 0, 0.5, 10};
    tumble_options *options = NULL;
    assert_ok(tumble_options_new(&options));
    assert_ok(tumble_options_set(options, "backend", "reference"));
    cr_assert_eq(tumble_study_state_size(study), 8);
    assert_ok(tumble_advance(study, options, 1, state, NULL));
    assert_near(state[7], 11, 1e-13);
    tumble_options_free(options);
}

#define EVERYTHING CASE("written/everything")

static void expect_equal_bits(const char *backend, const char *const *how) {
    const tumble_result *reference = run(EVERYTHING, joined(how, LIST("--batch=5")));
    cr_assert(number(reference, "counts", "ok") > 3 && number(reference, "counts", "stopped") > 3 &&
              number(reference, "counts", "ok") + number(reference, "counts", "stopped") == 37 &&
              rows(reference, "crossings") > 20);
    assert_same_result(reference, run(EVERYTHING, joined(how, LIST(backend))));
}

#define FIXED(method) "integrator={method: " method ", step: 0.05, duration: 4}"

Test(user_states, the_same_bits_on_the_cpu) { expect_equal_bits("--backend=cpu", NULL); }

Test(user_states, and_on_cuda) {
    need_time();
    use_standin();
    expect_equal_bits("--backend=cuda", LIST(FIXED("rkmk, precision: single")));
}

Test(user_states, and_with_other_methods) {
    need_time();
    use_standin();
    expect_equal_bits("--backend=cuda", NULL);
    expect_equal_bits("--backend=cpu", LIST(FIXED("verlet, precision: single"), "chaos=true"));
    /* An implicit step may have no solution where a force jumps with z, so the gear gets a ramp. */
    expect_equal_bits("--backend=cpu",
                      LIST(FIXED("vprk"), "curves.gear={points: [[0.35, 1], [0.45, -1]]}"));
}

Test(user_states, and_after_a_kill) {
    spit("s.yaml", tumble_study_text(study_of(EVERYTHING, LIST("ensemble.members=300"))));
    const pid_t child = start_program(LIST(TUMBLE, "run", "s.yaml", "-o", "r.h5", "--checkpoint",
                                           "0.005", "--backend", "reference", "--threads", "1"));
    wait_for("r.h5.work/checkpoint");
    usleep(20000);
    kill(child, SIGKILL);
    cr_assert_eq(finish_program(child).code, 128 + SIGKILL);
    assert_exit(tumble("run", "s.yaml", "-o", "r.h5", "--resume", "--backend", "reference"), 0);
    assert_same_result(run("s.yaml", NULL), open_result("r.h5"));
}

Test(user_states, bad_ones_are_refused_with_their_line_and_cause) {
    static const char *const cases[][2] = {
        {"states:\n  s:\n    update: 1\n    every: 0.12\n",
         ":8: states.s.every: no step may span a tick, so integrator.step must divide this "
         "interval, and 0.05 does not divide 0.12; take a step of 0.04"},
        {"noise: {n: {every: 0.01, std: 1}}\n", "0.05 does not divide 0.01"},
        {"states: {s: {initial: 1}}\n", "needs a `rate`, or an `update`"},
        {"states: {s: {update: 1}}\n", "'every' is missing"},
        {"states: {s: {rate: 1, every: 1}}\n", "cannot stand together with 'rate'"},
        {"states: {s: {initial: x, rate: 1}}\n", "'x' changes with the motion"},
        {"states: {vx: {rate: 1}}\n", "has this name already"},
        {"states: {s: {rate: 1}}\nnoise: {s: {every: 1, std: 1}}\n",
         "noise.s: a column or an input has this name"},
        {"noise: {n: {every: 1, std: -1}}\n", "noise.n.std: cannot be negative"},
        {"noise: {n: {every: 0, std: 1}}\n", "must be above zero"}};
    for (int i = 0; i < COUNT(cases); i++) {
        assert_has(refusal(format("%s%s", MASS, cases[i][0]), NULL), cases[i][1]);
    }
    assert_has(refusal(EXAMPLE("so5"), LIST("states.s={rate: 1}")),
               "belongs to a body or a vehicle");

    const char *many = format("%sstates:\n", MASS);
    for (int i = 0; i < MAX_USER_STATES; i++) {
        many = format("%s  s%d: {rate: %d}\n", many, i, i);
    }
    assert_near(final(run(many, LIST("forces=[{type: current, velocity: [t, 0, 0]}]")), "s63"), 189,
                1e-11);
    assert_has(refusal(many, LIST("noise.n={every: 1, std: 1}")), "over the limit of 64 states");
}

Test(user_states, the_examples_do_what_they_say) {
    const tumble_result *torpedo = run(EXAMPLE("torpedo"), LIST("--members=0:1"));
    assert_near(final(torpedo, "z"), 10, 0.3);
    assert_near(final(torpedo, "heading"), 90, 3);
    const tumble_result *station = run(EXAMPLE("station"), LIST("--members=6:7"));
    cr_expect(column(station, "trajectory", "offset")[40] > 1 && final(station, "offset") < 0.01);
    const tumble_result *satellite = run(EXAMPLE("detumble"), LIST("--members=0:1"));
    cr_expect(column(satellite, "trajectory", "rate_deg")[0] > 2 &&
              final(satellite, "rate_deg") < 0.3);
}
