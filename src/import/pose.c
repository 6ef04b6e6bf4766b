#include "import/pose.h"

#include <string.h>

#include "target/scalar.h"

#include "math/matrix.h"
#include "rows/attitude.h"

const struct pose NO_POSE = {{0}, {1, 0, 0, 0, 1, 0, 0, 0, 1}};

static mat3 matrix_of(const double *a) {
    return matrix(vector_at(a), vector_at(a + 3), vector_at(a + 6));
}

static mat3 transposed(mat3 a) { return transposed_product(a, scalar_matrix(1)); }

static struct pose pose_of(vec3 origin, mat3 r) {
    return (struct pose){{origin.x, origin.y, origin.z},
                         {r.x.x, r.x.y, r.x.z, r.y.x, r.y.y, r.y.z, r.z.x, r.z.y, r.z.z}};
}

struct pose pose_from_angles(const double origin[3], const double roll_pitch_yaw[3]) {
    const quat q = turn_by_angles(roll_pitch_yaw[2], roll_pitch_yaw[1], roll_pitch_yaw[0]);
    return pose_of(vector_at(origin), rotation_matrix(q));
}

struct pose pose_from_quaternion(const double origin[3], const double xyzw[4]) {
    return pose_of(vector_at(origin),
                   rotation_matrix(normalise(quaternion(xyzw[3], vector_at(xyzw)))));
}

struct pose pose_product(struct pose outer, struct pose inner) {
    const mat3 r = matrix_of(outer.rotation);
    return pose_of(add(vector_at(outer.origin), matrix_product(r, vector_at(inner.origin))),
                   transposed_product(transposed(r), matrix_of(inner.rotation)));
}

struct pose pose_inverse(struct pose pose) {
    const mat3 r = matrix_of(pose.rotation);
    return pose_of(negate(transposed_times(r, vector_at(pose.origin))), transposed(r));
}

/* Adds Bᵀ A B. */
static void add_congruent(int n, const double *a, const double *b, double *sum) {
    for (int at = 0; at < n * n; at++) {
        for (int k = 0; k < n * n; k++) {
            sum[at] += b[k / n * n + at / n] * a[k] * b[k % n * n + at % n];
        }
    }
}

void turn_tensor(struct pose pose, const double tensor[9], double turned[9]) {
    memset(turned, 0, 9 * sizeof *turned);
    add_congruent(3, tensor, pose_inverse(pose).rotation, turned);
}

/* v' = Rᵀ (v + w × origin), and w' = Rᵀ w. */
void velocity_map(struct pose pose, double map[36]) {
    const mat3 r = matrix_of(pose.rotation);
    memset(map, 0, 36 * sizeof *map);
    for (int j = 0; j < 3; j++) {
        const vec3 axis = vec(j == 0, j == 1, j == 2);
        const vec3 speed = transposed_times(r, cross(axis, vector_at(pose.origin)));
        for (int i = 0; i < 3; i++) {
            map[6 * i + j] = map[6 * (i + 3) + j + 3] = pose.rotation[3 * j + i];
            map[6 * i + j + 3] = cycled(speed, i).x;
        }
    }
}

void add_moved_mass(struct pose pose, const double matrix[36], double sum[36]) {
    double map[36];
    velocity_map(pose, map);
    add_congruent(6, matrix, map, sum);
}
