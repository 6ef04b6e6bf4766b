/* Statistics, stops, linear models and sensitivity, on studies whose answers are known. */
#include "support/support.h"

SUITE(statistics);

/* A sphere keeps its spin, and a free mass its speed. */
#define SPHERE                                                                                     \
    "model: body\nbody: {inertia: [1, 1, 1]}\nintegrator: {method: verlet, step: 0.01, duration: " \
    "0.02}\n"
#define RACE                                                                                     \
    "model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1]}\ninitial: {velocity: [u, 0, 0]}\n"      \
    "inputs: {u: {grid: {from: 0.01, to: 1, count: 100}}}\nstop: [{variable: x, above: 3.02}]\n" \
    "integrator: {method: verlet, step: 0.1, duration: 4}\noutput: {every: 1}\n"
#define SMALL_DISPERSION \
    "ensemble.members=150", "integrator.duration=3", "stop=[{variable: z, above: 10.01}]"

static double statistic(const tumble_result *result, const char *variable, const char *name) {
    return lookup(result, "statistics", LIST("variable", variable), name);
}

Test(statistics, of_the_numbers_0_to_n_exactly_at_any_size) {
    for (int count = 101; count < 20000; count = 100 * count - 99) {
        const double n = count;
        const tumble_result *result = run(SPHERE "initial: {}\nobservables: {k: 1e9 + member}\n",
                                          LIST(format("ensemble.members=%d", count)));
        assert_near(statistic(result, "k", "mean"), 1e9 + (n - 1) / 2, 0);
        assert_near(statistic(result, "k", "std"), sqrt(n * (n + 1) / 12), 1e-12);
        assert_near(statistic(result, "k", "standard_error"), sqrt((n + 1) / 12), 1e-12);
        assert_near(statistic(result, "k", "max_member"), n - 1, 0);
        assert_near(statistic(result, "k", "quantile_error"), 0, 0);
        assert_near(statistic(result, "k", "q05"), 1e9 + 0.05 * (n - 1), 0);
        assert_near(statistic(result, "k", "q75"), 1e9 + 0.75 * (n - 1), 0);
    }
}

Test(statistics, the_same_bits_however_the_work_is_cut) {
    const tumble_result *whole = run(EXAMPLE("dispersion"), LIST(SMALL_DISPERSION, "--threads=1"));
    cr_assert(number(whole, "counts", "stopped") > 10 && number(whole, "counts", "ok") > 10);
    assert_same_result(
        whole, run(EXAMPLE("dispersion"), LIST(SMALL_DISPERSION, "--threads=3", "--batch=7")));
    assert_same_result(whole, run(EXAMPLE("dispersion"), LIST(SMALL_DISPERSION, "--backend=cpu")));
    use_standin();
    assert_same_result(whole, run(EXAMPLE("dispersion"), LIST(SMALL_DISPERSION, "--backend=cuda")));
}

Test(statistics, chosen_variables_have_the_figures_that_they_have_among_all) {
    const tumble_result *all = run(EXAMPLE("dispersion"), LIST(SMALL_DISPERSION));
    const tumble_result *two =
        run(EXAMPLE("dispersion"), LIST(SMALL_DISPERSION, "output.variables=[range, z]"));
    cr_assert_eq(rows(two, "statistics"), 2 * 7);
    for (const char *const *name = LIST("mean", "std", "q05", "max_member"); *name; name++) {
        assert_near(statistic(two, "z", *name), statistic(all, "z", *name), 0);
        assert_near(column(two, "statistics", *name)[2],
                    column(all, "statistics", *name)[2 * 21 - 1], 0);
    }
    cr_expect(same_rows(two, 0, all, 0, "attitude", 7));
    cr_expect_str_eq(digest(two), digest(all));
}

Test(statistics, one_member_replays_with_the_same_bits) {
    const char *const *how = LIST("integrator.duration=0.1", "ensemble.members=5000");
    cr_expect(same_rows(run(EXAMPLE("dispersion"), how), 4711,
                        run(EXAMPLE("dispersion"), joined(how, LIST("--members=4711:4712"))), 0,
                        "final", 1));
}

Test(statistics, the_mean_of_attitudes_about_a_half_turn) {
    const tumble_result *result =
        run(SPHERE "inputs: {r: {normal_attitude: {std: 0.05, rotation_vector: [0, 0, pi]}}}\n"
                   "initial: {attitude: r}\nensemble: {members: 4096, sampler: sobol}\n",
            NULL);
    assert_near(fabs(column(result, "attitude", "qz")[0]), 1, 1e-6);
    assert_near(column(result, "attitude", "cov_yy")[0], 0.0025, 3e-5);
    assert_near(column(result, "attitude", "cov_xz")[0], 0, 3e-5);
}

