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
