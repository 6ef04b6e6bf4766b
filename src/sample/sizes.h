/* What a member's parameters and first state say of its energy and its typical sizes. Both take the
 * workspace as make_member() fills it, and know the built-in forces alone. */
#ifndef TUMBLE_SAMPLE_SIZES_H
#define TUMBLE_SAMPLE_SIZES_H

#include "study/study.h"

double potential_energy(const tumble_study *study, double *workspace);

/* Sizes to judge an error by, where the quantity itself may vanish. A body has no mass or radius
 * here, and a body-n has none of them. */
struct sizes {
    double inertia, mass, radius_squared;
    double work; /* of the forces, over a radian or a radius */
};

/* All but the work. */
struct sizes body_sizes(const tumble_study *study, const double *workspace);
double work_of_forces(const tumble_study *study, double *workspace);

#endif
