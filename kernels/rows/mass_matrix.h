/* M = [[m I, -m ĉ], [m ĉ, J - m ĉĉ]] + added mass, and its forms in the parameters (mass.h). */
#ifndef TUMBLE_KERNELS_ROWS_MASS_MATRIX_H
#define TUMBLE_KERNELS_ROWS_MASS_MATRIX_H

#include "mass.h"
#include "math/definite.h"
#include "rows/checks.h"

/* n x n by rows: 3 for a body; 6 for a vehicle, the linear half first. */
struct mass_matrix {
    real direct[36], inverse[36];
    real added[9]; /* the linear block of the added mass, whose digits a sum with m would lose */
};

/* Whether entry (i, j) is within this share of its mirror image. */
INLINE mask is_mirrored(const real *matrix, int n, int i, int j, double share) {
    const real a = matrix[i * n + j];
    const real b = matrix[j * n + i];
    const real size = most_of(most_of(absolute(a), absolute(b)),
                              root(absolute(matrix[i * n + i] * matrix[j * n + j])));
    return either(equals(a, b), at_most(absolute(a - b), K(share) * size));
}

/* How far a matrix that was rounded for print may be from symmetric. */
#define ROUNDED_ASYMMETRY 2e-3

/* The mean of a matrix and its transpose. Returns the lanes in which the two are that near. */
SHARED mask symmetrise(const real *matrix, int n, real *mean) {
    mask near = every_lane();
    NO_UNROLL for (int i = 0; i < n; i++) {
        NO_UNROLL for (int j = 0; j <= i; j++) {
            const real a = matrix[i * n + j];
            const real b = matrix[j * n + i];
            mean[i * n + j] = mean[j * n + i] = choose(equals(a, b), a, K(0.5) * (a + b));
            if (any(less(K(0), absolute(a - b)))) {
                near = both(near, is_mirrored(matrix, n, i, j, ROUNDED_ASYMMETRY));
            }
        }
    }
    return near;
}

/* Returns its flaw. */
INLINE real symmetric_inertia(const real *given, real *inertia) {
    const real flaw = unless_holds(K(0), symmetrise(given, 3, inertia), FLAW_ASYMMETRIC_INERTIA);
    return unless_holds(flaw, is_semidefinite(inertia, 1e-12), FLAW_NEGATIVE_INERTIA);
}

/* From the numbers of enum body_number. Returns their flaw. */
INLINE real assemble_mass(const real *numbers, int vehicle, int is_full, struct mass_matrix *mass) {
    const real m = numbers[BODY_MASS];
    const real *c = numbers + BODY_CENTRE;
    const real hat[3][3] = {{K(0), -c[2], c[1]}, {c[2], K(0), -c[0]}, {-c[1], c[0], K(0)}};
    real inertia[9];
    real whole[36];
    real flaw = unless_holds(K(0), all_bounded(numbers, BODY_NUMBERS), FLAW_BODY_NOT_FINITE);
    flaw = unless_holds(flaw, at_most(K(0), m), FLAW_NEGATIVE_MASS);
    flaw = first_flaw(flaw, symmetric_inertia(numbers + BODY_INERTIA, inertia));
    flaw =
        unless_holds(flaw, symmetrise(numbers + BODY_ADDED, 6, whole), FLAW_ASYMMETRIC_ADDED_MASS);
    real added = K(0);
    NO_UNROLL for (int i = 0; i < 36; i++) { added += absolute(whole[i]); }
    NO_UNROLL for (int i = 0; i < 9; i++) { mass->added[i] = whole[i / 3 * 6 + i % 3]; }
    NO_UNROLL for (int i = 0; i < 3; i++) {
        whole[i * 6 + i] += m;
        NO_UNROLL for (int j = 0; j < 3; j++) {
            const real square =
                hat[i][0] * hat[0][j] + hat[i][1] * hat[1][j] + hat[i][2] * hat[2][j];
            whole[i * 6 + j + 3] -= m * hat[i][j];
            whole[(i + 3) * 6 + j] += m * hat[i][j];
            whole[(i + 3) * 6 + j + 3] += inertia[i * 3 + j] - m * square;
        }
    }
    const int n = vehicle ? 6 : 3;
    NO_UNROLL for (int i = 0; i < n * n; i++) {
        mass->direct[i] = whole[(6 - n + i / n) * 6 + 6 - n + i % n];
    }
    const real cause =
        choose(less(K(0), added), K(FLAW_INDEFINITE_ADDED_MASS),
               choose(vehicle ? equals(m, K(0)) : no_lanes(), K(FLAW_NO_MASS), K(FLAW_NO_INERTIA)));
    const mask definite = is_full ? invert_definite(n, mass->direct, mass->inverse)
                                  : invert_diagonal(n, mass->direct, mass->inverse);
    return first_flaw(flaw, choose(definite, K(0), cause));
}

/* Eliminating the angular rows leaves three screws, and a rest that only translates. */
INLINE void split_into_screws(const real *inverse, int n, real *screws) {
    real rest[36];
    copy_reals(rest, inverse, n * n);
    NO_UNROLL for (int i = 0; i < 3; i++) {
        real c[6];
        const real d = eliminate(n, rest, n - 3 + i, c);
        const vec3 axis = vec(c[n - 3], c[n - 2], c[n - 1]);
        const real length = root(dot(axis, axis));
        real *one = &screws[i * SCREW_SIZE];
        one[SCREW_GAIN] = d * dot(axis, axis);
        NO_UNROLL for (int j = 0; j < 3; j++) {
            one[SCREW_LINEAR + j] = n == 6 ? c[j] / length : K(0);
            one[SCREW_AXIS + j] = c[n - 3 + j] / length;
        }
    }
}

