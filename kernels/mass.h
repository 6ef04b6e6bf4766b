/* The inverse of the mass matrix, which turns momentum into velocity. It opens the parameters:
 *
 *   diagonal   the diagonal: 3 numbers for a body; 6 for a vehicle, the linear ones first
 *   full       the matrix by rows: 3x3 or 6x6
 *
 * Methods that split a full matrix find it again at plan.screws_at, as
 *
 *   M⁻¹ = Σ kᵢ cᵢ cᵢᵀ + diag(T, 0),   cᵢ = (uᵢ, nᵢ),   ‖nᵢ‖ = 1,   i = 1, 2, 3. */
#ifndef TUMBLE_KERNELS_MASS_H
#define TUMBLE_KERNELS_MASS_H

#include "groups/screw.h"
#include "sparse.h"

/* Parameters of one screw, and of all: the three screws, then T by rows. */
enum { SCREW_GAIN = 0, SCREW_LINEAR = 1, SCREW_AXIS = 4, SCREW_SIZE = 7 };
enum { SCREWS_TRANSLATION = 3 * SCREW_SIZE, SCREWS_SIZE = SCREWS_TRANSLATION + 9 };

/* The diagonal matrix at parameter `at`. */
INLINE screw diagonal_at(model m, int at) {
    return make_screw(m, vector_parameter(m, at),
                      vector_parameter(m, PLAN(m)->vehicle ? at + 3 : at));
}

/* A μ, for the matrix A at parameter `at`, laid out as above. */
INLINE screw operator_times(model m, int at, int full, screw mu) {
    const vec3 p = mu.linear;
    const vec3 l = mu.angular;
    if (!full) {
        return entrywise_screw(m, diagonal_at(m, at), mu);
    }
    if (!PLAN(m)->vehicle) {
        return make_screw(m, p, matrix_times(m, at, 3, l));
    }
    return make_screw(m, add(matrix_times(m, at, 6, p), matrix_times(m, at + 3, 6, l)),
                      add(matrix_times(m, at + 18, 6, p), matrix_times(m, at + 21, 6, l)));
}

INLINE screw inverse_mass_diagonal(model m) {
    if (!PLAN(m)->full_mass) {
        return diagonal_at(m, 0);
    }
    const int stride = screw_size(m) + 1;
    const int turning = PLAN(m)->vehicle ? 3 * stride : 0;
    return make_screw(m, vec(parameter(m, 0), parameter(m, stride), parameter(m, 2 * stride)),
                      vec(parameter(m, turning), parameter(m, turning + stride),
                          parameter(m, turning + 2 * stride)));
}

INLINE screw inverse_mass_times(model m, screw mu) {
    return operator_times(m, 0, PLAN(m)->full_mass, mu);
}

INLINE int is_quadratic(model m) { return !PLAN(m)->quartic_at && !PLAN(m)->hamiltonian_at; }

/* k l³, the gradient of the quartic term of a body's Hamiltonian. */
INLINE vec3 quartic_gradient(model m, vec3 l) {
    return entrywise(entrywise(vector_parameter(m, PLAN(m)->quartic_at), l), entrywise(l, l));
}

#ifdef KERNEL_HAMILTONIAN
/* The user's own. They follow the kernel's source, as a force does (forces/custom.h). */
INLINE real custom_hamiltonian(model m, vec3 l);
INLINE vec3 custom_gradient(model m, vec3 l);

INLINE screw velocity(model m, screw mu) {
    return make_screw(m, mu.linear, custom_gradient(m, mu.angular));
}
INLINE real kinetic_energy(model m, screw mu) { return custom_hamiltonian(m, mu.angular); }
#else
/* (v, w) = ∂H/∂(p, l) */
INLINE screw velocity(model m, screw mu) {
    screw xi = inverse_mass_times(m, mu);
    if (PLAN(m)->quartic_at) {
        xi.angular = add(xi.angular, quartic_gradient(m, mu.angular));
    }
    return xi;
}

INLINE real kinetic_energy(model m, screw mu) {
    const real quadratic = K(0.5) * pairing(m, mu, inverse_mass_times(m, mu));
    return PLAN(m)->quartic_at
               ? madd(K(0.25), dot(mu.angular, quartic_gradient(m, mu.angular)), quadratic)
               : quadratic;
}
#endif

/* The sum of three entries on the diagonal of M⁻¹ for a vehicle, from entry i. */
INLINE real inverse_mass_trace(model m, int i) {
    const int stride = PLAN(m)->full_mass ? 7 : 1;
    return parameter(m, i * stride) + parameter(m, (i + 1) * stride) +
           parameter(m, (i + 2) * stride);
}

/* 1/r², for a typical radius r of the body: it lets a speed be set against a rate of turn. */
INLINE real inverse_radius_squared(model m) {
    return PLAN(m)->vehicle ? inverse_mass_trace(m, 3) / inverse_mass_trace(m, 0) : K(0);
}

#endif
