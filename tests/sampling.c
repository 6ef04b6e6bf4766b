/* Inputs have the distributions that they name. */
#include <stdlib.h>

#include "math/gamma.h"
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

/* From scipy.stats. Each row has a, b and then the quantiles; b is 0 for the gamma distribution. */
Test(sampling, gamma_and_beta_have_their_quantiles_far_into_both_tails) {
    const double shares[] = {1e-15, 1e-5, 0.3, 0.5, 0.9, 1 - 1e-10};
    const double cases[][8] = {
        {0.05, 0, 5.84463205728651e-301, 5.84463205728665e-101, 2.03789718873267e-11,
         5.57387844074626e-07, 0.0763171139091885, 17.2980409249808},
        {0.7, 0, 3.25077936149194e-22, 6.27627256204833e-08, 0.172519800333608, 0.407423748476441,
         1.75712851070442, 21.8269535019978},
        {2, 0, 4.47213602166625e-08, 0.00447881631845778, 1.09734921070349, 1.67834699001666,
         3.88972016986743, 26.3339815196485},
        {300, 0, 182.373413979945, 231.778460664899, 290.681162423218, 299.666732590439,
         322.400222849535, 423.658109544993},
        {1e+06, 0, 992079.330614538, 995740.837643622, 999475.357917236, 999999.666666686,
         1001281.76549962, 1006374.50234963},
        {0.1, 0.2, 4.39887475419439e-149, 4.39887475419434e-49, 0.000259700094900934,
         0.0416524955555962, 0.99788100502491, 1},
        {2, 5, 8.16496589816615e-09, 0.00081738707602753, 0.181803471318949, 0.26444998329566,
         0.510316306551492, 0.993003551220654},
        {0.5, 800, 9.82054548326301e-34, 9.82054548377673e-14, 9.28196083545599e-05,
         0.000284383686283167, 0.00169006332509297, 0.0258077002778244},
        {4000, 3000, 0.524138657571365, 0.546100918466242, 0.568331680934206, 0.571435374533569,
         0.579004195542837, 0.608734320948798},
        {30, 0.4, 0.344829986982904, 0.730737032017556, 0.986714066772121, 0.995127338069564,
         0.999920919493903, 1}};
    for (int i = 0; i < COUNT(cases) * COUNT(shares); i++) {
        const double *row = cases[i / COUNT(shares)];
        const double u = shares[i % COUNT(shares)];
        const double found =
            row[1] > 0 ? beta_quantile(row[0], row[1], u) : gamma_quantile(row[0], u);
        assert_near(found / row[2 + i % COUNT(shares)], 1, 1e-10);
    }
}

static double weibull_cdf(double x) { return -expm1(-pow(x / 3, 1.5)); }
static double gamma_cdf(double x) { return 1 - exp(-x / 3) * (1 + x / 3); }
static double moved_beta_cdf(double x) { return pow((x - 1) / 2, 3); }
/* A mean of 10 and a deviation of 5 give the logarithm the variance log(1.25). */
static double own_lognormal_cdf(double x) {
    return 1 - upper_tail((log(x / 10) + log(1.25) / 2) / sqrt(log(1.25)));
}

Test(sampling, weibull_gamma_beta_choice_and_a_lognormal_by_its_own_moments) {
    const tumble_result *result =
        sampled("{a: {weibull: {shape: 1.5, scale: 3}}, b: {gamma: {shape: 2, scale: 3}}, c: "
                "{beta: {a: 3, b: 1, low: 1, high: 3}}, "
                "d: {lognormal: {mean: 10, std: 5}}, e: {choice: {values: [9, 0, 1, 7], weights: "
                "[0, 3, 1, 0]}}}");
    cr_expect_lt(kolmogorov(column(result, "inputs", "a"), weibull_cdf), 1.95);
    cr_expect_lt(kolmogorov(column(result, "inputs", "b"), gamma_cdf), 1.95);
    cr_expect_lt(kolmogorov(column(result, "inputs", "c"), moved_beta_cdf), 1.95);
    cr_expect_lt(kolmogorov(column(result, "inputs", "d"), own_lognormal_cdf), 1.95);
    const double *chosen = column(result, "inputs", "e");
    double ones = 0;
    for (int i = 0; i < MEMBERS; i++) {
        cr_assert(chosen[i] == 0 || chosen[i] == 1);
        ones += chosen[i];
    }
    assert_near(ones / MEMBERS, 0.25, 0.01);
    assert_has(refusal(CASE("free-body"), LIST("inputs.a={lognormal: {mean: 1, sigma: 1}}")),
               "or else its own");
    assert_has(
        refusal(CASE("free-body"), LIST("inputs.a={choice: {values: [1, 2], weights: [0, 0]}}")),
        "sum above zero");
    assert_has(refusal(CASE("free-body"), LIST("inputs.a={gamma: {shape: 0, scale: 1}}")),
               "above zero");
}
