/* The tables `outcomes` and `requirements`, their intervals, and angles on the circle. */
#include "statistics/intervals.h"
#include "support/support.h"

SUITE(outcomes);

/* It moves along x at the speed u, and the members' u are 0, 1, ..., 100. */
static const char RUNNERS[] =
    "model: vehicle\ninputs: {u: {grid: {from: 0, to: 100, count: 101}}}\n"
    "body: {mass: 1, inertia: [1, 1, 1]}\ninitial: {velocity: [u, 0, 0]}\n"
    "integrator: {method: verlet, step: 0.5, duration: 1}\nmeasures: {furthest: {max: x}}\n";

static double outcome(const tumble_result *result, const char *variable, const char *name) {
    return lookup(result, "outcomes", LIST("variable", variable), name);
}

static double verdict(const tumble_result *result, const char *requirement, const char *name) {
    return lookup(result, "requirements", LIST("requirement", requirement), name);
}

/* From scipy.stats.quantile_test, and the last from its binomial distribution. */
Test(outcomes, the_interval_of_a_quantile_has_the_ranks_of_the_binomial_distribution) {
    const double cases[][4] = {{5, 0.5, -1, 5},
                               {6, 0.5, 0, 5},
                               {100, 0.5, 39, 60},
                               {100, 0.95, 89, 99},
                               {300, 0.99, 292, 300},
                               {8192, 0.00135, 4, 18},
                               {1e6, 0.25, 249151, 250849},
                               {1e9, 1e-6, 937, 1062}};
    for (int i = 0; i < COUNT(cases); i++) {
        int64_t ranks[2];
        ranks_around_quantile((int64_t)cases[i][0], cases[i][1], ranks);
        assert_near((double)ranks[0], cases[i][2], 0);
        assert_near((double)ranks[1], cases[i][3], 0);
    }
}

Test(outcomes, cover_the_members_that_have_stopped) {
    const tumble_result *result = run(RUNNERS, LIST("inputs.u.grid={from: 1, to: 100, count: 100}",
                                                    "stop=[{variable: x, above: 0.5}]",
                                                    "output.quantiles=[0.975, 0.5, 0.001]"));
    assert_near(lookup(result, "statistics", LIST("variable", "vx"), "count"), 0, 0);
    assert_near(outcome(result, "vx", "count"), 100, 0);
    assert_near(outcome(result, "vx", "mean"), 50.5, 1e-13);
    assert_near(outcome(result, "vx", "q975"), 1 + 0.975 * 99, 1e-13);
    assert_near(outcome(result, "vx", "q001"), 1 + 0.001 * 99, 1e-13);
    assert_near(outcome(result, "vx", "q50_low"), 40, 0);
    assert_near(outcome(result, "vx", "q50_high"), 61, 0);
    cr_expect(outcome(result, "vx", "q001_low") == -(double)INFINITY &&
              outcome(result, "vx", "q99_high") == (double)INFINITY);
    assert_near(outcome(result, "t", "min"), 0.005, 1e-15);
    assert_near(outcome(result, "t", "min_member"), 99, 0);
}

/* With more values than are held at once. */
Test(outcomes, chosen_quantiles_are_exact_at_the_end_and_within_their_bound_before) {
    const tumble_result *result =
        run(RUNNERS, LIST("inputs.u.grid={from: 0, to: 200000, count: 200001}", "measures=null",
                          "integrator.duration=0.5",
                          "output={every: 0.5, trajectories: 0, variables: [vx], quantiles: "
                          "[0.00135, 0.99865]}"));
    assert_near(outcome(result, "vx", "q00135"), 270, 1e-9);
    assert_near(outcome(result, "vx", "q99865"), 199730, 1e-9);
    assert_near(outcome(result, "vx", "q50_low"), 100000 - 1.96 * sqrt(50000), 1.5);
    assert_near(column(result, "statistics", "q99865")[0], 199730,
                column(result, "statistics", "quantile_error")[0]);
    cr_expect_lt(column(result, "statistics", "quantile_error")[0], 1000);
}

/* Of 200 intervals, 190 should cover; and from 180 to 198 do, but twice in a thousand. The
 * quantile's covers 96.7% at this size, since ranks are whole. */
