/* M = [[m I, -m ĉ], [m ĉ, J - m ĉĉ]] + added mass, and its forms in the kernel's parameters. */
#include <string.h>

#include "target/scalar.h"

#include "mass.h"
#include "math/symmetric.h"
#include "study/body.h"

enum asymmetry asymmetry_of(const double *matrix, int n, int i, int j) {
    const double a = matrix[i * n + j];
    const double b = matrix[j * n + i];
    const double size =
        fmax(fmax(fabs(a), fabs(b)), sqrt(fabs(matrix[i * n + i] * matrix[j * n + j])));
    return fabs(a - b) <= 4 * EPSILON * size ? EXACTLY_SYMMETRIC
           : fabs(a - b) <= 2e-3 * size      ? ROUNDED
                                             : ASYMMETRIC;
}

/* Returns false if the matrix is too far from symmetric. */
static bool symmetrise(const double *matrix, int n, double *mean) {
    bool near = true;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            const bool same = matrix[i * n + j] == matrix[j * n + i];
            near = near && (same || asymmetry_of(matrix, n, i, j) != ASYMMETRIC);
            mean[i * n + j] =
                same ? matrix[i * n + j] : 0.5 * (matrix[i * n + j] + matrix[j * n + i]);
        }
    }
    return near;
}

struct flaw check_inertia(const double inertia[9]) {
    double mean[9];
    if (!symmetrise(inertia, 3, mean)) {
        return (struct flaw){"inertia", "must be symmetric"};
    }
    if (!is_semidefinite(3, mean, 1e-12)) {
        return (struct flaw){"inertia",
                             "has a negative principal moment; it must be positive definite"};
    }
    return (struct flaw){0};
}

/* The second moments of the mass, tr(J)/2 - J, are then not all positive. */
bool breaks_triangle_inequality(const double inertia[9]) {
    double second[9];
    symmetrise(inertia, 3, second);
    for (int i = 0; i < 9; i++) {
        second[i] = (i % 4 == 0 ? 0.5 * (inertia[0] + inertia[4] + inertia[8]) : 0) - second[i];
    }
    return !is_semidefinite(3, second, 1e-6);
}

struct flaw assemble_mass(const double numbers[BODY_NUMBERS], bool vehicle,
                          struct mass_matrix *mass) {
    const double m = numbers[BODY_MASS];
    const double *c = numbers + BODY_CENTRE;
    const double hat[3][3] = {{0, -c[2], c[1]}, {c[2], 0, -c[0]}, {-c[1], c[0], 0}};
    const struct flaw flaw = check_inertia(numbers + BODY_INERTIA);
    if (m < 0 || flaw.reason) {
        return m < 0 ? (struct flaw){"mass", "cannot be negative"} : flaw;
    }
    double inertia[9];
    double whole[36];
    symmetrise(numbers + BODY_INERTIA, 3, inertia);
    if (!symmetrise(numbers + BODY_ADDED, 6, whole)) {
        return (struct flaw){"added_mass", "must be symmetric"};
    }
    bool added = false;
    for (int i = 0; i < 36; i++) {
        added = added || whole[i] != 0;
    }
    for (int i = 0; i < 3; i++) {
        whole[i * 6 + i] += m;
        for (int j = 0; j < 3; j++) {
            const double square =
                hat[i][0] * hat[0][j] + hat[i][1] * hat[1][j] + hat[i][2] * hat[2][j];
            whole[i * 6 + j + 3] -= m * hat[i][j];
            whole[(i + 3) * 6 + j] += m * hat[i][j];
            whole[(i + 3) * 6 + j + 3] += inertia[i * 3 + j] - m * square;
        }
    }
    const int n = mass->n = vehicle ? 6 : 3;
    for (int i = 0; i < n * n; i++) {
        mass->direct[i] = whole[(6 - n + i / n) * 6 + 6 - n + i % n];
    }
    if (invert_definite(n, mass->direct, mass->inverse)) {
        return (struct flaw){0};
    }
    if (added) {
        return (struct flaw){
            "added_mass", "with it, the mass matrix is not positive definite. " ADDED_MASS_SIGNS};
    }
    return (struct flaw){vehicle && m == 0 ? "mass" : "inertia",
                         "the mass matrix is not positive definite; the mass and every principal "
                         "moment must be above zero"};
}

int inverse_mass_size(const struct plan *plan) {
    const int n = plan->vehicle ? 6 : 3;
    return plan->full_mass ? n * n : n;
}

int screws_size(void) { return SCREWS_SIZE; }

/* Eliminating the angular rows leaves three screws, and a rest that only translates. */
static void split_into_screws(const struct mass_matrix *mass, double *screws) {
    const int n = mass->n;
    double rest[36];
    memcpy(rest, mass->inverse, sizeof rest);
    for (int i = 0; i < 3; i++) {
        double c[6];
        const double d = eliminate(n, rest, n - 3 + i, c);
        const vec3 axis = vec(c[n - 3], c[n - 2], c[n - 1]);
        const double length = sqrt(dot(axis, axis));
        double *one = screws + (ptrdiff_t)i * SCREW_SIZE;
        one[SCREW_GAIN] = d * dot(axis, axis);
        for (int j = 0; j < 3; j++) {
            one[SCREW_LINEAR + j] = n == 6 ? c[j] / length : 0;
            one[SCREW_AXIS + j] = c[n - 3 + j] / length;
        }
    }
    for (int i = 0; i < 9; i++) {
        screws[SCREWS_TRANSLATION + i] = rest[i / 3 * n + i % 3];
    }
}

void mass_parameters(const struct plan *plan, const struct mass_matrix *mass, double *parameters) {
    for (int i = 0; i < inverse_mass_size(plan); i++) {
        parameters[i] = mass->inverse[plan->full_mass ? i : i * (mass->n + 1)];
    }
    if (plan->screws_at) {
        split_into_screws(mass, parameters + plan->screws_at);
    }
}
