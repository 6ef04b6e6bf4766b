/* The gamma and beta distributions. Like the functions of normal.h, these give the same bits
 * everywhere. Their relative error is about 1e-15 times the larger shape, or over the smaller. */
#ifndef TUMBLE_MATH_GAMMA_H
#define TUMBLE_MATH_GAMMA_H

/* The value below which the share u lies, for 0 < u < 1. The scale is 1. */
double gamma_quantile(double shape, double u);
double beta_quantile(double a, double b, double u);

/* The share that lies below x, for 0 < x < 1. */
double beta_cdf(double a, double b, double x);

#endif
