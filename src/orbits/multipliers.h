/* The Floquet multipliers of a map's derivative, and how far rounding has moved them. */
#ifndef TUMBLE_ORBITS_MULTIPLIERS_H
#define TUMBLE_ORBITS_MULTIPLIERS_H

#include "math/eigenvalues.h"
#include "orbits/point.h"

struct multipliers {
    struct eigenvalue of[MAX_COORDINATES]; /* by falling size, and then NaNs for the lost ones */
    double error; /* the largest, each relative to its multiplier's size or to 1 if that is more */
    double product; /* of their sizes */
};

/* Writes the m x m matrix whose eigenvalues are wanted. For a `trial` above 0, the numbers that it
 * is made from are first moved by about their roundings, in another way for each. */
typedef void map_maker(const void *context, int trial, double *map);

/* Those of the matrix, and then ones up to `count`. Returns whether they could be found. */
bool find_multipliers(int m, int count, map_maker *make, const void *context,
                      struct multipliers *found);

/* From a to b, relative to the size of a if that is above 1. */
double multiplier_gap(struct eigenvalue a, struct eigenvalue b);

#endif
