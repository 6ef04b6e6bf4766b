/* Every form of attitude, as a unit quaternion. */
#ifndef TUMBLE_KERNELS_ROWS_ATTITUDE_H
#define TUMBLE_KERNELS_ROWS_ATTITUDE_H

#include "math/angles.h"
#include "math/quaternion.h"
#include "plan.h"
#include "rows/checks.h"

/* How far rounding to two decimals can take a quaternion's norm, or an entry of RᵀR. */
#define ROUNDED_ATTITUDE K(0.03)

SHARED quat turn_about(vec3 axis, real angle) {
    return quaternion(cosine_of(angle / 2), scale(sine_of(angle / 2), axis));
}

/* Rz(yaw) Ry(pitch) Rx(roll) */
INLINE quat turn_by_angles(real yaw, real pitch, real roll) {
    return product(
        product(turn_about(vec(K(0), K(0), K(1)), yaw), turn_about(vec(K(0), K(1), K(0)), pitch)),
        turn_about(vec(K(1), K(0), K(0)), roll));
}

/* Whether the dot products of the rows are near those of a rotation. */
INLINE mask is_near_orthogonal(const vec3 rows[3]) {
    mask near = every_lane();
    UNROLL for (int i = 0; i < 3; i++) {
        UNROLL for (int j = 0; j <= i; j++) {
            near =
                both(near, at_most(absolute(dot(rows[i], rows[j]) - K(i == j)), ROUNDED_ATTITUDE));
        }
    }
    return near;
}

/* The nearest rotation's quaternion is the leading eigenvector of a symmetric matrix that, for an
 * exact rotation, is 4 q qᵀ (Bar-Itzhack, 2000). Power iteration finds it from the largest row. */
INLINE quat nearest_rotation(const real *r) {
    const real k[4][4] = {{1 + r[0] + r[4] + r[8], r[7] - r[5], r[2] - r[6], r[3] - r[1]},
                          {r[7] - r[5], 1 + r[0] - r[4] - r[8], r[1] + r[3], r[2] + r[6]},
                          {r[2] - r[6], r[1] + r[3], 1 - r[0] + r[4] - r[8], r[5] + r[7]},
                          {r[3] - r[1], r[2] + r[6], r[5] + r[7], 1 - r[0] - r[4] + r[8]}};
    real largest = k[0][0];
    real q[4] = {k[0][0], k[0][1], k[0][2], k[0][3]};
    UNROLL for (int i = 1; i < 4; i++) {
        UNROLL for (int j = 0; j < 4; j++) { q[j] = choose(less(largest, k[i][i]), k[i][j], q[j]); }
        largest = most_of(largest, k[i][i]);
    }
    NO_UNROLL for (int sweep = 0; sweep < 10; sweep++) {
        real next[4];
        UNROLL for (int i = 0; i < 4; i++) {
            next[i] = (k[i][0] * q[0] + k[i][1] * q[1] + k[i][2] * q[2] + k[i][3] * q[3]) / 4;
        }
        UNROLL for (int i = 0; i < 4; i++) { q[i] = next[i]; }
    }
    return scale_quaternion(choose(less(q[0], K(0)), K(-1), K(1)),
                            quaternion(q[0], vec(q[1], q[2], q[3])));
}

/* From nine numbers, of which most forms take the first few. Returns their flaw. */
INLINE real make_attitude(int form, const real *a, quat *q) {
    const vec3 rows[3] = {vec(a[0], a[1], a[2]), vec(a[3], a[4], a[5]), vec(a[6], a[7], a[8])};
    real flaw = unless_holds(K(0), all_bounded(a, 9), FLAW_INITIAL_NOT_FINITE);
    if (form == ATTITUDE_MATRIX) {
        flaw = unless_holds(flaw, is_near_orthogonal(rows), FLAW_SKEWED_MATRIX);
        flaw = unless_holds(flaw, at_most(K(0), dot(rows[0], cross(rows[1], rows[2]))),
                            FLAW_REFLECTION);
        *q = nearest_rotation(a);
    } else if (form == ATTITUDE_VECTOR) {
        const real angle = root(dot(rows[0], rows[0]));
        *q = turn_about(scale(choose(less(K(0), angle), 1 / angle, K(0)), rows[0]), angle);
    } else if (form == ATTITUDE_EULER) {
        const vec3 angles = scale(K(PI / 180), rows[0]);
        *q = turn_by_angles(angles.x, angles.y, angles.z);
    } else {
        *q = form == ATTITUDE_XYZW ? quaternion(a[3], rows[0])
                                   : quaternion(a[0], vec(a[1], a[2], a[3]));
        flaw = unless_holds(flaw, at_most(absolute(root(norm_squared(*q)) - 1), ROUNDED_ATTITUDE),
                            FLAW_QUATERNION_NORM);
    }
    *q = normalise(*q);
    return unless_holds(flaw, is_bounded(q->w), FLAW_LARGE_ANGLE);
}

#endif