Test(outcomes, intervals_cover_the_truth_at_their_rate_over_200_seeds) {
    int covered[2] = {0};
    for (int seed = 0; seed < 200; seed++) {
        tumble_result *result =
            run(CASE("free-body"),
                LIST("inputs={u: {weibull: {shape: 1, scale: 1}}}",
                     "initial.angular_momentum=[u, 0, 0]", "integrator.duration=0",
                     "requirements={slow: lx < 2}", "output.quantiles=[0.9]", "--threads=1",
                     format("ensemble={members: 200, seed: %d}", seed)));
        covered[0] += verdict(result, "slow", "low") < -expm1(-2) &&
                      -expm1(-2) < verdict(result, "slow", "high");
        covered[1] += outcome(result, "lx", "q90_low") < log(10) &&
                      log(10) < outcome(result, "lx", "q90_high");
        release_now(result);
    }
    cr_log_info("covered: %d probabilities and %d quantiles of 200", covered[0], covered[1]);
    assert_near(covered[0], 189, 9);
    assert_near(covered[1], 191, 8);
}

/* The bounds are Wilson's from scipy.stats.binomtest(k, 100), for k = 60 and 80. */
Test(outcomes, a_requirement_allows_for_members_of_unknown_fate_and_names_the_worst) {
    const tumble_result *result =
        run(RUNNERS, LIST("inputs.u.grid={from: 0, to: 99, count: 100}",
                          "body.mass='u < 20 ? -1 : 1'", "units={x: m}",
                          "requirements={near: furthest < 79.5, root: sqrt(x - 30) < 100, either: "
                          "x < 50 || sqrt(x - 30) < 100, "
                          "band: 25 < x && x < 98, fair: abs(x - u) <= 0}"));
    assert_near(verdict(result, "near", "passed"), 60, 0);
    assert_near(verdict(result, "near", "failed"), 20, 0);
    assert_near(verdict(result, "near", "unknown"), 20, 0);
    assert_near(verdict(result, "near", "probability"), 0.75, 0);
    assert_near(verdict(result, "near", "low"), 0.5020025867910618, 1e-12);
    assert_near(verdict(result, "near", "high"), 0.8666330666689674, 1e-12);
    assert_near(verdict(result, "near", "margin"), -19.5, 1e-12);
    assert_has(fact(result, "verdict", "near"), "worst member 99: furthest = 99 m");
    assert_near(verdict(result, "root", "unknown"), 30, 0);
    assert_near(verdict(result, "either", "passed"), 80, 0);
    assert_near(verdict(result, "band", "failed"), 8, 0);
    assert_near(verdict(result, "band", "worst_member"), 20, 0);
    assert_near(verdict(result, "fair", "passed"), 80, 0);
}

Test(outcomes, every_member_that_stops_at_a_limit_is_beyond_it) {
    for (const char *const *stepper =
             LIST("integrator={method: rk4, step: 0.13, duration: 3}", "integrator={duration: 3}",
                  "integrator={method: verlet, step: 0.13, duration: 3, precision: single}");
         *stepper; stepper++) {
        const tumble_result *result =
            run(RUNNERS, LIST(*stepper, "forces=[{type: gravity, acceleration: [9, 0, 0]}]",
                              "stop=[{variable: x, above: 12.1}]",
                              "requirements={short: furthest <= 12.1, there: x > 12.1}"));
        assert_near(verdict(result, "short", "failed"), 101, 0);
        assert_near(verdict(result, "there", "passed"), 101, 0);
        assert_near(verdict(result, "short", "worst_member"), 100, 0);
        assert_near(outcome(result, "x", "max"), 12.1, strstr(*stepper, "single") ? 2e-5 : 3e-14);
    }
}

/* Wilson's lower bound for 101 of 101 is 0.9634. */
Test(outcomes, the_summary_ends_with_the_verdict_and_require_sets_the_exit_code) {
    spit("s.yaml", format("%srequirements: {near: furthest < 100.001}\n", RUNNERS));
    const char *const *words = LIST(TUMBLE, "run", "s.yaml", "--force", "--backend", "reference");
    const char *said = assert_exit(run_program(words), 0).out;
    cr_expect_str_eq(strstr(said, "result "),
                     "result    s.h5\nverdict   near (furthest < 100.001): probability 1 (95% "
                     "interval 0.96336 to 1); "
                     "101 of 101 passed; worst member 100: furthest = 100\n");
    assert_exit(run_program(joined(words, LIST("--require", "0.96"))), 0);
    assert_has(assert_exit(run_program(joined(words, LIST("--require", "0.97"))), 4).out,
               "NOT MET");
    assert_near(number(open_result("s.h5"), "", "required_probability"), 0.97, 0);
    assert_exit(run_program(joined(words, LIST("--require", "0.97", "--set", "body.mass=u - 1"))),
                4);
    assert_has(assert_exit(run_program(joined(words, LIST("--require", "97"))), 2).err,
               "such as 0.99");
    assert_has(
        assert_exit(
            run_program(joined(words, LIST("--require", "0.9", "--set", "requirements=null"))), 2)
            .err,
        "no `requirements`");
}

