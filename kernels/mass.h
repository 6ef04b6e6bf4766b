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

/* Parameters of one screw, and of all: the three screws, then T by rows. */
enum { SCREW_GAIN = 0, SCREW_LINEAR = 1, SCREW_AXIS = 4, SCREW_SIZE = 7 };
enum { SCREWS_TRANSLATION = 3 * SCREW_SIZE, SCREWS_SIZE = SCREWS_TRANSLATION + 9 };

/* A μ, for the matrix A at parameter `at`, laid out as above. */
INLINE screw operator_times(model m, int at, int full, screw mu) {
    const vec3 p = mu.linear;
    const vec3 l = mu.angular;
    if (!PLAN(m)->vehicle) {
        return make_screw(m, p,
                          full ? matrix_times(m, at, 3, l) : entrywise(vector_parameter(m, at), l));
    }
    if (!full) {
        return make_screw(m, entrywise(vector_parameter(m, at), p),
                          entrywise(vector_parameter(m, at + 3), l));
    }
    return make_screw(m, add(matrix_times(m, at, 6, p), matrix_times(m, at + 3, 6, l)),
                      add(matrix_times(m, at + 18, 6, p), matrix_times(m, at + 21, 6, l)));
}

/* (v, w) = M⁻¹ (p, l) */
INLINE screw velocity(model m, screw mu) { return operator_times(m, 0, PLAN(m)->full_mass, mu); }

INLINE real kinetic_energy(model m, screw mu) { return K(0.5) * pairing(m, mu, velocity(m, mu)); }

#endif
