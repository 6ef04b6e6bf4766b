/* Inputs have the distributions that they name. */
#include <stdlib.h>

#include "support/support.h"

SUITE(sampling);

enum { MEMBERS = 20000 };

static const tumble_result *sampled(const char *inputs) {
    return run(CASE("free-body"), LIST("integrator.duration=0", format("inputs=%s", inputs),
                                       "ensemble.members=20000"));
}

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Kolmogorov's statistic, times √n: above 1.95 once in a thousand. */
static double kolmogorov(const double *values, double (*cdf)(double)) {
    double *sorted =
        memcpy(keep(malloc(MEMBERS * sizeof *sorted), free), values, MEMBERS * sizeof *sorted);
    qsort(sorted, MEMBERS, sizeof *sorted, by_size);
    double worst = 0;
    for (int i = 0; i < MEMBERS; i++) {
        worst = fmax(worst, fabs(cdf(sorted[i]) - (i + 0.5) / MEMBERS));
    }
    return worst * sqrt(MEMBERS);
}

static double upper_tail(double x) { return erfc(x / sqrt(2)) / 2; }
static double uniform_cdf(double x) { return (x + 1) / 4; }
static double bell_cdf(double x) { return 1 - upper_tail((x - 3) / 0.5); }
static double cut_cdf(double x) {
    return (upper_tail(-1) - upper_tail(x)) / (upper_tail(-1) - upper_tail(0.5));
}
static double far_tail_cdf(double x) { return 1 - upper_tail(x) / upper_tail(9); }
/* Beyond 1,000 deviations the density falls as exp(-1000 d), to a part in a million. */
static double remote_cdf(double x) { return expm1(-1000 * (x - 1000)) / expm1(-2); }
static double remote_lower_cdf(double x) { return exp(1000 * (x + 1000)); }
static double lognormal_cdf(double x) { return bell_cdf(log(x)); }
static double triangular_cdf(double x) { return x < 1 ? x * x / 4 : 1 - (4 - x) * (4 - x) / 12; }

Test(sampling, distributions_pass_kolmogorovs_test) {
    static const struct {
        const char *form;
        double (*cdf)(double);
    } cases[] = {{"uniform: {low: -1, high: 3}", uniform_cdf},
                 {"normal: {mean: 3, std: 0.5}", bell_cdf},
                 {"normal: {mean: 0, std: 1, low: -1, high: 0.5}", cut_cdf},
                 {"normal: {mean: 0, std: 1, low: 9}", far_tail_cdf},
                 {"normal: {mean: 0, std: 1, low: 1000, high: 1000.002}", remote_cdf},
                 {"normal: {mean: 0, std: 1, high: -1000}", remote_lower_cdf},
                 {"normal: {mean: 0, std: 1e20, low: -1, high: 3}", uniform_cdf},
                 {"lognormal: {mu: 3, sigma: 0.5}", lognormal_cdf},
                 {"triangular: {low: 0, mode: 1, high: 4}", triangular_cdf}};
    for (int i = 0; i < COUNT(cases); i++) {
        const double *values =
            column(sampled(format("{a%d: {%s}}", i, cases[i].form)), "inputs", format("a%d", i));
        cr_expect_lt(kolmogorov(values, cases[i].cdf), 1.95, "%s", cases[i].form);
        cr_expect_gt(kolmogorov(values, cases[(i + 1) % COUNT(cases)].cdf), 1.95);
    }
}

Test(sampling, inputs_are_independent_and_keep_their_values_when_another_is_added) {
    const tumble_result *both =
        sampled("{a: {normal: {mean: 0, std: 1}}, b: {normal: {mean: 0, std: 1}}}");
    const double *a = column(both, "inputs", "a");
    const double *b = column(both, "inputs", "b");
    const double *alone = column(sampled("{b: {normal: {mean: 0, std: 1}}}"), "inputs", "b");
    double across = 0;
    double along = 0;
    for (int i = 1; i < MEMBERS; i++) {
        across += a[i] * b[i];
        along += a[i] * a[i - 1];
        assert_near(alone[i], b[i], 0);
    }
    assert_near(across / sqrt(MEMBERS), 0, 3.3);
    assert_near(along / sqrt(MEMBERS), 0, 3.3);
}