Test(statistics, first_passage_times_and_their_probability) {
    const tumble_result *result = run(RACE, NULL);
    for (int i = 0; i < 100; i++) {
        assert_near(column(result, "final", "t")[i], fmin(4, 302.0 / (i + 1)), 1e-12);
    }
    assert_near(column(result, "stops", "probability")[0], 0.25, 0);
    /* Wilson's 95% interval, as scipy.stats.binomtest(25, 100) gives it. */
    assert_near(column(result, "stops", "low")[0], 0.17545211, 1e-7);
    assert_near(column(result, "stops", "high")[0], 0.34304464, 1e-7);
    cr_expect(statistic(result, "x", "count") == 75 && statistic(result, "x", "stopped") == 25);
}

Test(statistics, covariance_axes_and_regression_on_both_routes) {
    for (const char *const *route = LIST("--backend=reference", "--backend=cuda"); *route;
         route++) {
        const bool gpu = strstr(*route, "cuda") && use_standin();
        const tumble_result *result =
            run(SPHERE "inputs: {a: {grid: {from: -1, to: 1, count: 51}}, b: {grid: {from: -1, to: "
                       "1, count: 51}}}\n"
                       "initial: {angular_velocity: [3*a + 4*b, 3*a + 4*b, 0]}\n",
                LIST(*route));
        const double variance = 25 * (52.0 / 150) * 2601 / 2600;
        assert_has(fact(result, "provenance", "linear_algebra"), gpu ? "cuBLAS" : "OpenBLAS");
        assert_near(
            lookup(result, "covariance", LIST("variable", "wx", "other", "wy"), "covariance"),
            variance, 1e-10);
        assert_near(
            lookup(result, "regression", LIST("variable", "wx", "input", "a"), "coefficient"), 0.6,
            1e-10);
        assert_near(
            lookup(result, "regression", LIST("variable", "wy", "input", "b"), "coefficient"), 0.8,
            1e-10);
        assert_near(column(result, "axes", "std")[0], sqrt(2 * variance), 1e-9);
        assert_near(fabs(column(result, "axes", "component")[0]), sqrt(0.5), 1e-9);
    }
}

/* The indices of Ishigami and Homma (1990) follow in closed form. */
Test(statistics, sobol_indices_of_ishigamis_function) {
    const tumble_result *result =
        run(SPHERE "inputs: {a: &u {uniform: {low: -pi, high: pi}}, b: *u, c: *u}\n"
                   "initial: {angular_velocity: [a, b, c]}\nensemble: {members: 4096, sampler: "
                   "sobol, sensitivity: true}\n"
                   "observables: {f: sin(wx) + 7*sin(wy)^2 + 0.1*wz^4*sin(wx)}\n",
            NULL);
    const double first[] = {0.3139, 0.4424, 0};
    const double total[] = {0.5576, 0.4424, 0.2437};
    for (int i = 0; i < 3; i++) {
        const char *const *where = LIST("variable", "f", "input", format("%c", 'a' + i));
        assert_near(lookup(result, "sensitivity", where, "first"), first[i], 0.02);
        assert_near(lookup(result, "sensitivity", where, "total"), total[i], 0.02);
        cr_expect(lookup(result, "sensitivity", where, "total_low") < total[i] &&
                  total[i] < lookup(result, "sensitivity", where, "total_high"));
    }
    assert_ok(tumble_result_plot(result, LIST("kind=sensitivity", "y=f"), "bars.svg"));
}

Test(statistics, the_report_stands_alone_and_keeps_names_as_text) {
    spit("<b>&.yaml", RACE);
    assert_exit(tumble("run", "<b>&.yaml", "-o", "r.h5", "--backend", "reference"), 0);
    assert_exit(tumble("report", "r.h5", "-o", "r.html"), 0);
    const char *page = slurp("r.html");
    assert_has(page, "&#60;b&#62;&#38;.yaml");
    assert_has(page, "x above 3.02");
    assert_has(page, "src=\"data:image/");
    cr_expect(!strstr(page, "<b>&") && !strstr(page, "=\"http"));
}

/* The bounds are those of scipy.stats.binomtest(k, 100), for k = 25 and 65. */
Test(statistics, the_interval_of_a_stop_allows_for_members_of_unknown_fate) {
    spit("s.yaml", RACE);
    const struct ran ran = assert_exit(tumble("run", "s.yaml", "--backend", "reference", "--set",
                                              "body.mass='member < 40 ? -1 : 1'"),
                                       3);
    assert_has(ran.out, "unknown fate of 40 failed members");
    assert_has(ran.out, "warning   40 of 100 members are invalid");
    const tumble_result *result = open_result("s.h5");
    assert_near(column(result, "stops", "probability")[0], 25.0 / 60, 0);
    assert_near(column(result, "stops", "low")[0], 0.17545211, 1e-7);
    assert_near(column(result, "stops", "high")[0], 0.73635752, 1e-7);
    assert_near(column(result, "stops", "unknown")[0], 40, 0);
    assert_near(column(result, "regression", "left_out")[0], 40, 0);
}
