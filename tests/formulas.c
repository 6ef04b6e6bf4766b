/* The formula language, and its functions against libm's long doubles. */
#include <float.h>
#include <stdlib.h>

#include "target/scalar.h"

#include "formula/operations.h"
#include "math/inverse_root.h"
#include "math/normal.h"
#include "support/support.h"

SUITE(formulas);

static double value_of(const char *formula) {
    return column(run(CASE("free-body"), LIST("integrator.duration=0", "inputs={x: member + 3}",
                                              format("inputs.y='%s'", formula))),
                  "inputs", "y")[0];
}

Test(formulas, precedence_and_order_are_those_of_mathematics) {
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"1 + 2*x", 7},
                 {"-x^2", -9},
                 {"2^x^2", 512},
                 {"2**-x", 0.125},
                 {"12/x/2", 2},
                 {"x - 1 - 1", 1},
                 {"(-x)^3", -27},
                 {"10^x", 1000},
                 {"x > 2 && x <= 3", 1},
                 {"x != 3 || 0", 0},
                 {"x < 1 ? 5 : x < 4 ? 6 : 7", 6},
                 {"max(1, x, 2) + min(x, 2)", 5},
                 {"mod(-1, x)", 2},
                 {"hypot(x, 4, 12)", 13},
                 {"pi", M_PI},
                 {"2\u00d7\u03c0", 2 * M_PI},
                 {"log10(1000) + log2(8) + cbrt(27)", 9},
                 {"(x - 2.9)*7", (3 - 2.9) * 7}};
    for (int i = 0; i < COUNT(cases); i++) {
        cr_expect_eq(value_of(cases[i].text), cases[i].value, "%s is %.17g", cases[i].text,
                     value_of(cases[i].text));
    }
}

static double ulps(double value, long double exact) {
    const double rounded = (double)exact;
    if (!isfinite(rounded) || !isfinite(value)) {
        return value == rounded || (isnan(value) && isnan(rounded)) ? 0 : (double)INFINITY;
    }
    return (double)(fabsl(value - exact) / (nextafter(fabs(rounded), INFINITY) - fabs(rounded)));
}

/* Of either sign, with sizes spread evenly over the decades from 1e-12 to `most`, or near 1. */
static double some_number(double most) {
    const double size =
        drand48() < 0.5 ? 2 * drand48() : exp(log(1e-12) + drand48() * log(most / 1e-12));
    return drand48() < 0.5 ? size : -size;
}

Test(formulas, functions_are_within_a_few_ulps) {
#define ROW(name, most, bound) \
    { #name, op_##name, name##l, most, bound }
    static const struct {
        const char *name;
        double (*own)(double, double, double);
        long double (*exact)(long double);
        double most, bound;
    } functions[] = {ROW(sin, 1e9, 2),       ROW(cos, 1e9, 2),    ROW(tan, 1e9, 4),
                     ROW(asin, 1, 3),        ROW(acos, 1, 3),     ROW(atan, 1e200, 2),
                     ROW(exp, 900, 1),       ROW(log, 1e290, 1),  ROW(log2, 1e290, 1),
                     ROW(log10, 1e290, 1),   ROW(cbrt, 1e290, 1), ROW(sinh, 900, 2.5),
                     ROW(cosh, 900, 2),      ROW(tanh, 900, 3),   ROW(asinh, 1e290, 2),
                     ROW(acosh, 1e290, 2.5), ROW(atanh, 1, 2)};
    const double edges[] = {0, 1, -1, INFINITY, -INFINITY, NAN, DBL_MIN};
    srand48(1);
    for (int f = 0; f < COUNT(functions); f++) {
        double worst = 0;
        for (int i = 0; i < 100000; i++) {
            const double x = i < COUNT(edges) ? edges[i] : some_number(functions[f].most);
            worst = fmax(worst, ulps(functions[f].own(x, 0, 0), functions[f].exact(x)));
        }
        cr_expect_leq(worst, functions[f].bound, "%s: %g ulps", functions[f].name, worst);
    }
}

Test(formulas, the_inverse_root_by_products_is_within_an_ulp) {
    double worst = 0;
    srand48(3);
    for (int i = 0; i < 200000; i++) {
        const double x = fabs(some_number(1e290));
        worst = fmax(worst, ulps(inverse_root(x), 1 / sqrtl(x)));
    }
    cr_expect_leq(worst, 1, "%g ulps", worst);
}

Test(formulas, functions_of_two_numbers_are_within_a_few_ulps) {
    double worst[3] = {0};
    srand48(2);
    for (int i = 0; i < 200000; i++) {
        const double x = i % 100 ? some_number(1e12) : 0;
        const double y = i % 3 ? some_number(300) : round(some_number(30));
        worst[0] = fmax(worst[0], ulps(raised_to(x, y), powl(x, y)));
        worst[1] = fmax(worst[1], ulps(angle_of(y, x), atan2l(y, x)));
        worst[2] = fmax(worst[2], ulps(hypotenuse_of(x * 1e170, y), hypotl(x * 1e170, y)));
    }
    cr_expect_leq(worst[0], 1.5, "pow: %g", worst[0]);
    cr_expect_leq(worst[1], 2, "atan2: %g", worst[1]);
    cr_expect_leq(worst[2], 1.5, "hypot: %g", worst[2]);
}

Test(formulas, the_normal_distribution_and_its_inverse_agree_with_erfc) {
    for (int i = -3000; i <= 300; i++) {
        const double x = i / 100.0;
        const double p = (double)(erfcl(-x / sqrtl(2)) / 2);
        assert_near(normal_cdf(x) / p, 1, 2e-15 * (1 + x * x));
        assert_near(normal_quantile(p), x, x < 1 ? 2e-15 * (1 + fabs(x)) : 1e-13);
    }
}
