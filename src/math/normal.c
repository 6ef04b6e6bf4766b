#include "math/normal.h"

#include "target/scalar.h"

#include "math/exponential.h"

/* φ(a) / (1 - Φ(a)) for a ≥ 1, by Laplace's continued fraction a + 1/(a + 2/(a + ...)). */
static double hazard(double a) {
    double fraction = a;
    for (int n = 12 + (int)(450 / (a * a)); n > 0; n--) {
        fraction = a + n / fraction;
    }
    return fraction;
}

double normal_cdf(double x) {
    const double a = fabs(x);
    const double density = exponential(-0.5 * a * a) / sqrt(2 * PI);
    if (a < 1) {
        /* Φ(x) = 1/2 + φ(x) (x + x³/3 + x⁵/(3·5) + ...) */
        double sum = 1;
        for (int n = 35; n > 1; n -= 2) {
            sum = 1 + sum * a * a / n;
        }
        return 0.5 + density * x * sum;
    }
    return x < 0 ? density / hazard(a) : 1 - density / hazard(a);
}

/* The logarithm of (1 - Φ(a + x)) / (1 - Φ(a)), which holds where both would underflow. */
static double log_tail_share(double a, double x) {
    return logarithm(hazard(a) / hazard(a + x)) - x * (a + 0.5 * x);
}

double normal_tail_quantile(double a, double width, double u) {
    const double beyond = a * width < 700 ? exponential(log_tail_share(a, width)) : 0;
    const double wanted = logarithm(1 - u + u * beyond);
    double x = 0;
    for (int round = 0; round < 6; round++) { /* of Newton's method */
        x += (log_tail_share(a, x) - wanted) / hazard(a + x);
    }
    return x;
}

/* Numerators and denominators of Wichura's (1988) rational approximations. */
static const double middle[2][8] = {
    {3.3871328727963666080e0, 1.3314166789178437745e2, 1.9715909503065514427e3,
     1.3731693765509461125e4, 4.5921953931549871457e4, 6.7265770927008700853e4,
     3.3430575583588128105e4, 2.5090809287301226727e3},
    {1, 4.2313330701600911252e1, 6.8718700749205790830e2, 5.3941960214247511077e3,
     2.1213794301586595867e4, 3.9307895800092710610e4, 2.8729085735721942674e4,
     5.2264952788528545610e3}};
static const double near_tail[2][8] = {
    {1.42343711074968357734e0, 4.63033784615654529590e0, 5.76949722146069140550e0,
     3.64784832476320460504e0, 1.27045825245236838258e0, 2.41780725177450611770e-1,
     2.27238449892691845833e-2, 7.74545014278341407640e-4},
    {1, 2.05319162663775882187e0, 1.67638483018380384940e0, 6.89767334985100004550e-1,
     1.48103976427480074590e-1, 1.51986665636164571966e-2, 5.47593808499534494600e-4,
     1.05075007164441684324e-9}};
static const double far_tail[2][8] = {
    {6.65790464350110377720e0, 5.46378491116411436990e0, 1.78482653991729133580e0,
     2.96560571828504891230e-1, 2.65321895265761230930e-2, 1.24266094738807843860e-3,
     2.71155556874348757815e-5, 2.01033439929228813265e-7},
    {1, 5.99832206555887937690e-1, 1.36929880922735805310e-1, 1.48753612908506148525e-2,
     7.86869131145613259100e-4, 1.84631831751005468180e-5, 1.42151175831644588870e-7,
     2.04426310338993978564e-15}};

static double ratio(const double c[2][8], double x) {
    return horner(c[0], 8, x) / horner(c[1], 8, x);
}

double normal_quantile(double p) {
    const double q = p - 0.5;
    if (fabs(q) <= 0.425) {
        return q * ratio(middle, 0.180625 - q * q);
    }
    const double r = sqrt(-logarithm(q < 0 ? p : 1 - p));
    return copysign(r <= 5 ? ratio(near_tail, r - 1.6) : ratio(far_tail, r - 5), q);
}
