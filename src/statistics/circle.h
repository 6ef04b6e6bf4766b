/* A variable with a period, summed up on the circle (Mardia and Jupp, 2000). */
#ifndef TUMBLE_STATISTICS_CIRCLE_H
#define TUMBLE_STATISTICS_CIRCLE_H

#include <math.h>

#include "statistics/figures.h"

/* A period of 0 stands for a variable on the line. */
struct circle {
    double period;
    double mean; /* the direction of the mean point, on the turn that most of the values are on */
    double std; /* √(-2 ln R), for that point's distance R from the centre, times √(n/(n - 1)) */
};

/* Of the angles that these values stand for. */
void find_sines(double period, const double *values, int count, double *sines, double *cosines);

/* From the moments of the values as they are, and of their sines and cosines. */
struct circle circle_of(double period, const struct figures *values, const struct figures *sines,
                        const struct figures *cosines);

/* The same angle, within half a period of the mean. */
static inline double unwrapped(const struct circle *circle, double value) {
    return circle->period > 0
               ? value - circle->period * rint((value - circle->mean) / circle->period)
               : value;
}

/* From the figures of the values and of their CIRCLE_VARIABLES. Extremes and quantiles are those
 * about the quarter that is nearest to the mean. */
struct figures figures_on_circle(double period, const struct figures *values,
                                 const struct figures *added);

#endif
