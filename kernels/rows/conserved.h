/* The values of the invariants (invariants.h), from the model's columns of a row. The angular
 * momentum includes that of the rotors. */
#ifndef TUMBLE_KERNELS_ROWS_CONSERVED_H
#define TUMBLE_KERNELS_ROWS_CONSERVED_H

#include "math/exact.h"
#include "math/quaternion.h"
#include "plan.h"

struct conserved {
    real off_group; /* how far the attitude is from a rotation */
    real energy, kinetic, ll, pp, lp;
    real lever;           /* the square of the larger term of the angular momentum */
    vec3 linear, angular; /* in world axes */
};

INLINE real squared(vec3 a) { return dot(a, a); }

INLINE struct conserved conserved_of_rigid(int vehicle, const real *columns, vec3 rotor) {
    const quat q = quaternion(columns[COLUMN_Q], vector_at(columns + COLUMN_Q + 1));
    const vec3 own = vector_at(columns + COLUMN_L);
    const vec3 l = add(own, rotor);
    const vec3 p = vehicle ? vector_at(columns + COLUMN_P) : zero_vector();
    const vec3 v = vehicle ? vector_at(columns + COLUMN_V) : zero_vector();
    const vec3 x = vehicle ? vector_at(columns + COLUMN_X) : zero_vector();
    struct conserved now;
    now.off_group = K(0.5) * (norm_squared(q) - 1);
    now.energy = columns[COLUMN_ENERGY];
    now.kinetic = K(0.5) * (dot(own, vector_at(columns + COLUMN_W)) + dot(p, v));
    now.ll = squared(l);
    now.pp = squared(p);
    now.lp = dot(l, p);
    now.lever = most_of(now.ll, squared(x) * now.pp);
    now.linear = rotate(q, p);
    now.angular = add_cross(rotate(q, l), x, now.linear);
    return now;
}

#endif