/* Solves the angular equations of the inverse for l, one after another. */
INLINE void mix_mass(const real *inverse, int n, real *mixed) {
    copy_reals(mixed, inverse, n * n);
    NO_UNROLL for (int k = n - 3; k < n; k++) {
        const real pivot = 1 / mixed[k * n + k];
        NO_UNROLL for (int j = 0; j < n; j++) {
            mixed[k * n + j] = j == k ? pivot : -pivot * mixed[k * n + j];
        }
        NO_UNROLL for (int i = 0; i < n; i++) {
            const real share = mixed[i * n + k];
            NO_UNROLL for (int j = 0; j < n && i != k; j++) {
                mixed[i * n + j] = madd(share, mixed[k * n + j], j == k ? K(0) : mixed[i * n + j]);
            }
        }
    }
}

/* Sizes to judge an error by, where the quantity itself may vanish. A body has no mass or radius
 * here. */
struct body_sizes {
    real inertia, mass, radius_squared;
};

INLINE struct body_sizes sizes_of_body(const struct plan *plan, const real *parameters) {
    const int n = plan->vehicle ? 6 : 3;
    real traces[2] = {K(0), K(0)}; /* of the inverse: its angular and its linear half */
    UNROLL for (int i = 0; i < n; i++) {
        traces[i < n - 3] += parameters[plan->full_mass ? i * (n + 1) : i];
    }
    const struct body_sizes sizes = {3 / traces[0], plan->vehicle ? 3 / traces[1] : K(0),
                                     traces[1] / traces[0]};
    return sizes;
}

/* The middle entry of the diagonal of a 3x3 matrix. */
INLINE real middle_of_diagonal(const real *a, int n) {
    const real x = a[0];
    const real y = a[n + 1];
    return most_of(least_of(x, y), least_of(most_of(x, y), a[2 * (n + 1)]));
}

/* Turns the T that opens the 6x6 matrix `form` into D, and returns t. With T⁻¹ = I/t + E, that is
 * D = -t T E, and E comes from the added mass alone. 1/t is the middle one of the three masses, so
 * D is exactly zero along any two axes that are alike. */
INLINE real take_out_isotropic(const struct mass_matrix *mass, real *form) {
    const real t = 1 / middle_of_diagonal(mass->direct, 6);
    const real middle = middle_of_diagonal(mass->added, 3);
    real d[9];
    NO_UNROLL for (int i = 0; i < 3; i++) {
        NO_UNROLL for (int j = 0; j <= i; j++) {
            real sum = K(0);
            NO_UNROLL for (int k = 0; k < 3; k++) {
                sum = madd(form[i * 6 + k], (k == j ? middle : K(0)) - mass->added[k * 3 + j], sum);
            }
            d[i * 3 + j] = d[j * 3 + i] = t * sum;
        }
    }
    NO_UNROLL for (int i = 0; i < 9; i++) { form[i / 3 * 6 + i % 3] = d[i]; }
    return t;
}

/* The numbers of enum moving_number. `form` is a vehicle's mixed form, and loses its t I.
 *
 * Unless all three axes are alike, the speed acts on the turn anyway. There t is 0, which leaves
 * each method as it was published. It fades out as the widest gap grows from 1/16 to 1/8 of it, so
 * that no result jumps. */
INLINE void moving_numbers(const struct mass_matrix *mass, real radius_squared, real *form,
                           real *numbers) {
    const real t = take_out_isotropic(mass, form);
    real widest_gap = K(0);
    NO_UNROLL for (int i = 0; i < 3; i++) {
        numbers[MOVING_GAPS + i] = form[(i + 2) % 3 * 7] - form[(i + 1) % 3 * 7];
        widest_gap = most_of(widest_gap, absolute(numbers[MOVING_GAPS + i]));
    }
    const real left_in = least_of(t, most_of(K(0), madd(K(16), widest_gap, -t)));
    numbers[MOVING_ISOTROPIC] = t - left_in;
    real spread = K(0);
    real offset_squared = K(0);
    NO_UNROLL for (int i = 0; i < 3; i++) {
        form[i * 7] += left_in;
        numbers[MOVING_EXCESS + i] = form[i * 7];
        NO_UNROLL for (int j = 0; j < 3; j++) {
            spread += absolute(form[i * 6 + j]);
            offset_squared += form[i * 6 + j + 3] * form[i * 6 + j + 3];
        }
    }
    const real leverage = numbers[MOVING_LEVERAGE] = 1 / radius_squared;
    numbers[MOVING_ANISOTROPY] = least_of(K(1), madd(offset_squared, leverage, spread / t));
}

INLINE void mass_parameters(const struct plan *plan, const struct mass_matrix *mass,
                            real *parameters) {
    const int n = plan->vehicle ? 6 : 3;
    const real *inverse = mass->inverse;
    NO_UNROLL for (int i = 0; i < inverse_mass_size(plan); i++) {
        parameters[i] = inverse[plan->full_mass ? i : i * (n + 1)];
    }
    real diagonal[36];
    real *form = plan->mixed_at ? parameters + plan->mixed_at : diagonal;
    if (plan->mixed_at) {
        mix_mass(inverse, n, form);
    } else if (plan->vehicle) {
        copy_reals(form, inverse, 18); /* Its linear rows are those of the mixed form. */
    }
    if (plan->vehicle) {
        moving_numbers(mass, sizes_of_body(plan, parameters).radius_squared, form,
                       parameters + inverse_mass_size(plan));
    }
    if (plan->screws_at) {
        split_into_screws(inverse, n, parameters + plan->screws_at);
    }
}

#endif
