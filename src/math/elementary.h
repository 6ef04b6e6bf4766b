/* Elementary functions for formulas and samplers. libm's last bits vary with the processor and the
 * version, so these use only operations that IEEE 754 fixes, and give the same bits everywhere. */
#ifndef TUMBLE_MATH_ELEMENTARY_H
#define TUMBLE_MATH_ELEMENTARY_H

#define PI 3.141592653589793

/* Not a number beyond |x| = 1e14, where a double resolves no angle. */
double own_sin(double x);
double own_cos(double x);
double own_tan(double x);
double own_atan2(double y, double x);
double own_atan(double x);
double own_asin(double x);
double own_acos(double x);
double own_hypot(double x, double y);

double own_exp(double x);
double own_log(double x);
double own_log2(double x);
double own_log10(double x);
double own_pow(double x, double y);
double own_cbrt(double x);
double own_sinh(double x);
double own_cosh(double x);
double own_tanh(double x);
double own_asinh(double x);
double own_acosh(double x);
double own_atanh(double x);

/* The standard normal distribution function, and its inverse on (0, 1). */
double normal_cdf(double x);
double normal_quantile(double p);
/* The same inverse for the part from a to a + width, as a distance from a. For a ≥ 10. */
double normal_tail_quantile(double a, double width, double u);

/* c[0] + c[1] x + ... */
static inline double horner(const double *c, int terms, double x) {
    double sum = c[terms - 1];
    for (int i = terms - 2; i >= 0; i--) {
        sum = sum * x + c[i];
    }
    return sum;
}

#endif
