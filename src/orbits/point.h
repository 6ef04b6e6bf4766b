/* Points of the phase space, as tumble_advance() takes them (sample/given.h), and the coordinates
 * of the way from one to another (kernels/tangents/vectors.h). */
#ifndef TUMBLE_ORBITS_POINT_H
#define TUMBLE_ORBITS_POINT_H

#include "study/study.h"

enum {
    MAX_COORDINATES = COORDINATE_X + 3 + MAX_USER_STATES,
    MAX_POINT = STATE_ROWS + MAX_USER_STATES
};

/* The moves of the pose that change nothing in the motion, and so need not be undone by it. */
struct symmetry {
    int turns;      /* none, 1 about the axis, or all 3 */
    double axis[3]; /* in the world, of length 1 */
    bool shifts[3]; /* along each world axis */
};

/* A world direction in the point's body axes. */
void in_body_axes_of(const double *point, const double world[3], double body[3]);

/* From a to b, less what the symmetry allows. */
void gap_of(const struct plan *plan, const struct symmetry *symmetry, const double *sizes,
            const double *a, const double *b, double *gap);

/* Moves a point by `share` of a step, whose coordinates are not over their sizes. */
void move_point(const struct plan *plan, double *point, double share, const double *step);

/* A sum in no special direction that the symmetry does not change, and the most that it
 * changes along a gap of length 1. */
double key_of(const struct plan *plan, const struct symmetry *symmetry, const double *point);
double key_reach(const struct plan *plan, const double *sizes);

#endif