static const char COMPASS[] =
    "model: body\ninputs: {u: {grid: {from: 0, to: 1, count: 141}}, h: 120 + 140*u^2}\n"
    "body: {inertia: [1, 2, 3]}\ninitial: {euler_zyx_deg: [h, 0, 0]}\n"
    "integrator: {method: verlet, step: 0.5, duration: 1}\n"
    "observables: {heading: {formula: degrees(yaw), period: 360}}\noutput: {every: 0.5}\n";

/* From scipy.stats.circmean and circstd, the second times √(n/(n - 1)). */
Test(outcomes, an_angle_is_summed_up_on_the_circle_at_every_time) {
    const tumble_result *result = run(COMPASS, NULL);
    const char *const *names = LIST("mean", "std", "min", "q50", "max", "max_member");
    const double wanted[] = {163.99610239312088, 42.995540448503014, 120, 155, 260, 140};
    for (int i = 0; i < COUNT(wanted); i++) {
        assert_near(outcome(result, "heading", names[i]), wanted[i], 1e-11);
        for (int time = 0; time < 3; time++) {
            assert_near(column(result, "statistics", names[i])[12 * time + 11], wanted[i], 1e-11);
        }
    }
    assert_near(lookup(run(COMPASS, LIST("inputs.h=170 + 20*u")), "regression",
                       LIST("variable", "heading"), "coefficient"),
                1, 1e-12);
    assert_has(fact(run(COMPASS, LIST("inputs.h=178 + 4*u", "observables.heading=degrees(yaw)")),
                    "advice", "angles"),
               "period: 360");
}

/* The heading is a + 2b, which gives a a fifth of its variance; and so is the mean of that. */
Test(outcomes, sensitivity_covers_measures_and_angles) {
    const tumble_result *result = run(
        COMPASS, LIST("inputs={a: {normal: {mean: 0, std: 1}}, b: {normal: {mean: 0, std: 1}}, h: "
                      "180 + a + 2*b}",
                      "ensemble={members: 2048, sampler: sobol, sensitivity: true}", "output=null",
                      "measures={course: {mean: heading}, size: {max: qw^2 + qz^2}}"));
    assert_near(lookup(result, "sensitivity", LIST("variable", "heading", "input", "a"), "total"),
                0.2, 0.005);
    assert_near(lookup(result, "sensitivity", LIST("variable", "course", "input", "b"), "first"),
                0.8, 0.005);
    cr_expect(isnan(lookup(result, "sensitivity", LIST("variable", "size", "input", "b"), "first")),
              "it is 1");
}

Test(outcomes, keys_that_would_mislead_are_refused) {
    assert_has(refusal(RUNNERS, LIST("requirements={band: (1 < x) < 2}")), "do not chain");
    assert_has(refusal(RUNNERS, LIST("requirements={near: furtest < 2}")),
               "did you mean 'furthest'");
    assert_has(refusal(RUNNERS, LIST("requirements=[x < 2]")), "must be a map");
    assert_has(refusal(RUNNERS, LIST("output.quantiles=[95]")), "0.95 for 95%");
    assert_has(refusal(RUNNERS, LIST("units={depth: m}")), "is no column");
    assert_has(refusal(format("%sunits: {depth: m}\n", RUNNERS), NULL), "is no column");
    cr_expect_null(strstr(tumble_study_text(study_of(format("%sunits: {furthest: m}\n", RUNNERS),
                                                     LIST("measures=null"))),
                          "furthest"));
    assert_has(refusal(COMPASS, LIST("observables.heading.period=0")), "above zero");
    assert_has(tumble_study_warning(study_of(RUNNERS, LIST("requirements={near: x - 2}")), 0),
               "is no comparison");
}
