/* One member's Newton step towards a periodic orbit, from what a shot has found
 * (kernels/tangents/shot.h).
 *
 * The directions of a point fall in three kinds: those of a symmetry, which need not return; those
 * across the section and the levels of the invariants, which bring the point back to those levels;
 * and the rest, in which the gap must close. The map in the last kind has the multipliers, and each
 * direction of the other kinds has the multiplier 1. */
#ifndef TUMBLE_ORBITS_NEWTON_H
#define TUMBLE_ORBITS_NEWTON_H

#include "orbits/multipliers.h"

struct shot {
    const tumble_study *study;
    const double *start, *end; /* points */
    const double *found;       /* the end of its final row */
    const double *levels;      /* to keep, by enum level */
    const double *first_sizes; /* of the coordinates at the guess */
    double inertia;            /* of the member, about its x axis */
    double steps;              /* that the shot took */
};

struct newton_step {
    struct symmetry symmetry;
    double symmetry_error; /* of the multipliers that it makes 1 */
    double residual;       /* the length of the gap */
    double merit;          /* of what the step can close, and of the way back to the levels */
    double distance;       /* the length of the step, and of the gap that it would leave */
    double gain;           /* the largest entry of the map's derivative */
    double sizes[MAX_COORDINATES];
    double step[MAX_COORDINATES]; /* not over those sizes */
    bool closes;                  /* well enough to count as an orbit */
    /* The gap is small, but Newton's equations put no orbit nearby. Then `drift` is the part of the
     * gap that the start hardly changes, and that may be the method's error or a slow motion. */
    bool may_drift;
    double drift[MAX_COORDINATES];
    struct multipliers multipliers; /* only if it closes */
};

/* Returns whether all of it is finite. */
bool find_newton_step(const struct shot *shot, struct newton_step *step);

#endif
