#include "orbits/point.h"

#include <string.h>

#include "target/scalar.h"

#include "math/quaternion.h"

static quat attitude_of(const double *point) {
    return normalise(quaternion(point[STATE_Q], vector_at(point + STATE_Q + 1)));
}

static void put_entries(double *to, vec3 a) {
    memcpy(to, (double[]){a.x, a.y, a.z}, 3 * sizeof *to);
}

void in_body_axes_of(const double *point, const double world[3], double body[3]) {
    put_entries(body, rotate_back(attitude_of(point), vector_at(world)));
}

/* The number of a point that goes with a coordinate after the turn. */
static int number_of(const struct plan *plan, int i) {
    if (i >= MODEL_COORDINATES(plan)) {
        return (plan->vehicle ? STATE_ROWS : STATE_X) + i - MODEL_COORDINATES(plan);
    }
    return (i < COORDINATE_P ? STATE_L : i < COORDINATE_X ? STATE_P : STATE_X) + i % 3;
}

static bool is_shifted(const struct plan *plan, const struct symmetry *symmetry, int i) {
    return i >= COORDINATE_X && i < MODEL_COORDINATES(plan) && symmetry->shifts[i % 3];
}

/* Twice the sine of half the angle, times the axis. */
static vec3 turn_between(const struct symmetry *symmetry, const double *a, const double *b) {
    if (symmetry->turns == 1) {
        const vec3 from = rotate_back(attitude_of(a), vector_at(symmetry->axis));
        const vec3 to = rotate_back(attitude_of(b), vector_at(symmetry->axis));
        return scale(2 / root(dot(add(from, to), add(from, to))), cross(to, from));
    }
    const quat turn = product(conjugate(attitude_of(a)), attitude_of(b));
    return scale(symmetry->turns ? 0 : turn.w < 0 ? -2 : 2, turn.v);
}

void gap_of(const struct plan *plan, const struct symmetry *symmetry, const double *sizes,
            const double *a, const double *b, double *gap) {
    put_entries(gap, turn_between(symmetry, a, b));
    for (int i = COORDINATE_L; i < plan->coordinates; i++) {
        const int at = number_of(plan, i);
        gap[i] = is_shifted(plan, symmetry, i) ? 0 : (b[at] - a[at]) / sizes[i];
    }
}

void move_point(const struct plan *plan, double *point, double share, const double *step) {
    const quat q =
        normalise(product(attitude_of(point), quaternion(1, scale(share / 2, vector_at(step)))));
    point[STATE_Q] = q.w;
    put_entries(point + STATE_Q + 1, q.v);
    for (int i = COORDINATE_L; i < plan->coordinates; i++) {
        point[number_of(plan, i)] += share * step[i];
    }
}

static double weight_of(int i) { return 1 / (1.3 + 0.77 * i); }

double key_of(const struct plan *plan, const struct symmetry *symmetry, const double *point) {
    double seen[3];
    double key = 0;
    in_body_axes_of(point, symmetry->turns ? symmetry->axis : (double[]){0.36, 0.48, 0.8}, seen);
    for (int i = symmetry->turns == 3 ? COORDINATE_L : 0; i < plan->coordinates; i++) {
        key += weight_of(i) * (i < COORDINATE_L                ? seen[i]
                               : is_shifted(plan, symmetry, i) ? 0
                                                               : point[number_of(plan, i)]);
    }
    return key;
}

double key_reach(const struct plan *plan, const double *sizes) {
    double reach = 0;
    for (int i = 0; i < plan->coordinates; i++) {
        reach += weight_of(i) * sizes[i];
    }
    return reach;
}
