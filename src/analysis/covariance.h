/* The covariance of the inputs and the final outcomes, over the members that ended well. */
#ifndef TUMBLE_ANALYSIS_COVARIANCE_H
#define TUMBLE_ANALYSIS_COVARIANCE_H

#include "analysis/analysis.h"

struct variable {
    const char *name;
    int column;           /* of the inputs table for an input, else of the final one */
    double origin, reach; /* its first value, and how far the others lie from that */
    double mean, unit, std;
    bool finite;
    bool is_noise; /* it varies by rounding alone */
};

struct covariance {
    struct analysis *analysis;
    struct dense *dense;
    int inputs, count; /* variables; the inputs come first */
    struct variable *variables;
    double members, left_out;
    double *correlation; /* count x count */
};

static inline double correlation_of(const struct covariance *c, int i, int j) {
    return c->correlation[(size_t)i * (size_t)c->count + (size_t)j];
}

/* The sheets that follow from it. A failure is left in the dense session. */
void add_principal_axes(const struct covariance *c);
void add_regression(const struct covariance *c);

#endif
