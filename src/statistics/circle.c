#include "statistics/circle.h"

#include "target/scalar.h"

#include "math/angles.h"
#include "math/exponential.h"

void find_sines(double period, const double *values, int count, double *sines, double *cosines) {
    for (int i = 0; i < count; i++) {
        sines[i] = sine_of(values[i] * (2 * PI / period));
        cosines[i] = cosine_of(values[i] * (2 * PI / period));
    }
}

/* 1 - R² is the sum of the two variances, which keeps its digits however small it is. */
struct circle circle_of(double period, const struct figures *values, const struct figures *sines,
                        const struct figures *cosines) {
    if (!(values->min < values->max)) {
        return (struct circle){period, values->mean, values->std};
    }
    const double bias = (values->count - 1) / values->count;
    const double variance = bias * (sines->std * sines->std + cosines->std * cosines->std);
    const struct circle middle = {period, values->min / 2 + values->max / 2};
    return (struct circle){
        period, unwrapped(&middle, angle_of(sines->mean, cosines->mean) * (period / (2 * PI))),
        sqrt(-log_one_plus(-fmin(variance, 1)) / bias) * (period / (2 * PI))};
}

struct figures figures_on_circle(double period, const struct figures *values,
                                 const struct figures *added) {
    if (values->count == 0) {
        return *values;
    }
    const struct circle circle =
        circle_of(period, values, &added[CIRCLE_SINE], &added[CIRCLE_COSINE]);
    const double quarters = rint(circle.mean / period * 4);
    const double turns = floor(quarters / 4);
    struct figures f = added[CIRCLE_QUARTERS + (isfinite(turns) ? (int)(quarters - 4 * turns) : 0)];
    f.mean = circle.mean;
    f.std = circle.std;
    f.min += turns * period;
    f.max += turns * period;
    for (int q = 0; q < MAX_QUANTILES; q++) {
        f.quantiles[q] += turns * period;
    }
    return f;
}
