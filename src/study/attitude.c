/* Every form of attitude, as a unit quaternion. */
#include <string.h>

#include "target/scalar.h"

#include "math/angles.h"
#include "math/quaternion.h"
#include "study/initial.h"

/* How far rounding to two decimals can take a quaternion's norm, or an entry of RᵀR. */
static const double ROUNDING = 0.03;

static quat about(vec3 axis, double angle) {
    return quaternion(cosine_of(angle / 2), scale(sine_of(angle / 2), axis));
}

/* Rows of a matrix: the largest departure of their dot products from those of a rotation. */
static double skewness(const vec3 rows[3]) {
    double worst = 0;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j <= i; j++) {
            const double gap = fabs(dot(rows[i], rows[j]) - (i == j));
            worst = gap < worst ? worst : gap;
        }
    }
    return worst;
}

/* The nearest rotation's quaternion is the leading eigenvector of a symmetric matrix that, for an
 * exact rotation, is 4 q qᵀ (Bar-Itzhack, 2000). Power iteration finds it from the largest row. */
static quat nearest_rotation(const double r[9]) {
    const double k[4][4] = {{1 + r[0] + r[4] + r[8], r[7] - r[5], r[2] - r[6], r[3] - r[1]},
                            {r[7] - r[5], 1 + r[0] - r[4] - r[8], r[1] + r[3], r[2] + r[6]},
                            {r[2] - r[6], r[1] + r[3], 1 - r[0] + r[4] - r[8], r[5] + r[7]},
                            {r[3] - r[1], r[2] + r[6], r[5] + r[7], 1 - r[0] - r[4] + r[8]}};
    int largest = 0;
    for (int i = 1; i < 4; i++) {
        largest = k[i][i] > k[largest][largest] ? i : largest;
    }
    double q[4];
    memcpy(q, k[largest], sizeof q);
    for (int sweep = 0; sweep < 10; sweep++) {
        double next[4];
        for (int i = 0; i < 4; i++) {
            next[i] = (k[i][0] * q[0] + k[i][1] * q[1] + k[i][2] * q[2] + k[i][3] * q[3]) / 4;
        }
        memcpy(q, next, sizeof q);
    }
    return scale_quaternion(q[0] < 0 ? -1 : 1, quaternion(q[0], vec(q[1], q[2], q[3])));
}

const char *attitude_quaternion(enum attitude_form form, const double numbers[9], double q[4]) {
    const double *a = numbers;
    const vec3 rows[3] = {vec(a[0], a[1], a[2]), vec(a[3], a[4], a[5]), vec(a[6], a[7], a[8])};
    quat result =
        form == ATTITUDE_XYZW ? quaternion(a[3], rows[0]) : quaternion(a[0], vec(a[1], a[2], a[3]));
    if (form == ATTITUDE_MATRIX) {
        if (!(skewness(rows) <= ROUNDING)) {
            return "is far from a rotation; its rows must be orthogonal unit vectors";
        }
        if (dot(rows[0], cross(rows[1], rows[2])) < 0) {
            return "is a reflection, with determinant -1, and no rotation; change the sign of one "
                   "axis";
        }
        result = nearest_rotation(a);
    } else if (form == ATTITUDE_VECTOR) {
        const double angle = sqrt(dot(rows[0], rows[0]));
        result = about(scale(angle > 0 ? 1 / angle : 0, rows[0]), angle);
    } else if (form == ATTITUDE_EULER) {
        const vec3 angles = scale(PI / 180, rows[0]);
        result = product(product(about(vec(0, 0, 1), angles.x), about(vec(0, 1, 0), angles.y)),
                         about(vec(1, 0, 0), angles.z));
    } else if (!(fabs(sqrt(norm_squared(result)) - 1) <= ROUNDING)) {
        return "is far from a rotation; a quaternion must have norm 1";
    }
    result = normalise(result);
    memcpy(q, (double[]){result.w, result.v.x, result.v.y, result.v.z}, 4 * sizeof *q);
    return isfinite(result.w) ? NULL : "has an angle too large to resolve";
}
