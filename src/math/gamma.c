/* Each distribution is taken in a variable y that covers the whole line: log x, or log(x/(1 - x)).
 * Its density is log-concave there, and so are its tails. Newton's method on the logarithm of a
 * tail then converges from any start. The series and fractions are the classical ones (Abramowitz
 * and Stegun, 1964). */
#include "math/gamma.h"

#include <stdbool.h>

#include "target/scalar.h"

#include "math/exponential.h"
#include "math/normal.h"

enum { MOST_TERMS = 1000000, MOST_ROUNDS = 100 };

static double log_gamma(double x) {
    static const double stirling[] = {1.0 / 12,   -1.0 / 360,      1.0 / 1260, -1.0 / 1680,
                                      1.0 / 1188, -691.0 / 360360, 1.0 / 156};
    double product = 1;
    while (x < 10) {
        product *= x++;
    }
    return (x - 0.5) * logarithm(x) - x + logarithm(sqrt(2 * PI) / product) +
           horner(stirling, 7, 1 / (x * x)) / x;
}

/* At one y: the tail that is quick to work out there is the density times `ratio`. */
struct tail {
    double log_density, ratio;
    bool is_upper;
};

struct distribution {
    double a, b, log_norm;
    struct tail (*tail_at)(const struct distribution *d, double y);
};

/* A continued fraction 1/(b₀ + a₁/(b₁ + ...)), by the method of Lentz (1976). */
struct fraction {
    double value, c, d;
};

static struct fraction fraction_from(double b) { return (struct fraction){1 / b, 1e300, 1 / b}; }

/* Returns whether the value has changed. */
static bool add_term(struct fraction *f, double a, double b) {
    f->d = 1 / (b + a * f->d);
    f->c = b + a / f->c;
    f->value *= f->c * f->d;
    return fabs(f->c * f->d - 1) > 2 * EPSILON;
}

static struct tail gamma_tail(const struct distribution *d, double y) {
    const double x = exponential(y);
    struct tail tail = {d->a * y - x - d->log_norm, 1 / d->a, x > d->a + 1};
    if (tail.is_upper) {
        struct fraction f = fraction_from(x + 1 - d->a);
        for (int n = 1; n < MOST_TERMS && add_term(&f, n * (d->a - n), x + 2 * n + 1 - d->a);) {
            n++;
        }
        tail.ratio = f.value;
        return tail;
    }
    double term = tail.ratio;
    for (int n = 1; term > 0.1 * EPSILON * tail.ratio; n++) {
        term *= x / (d->a + n);
        tail.ratio += term;
    }
    return tail;
}

static double beta_ratio(double a, double b, double x) {
    struct fraction f = fraction_from(1);
    bool moves = true;
    for (int m = 0; m < MOST_TERMS && moves; m++) {
        moves = add_term(&f, -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)), 1);
        moves |= add_term(&f, (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2)), 1);
    }
    return f.value / a;
}

static struct tail beta_tail(const struct distribution *d, double y) {
    const double small = exponential(-fabs(y));
    const double x = (y < 0 ? small : 1) / (1 + small);
    const double rest = (y < 0 ? 1 : small) / (1 + small);
    const bool is_upper = x > (d->a + 1) / (d->a + d->b + 2);
    return (struct tail){
        (y < 0 ? d->a : -d->b) * y - (d->a + d->b) * log_one_plus(small) - d->log_norm,
        is_upper ? beta_ratio(d->b, d->a, rest) : beta_ratio(d->a, d->b, x), is_upper};
}

static struct distribution beta_distribution(double a, double b) {
    return (struct distribution){a, b, log_gamma(a) + log_gamma(b) - log_gamma(a + b), beta_tail};
}

static double log_of_tail(struct tail tail, bool upper) {
    const double quick = tail.log_density + logarithm(tail.ratio);
    return tail.is_upper == upper ? quick : logarithm(-exp_minus_one(quick));
}

/* No y is above `most`. */
static double solve(const struct distribution *d, double u, double y, double most) {
    const bool upper = u > 0.5;
    const double wanted = logarithm(upper ? 1 - u : u);
    double miss = 1;
    for (int round = 0; round < MOST_ROUNDS && fabs(miss) > 1e-7; round++) {
        y = fmin(y, most);
        const struct tail tail = d->tail_at(d, y);
        const double reached = log_of_tail(tail, upper);
        miss = reached - wanted;
        y += (upper ? miss : -miss) * exponential(reached - tail.log_density);
    }
    return y;
}

/* The starts are those of a normal distribution in y, or the mode where that is no guide. */
double gamma_quantile(double shape, double u) {
    const struct distribution d = {shape, 0, log_gamma(shape), gamma_tail};
    const double start = logarithm(shape) + (shape > 1 ? normal_quantile(u) / sqrt(shape) : 0);
    return exponential(solve(&d, u, start, logarithm(shape + 10 * sqrt(shape) + 50)));
}

double beta_quantile(double a, double b, double u) {
    const struct distribution d = beta_distribution(a, b);
    const double start =
        logarithm(a / b) + (fmin(a, b) > 1 ? normal_quantile(u) * sqrt(1 / a + 1 / b) : 0);
    return 1 / (1 + exponential(-solve(&d, u, start, INFINITY)));
}

double beta_cdf(double a, double b, double x) {
    const struct distribution d = beta_distribution(a, b);
    return exponential(log_of_tail(beta_tail(&d, logarithm(x) - log_one_plus(-x)), false));
}
