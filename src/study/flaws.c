/* The checks of kernels/rows on numbers that the host has, and the messages of their flaws. */
#include "target/scalar.h"

#include "rows/attitude.h"
#include "rows/mass_matrix.h"
#include "study/study.h"

#define NOT_FINITE "a formula gives no finite number"
#define NOT_DEFINITE                                                                               \
    "the mass matrix is not positive definite; the mass and every principal moment must be above " \
    "zero"

static const struct flaw flaws[FLAWS] = {
    [FLAW_BODY_NOT_FINITE] = {"body", NOT_FINITE},
    [FLAW_NEGATIVE_MASS] = {"mass", "cannot be negative"},
    [FLAW_ASYMMETRIC_INERTIA] = {"inertia", "must be symmetric"},
    [FLAW_NEGATIVE_INERTIA] = {"inertia",
                               "has a negative principal moment; it must be positive definite"},
    [FLAW_ASYMMETRIC_ADDED_MASS] = {"added_mass", "must be symmetric"},
    [FLAW_INDEFINITE_ADDED_MASS] =
        {"added_mass", "with it, the mass matrix is not positive definite. " ADDED_MASS_SIGNS},
    [FLAW_NO_MASS] = {"mass", NOT_DEFINITE},
    [FLAW_NO_INERTIA] = {"inertia", NOT_DEFINITE},
    [FLAW_PARAMETER_NOT_FINITE] = {"forces, states or section", NOT_FINITE},
    [FLAW_INITIAL_NOT_FINITE] = {"initial", NOT_FINITE},
    [FLAW_SKEWED_MATRIX] = {"initial attitude",
                            "is far from a rotation; its rows must be orthogonal unit vectors"},
    [FLAW_REFLECTION] =
        {"initial attitude",
         "is a reflection, with determinant -1, and no rotation; change the sign of one axis"},
    [FLAW_QUATERNION_NORM] = {"initial attitude",
                              "is far from a rotation; a quaternion must have norm 1"},
    [FLAW_LARGE_ANGLE] = {"initial attitude", "has an angle too large to resolve"},
    [FLAW_NO_MOMENTUM] = {"initial",
                          "no momentum has this angular velocity; give angular_momentum"}};

struct flaw flaw_of_member(const tumble_study *study, int number) {
    if (number < FLAWS) {
        return flaws[number];
    }
    const struct rule *rule = &study->rules[number - FLAWS];
    return (struct flaw){rule->key, broken_rule(rule, -1)};
}

struct flaw check_mass(const double numbers[BODY_NUMBERS], bool vehicle) {
    struct mass_matrix mass;
    return flaws[(int)assemble_mass(numbers, vehicle, true, &mass)];
}

struct flaw check_inertia(const double inertia[9]) {
    double mean[9];
    return flaws[(int)symmetric_inertia(inertia, mean)];
}

enum asymmetry asymmetry_of(const double *matrix, int n, int i, int j) {
    return is_mirrored(matrix, n, i, j, 4 * EPSILON)         ? EXACTLY_SYMMETRIC
           : is_mirrored(matrix, n, i, j, ROUNDED_ASYMMETRY) ? ROUNDED
                                                             : ASYMMETRIC;
}

/* The second moments of the mass, tr(J)/2 - J, are then not all positive. */
bool breaks_triangle_inequality(const double inertia[9]) {
    double second[9];
    symmetrise(inertia, 3, second);
    for (int i = 0; i < 9; i++) {
        second[i] = (i % 4 == 0 ? 0.5 * (inertia[0] + inertia[4] + inertia[8]) : 0) - second[i];
    }
    return !is_semidefinite(second, 1e-6);
}

const char *attitude_quaternion(enum attitude_form form, const double numbers[9], double q[4]) {
    quat made;
    const int flaw = (int)make_attitude((int)form, numbers, &made);
    q[0] = made.w;
    q[1] = made.v.x;
    q[2] = made.v.y;
    q[3] = made.v.z;
    return flaws[flaw].reason;
}