Test(sampling, grids_form_their_product) {
    const char *grids = "inputs={a: {grid: {from: 0.1, to: 0.3, count: 2}}, b: {grid: {from: 1, "
                        "to: -1, count: 3}}}";
    const tumble_result *result = run(CASE("free-body"), LIST("integrator.duration=0", grids));
    cr_assert_eq(rows(result, "inputs"), 6);
    for (int i = 0; i < 6; i++) {
        assert_near(column(result, "inputs", "a")[i], i < 3 ? 0.1 : 0.3, 0);
        assert_near(column(result, "inputs", "b")[i], 1 - i % 3, 0);
    }
    assert_has(refusal(CASE("free-body"), LIST(grids, "ensemble.members=7")), "6 points");
}

/* The values are those of scipy.stats.qmc.Sobol(300, scramble=False). */
Test(sampling, the_sobol_sequence_is_scipys) {
    static const struct {
        int member, input;
        double value;
    } points[] = {{1, 0, 0.5},
                  {2, 1, 0.25},
                  {3, 2, 0.75},
                  {77, 5, 0.5078125},
                  {500, 17, 0.318359375},
                  {1023, 100, 0.2373046875},
                  {600, 255, 0.2236328125},
                  {999, 299, 0.5888671875}};
    const char *inputs = "";
    for (int i = 0; i < 300; i++) {
        inputs = format("%s u%d: {uniform: {low: 0, high: 1}},", inputs, i);
    }
    const tumble_result *result =
        run(CASE("free-body"), LIST("integrator.duration=0", format("inputs={%s}", inputs),
                                    "ensemble={members: 1024, sampler: sobol, scramble: false}"));
    for (int i = 0; i < COUNT(points); i++) {
        assert_near(column(result, "inputs", format("u%d", points[i].input))[points[i].member],
                    points[i].value, 1e-12);
    }
}

Test(sampling, sobol_and_latin_put_one_member_in_each_stratum_and_random_does_not) {
    for (const char *const *sampler = LIST("sobol", "latin", "random"); *sampler; sampler++) {
        const tumble_result *result = run(
            CASE("free-body"),
            LIST("integrator.duration=0",
                 "inputs={a: {uniform: {low: 0, high: 256}}, b: {uniform: {low: 0, high: 256}}}",
                 format("ensemble={members: 256, seed: 5, sampler: %s}", *sampler)));
        int filled = 0;
        for (const char *const *name = LIST("a", "b"); *name; name++) {
            const double *values = column(result, "inputs", *name);
            int seen[256] = {0};
            for (int i = 0; i < 256; i++) {
                filled += seen[(int)values[i]]++ == 0;
            }
        }
        cr_expect_eq(filled == 512, strcmp(*sampler, "random") != 0, "%s", *sampler);
    }
}

static double mean_product(const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < MEMBERS; i++) {
        sum += a[i] * b[i];
    }
    return sum / MEMBERS;
}

Test(sampling, correlated_normals_have_their_covariance) {
    const tumble_result *result = sampled(
        "{pair: {multinormal: {names: [a, b], mean: [0, 0], covariance: [[4, -1.2], [-1.2, 1]]}}}");
    const double *a = column(result, "inputs", "a");
    const double *b = column(result, "inputs", "b");
    assert_near(mean_product(a, a), 4, 0.16);
    assert_near(mean_product(a, b), -1.2, 0.07);
    assert_near(mean_product(b, b), 1, 0.04);
}

/* The angle of a uniform rotation. */
static double haar_cdf(double angle) { return (angle - sin(angle)) / M_PI; }

Test(sampling, uniform_attitudes_follow_the_haar_measure) {
    const tumble_result *result =
        run(CASE("free-body"), LIST("integrator.duration=0", "ensemble.members=20000",
                                    "inputs={r: {uniform_attitude: {}}}", "initial={attitude: r}",
                                    "observables={angle: 2*acos(abs(qw))}"));
    cr_expect_lt(kolmogorov(column(result, "final", "angle"), haar_cdf), 1.95);
}

Test(sampling, an_unused_input_gets_a_warning) {
    const tumble_study *study =
        study_of(CASE("free-body"), LIST("inputs={idle: {uniform: {low: 0, high: 1}}}"));
    assert_has(tumble_study_warning(study, 0), "idle");
}
