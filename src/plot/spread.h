/* The spread of a scatter plot's points: their covariance ellipse and, for positions, the circles
 * about their mean that hold half of them and 95%. */
#ifndef TUMBLE_PLOT_SPREAD_H
#define TUMBLE_PLOT_SPREAD_H

#include "plot/axes.h"
#include "plot/points.h"

/* Start from {0}. */
struct spread {
    double count;
    double mean[2], moments[3]; /* sums of the products xx, xy and yy about the mean */
    double radii[2];            /* zeros if it has no circles */
};

void spread_add(struct spread *spread, const double at[2]);
/* Once all points are added. It also names the circles in the remark. */
tumble_status find_circles(struct spread *spread, struct points *points, struct axes *axes);

/* Draws its outlines if `show` is set, and otherwise makes room for them. */
void add_outlines(const struct spread *spread, struct axes *axes, bool show);

#endif
