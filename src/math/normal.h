/* The standard normal distribution. Like the functions of kernels/math, these use only operations
 * that IEEE 754 fixes, and give the same bits everywhere. */
#ifndef TUMBLE_MATH_NORMAL_H
#define TUMBLE_MATH_NORMAL_H

/* Its distribution function, and the inverse of that on (0, 1). */
double normal_cdf(double x);
double normal_quantile(double p);
/* The same inverse for the part from a to a + width, as a distance from a. For a ≥ 10. */
double normal_tail_quantile(double a, double width, double u);

#endif
