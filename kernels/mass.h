/* The inverse of the mass matrix, which turns momentum into velocity. It opens the parameters:
 *
 *   diagonal   the diagonal: 3 numbers for a body; 6 for a vehicle, the linear ones first
 *   full       the matrix by rows: 3x3 or 6x6
 *
 * For a vehicle, one more number follows: inverse_radius_squared(). Methods that split a full
 * matrix find it again at plan.screws_at, as
 *
 *   M⁻¹ = Σ kᵢ cᵢ cᵢᵀ + diag(T, 0),   cᵢ = (uᵢ, nᵢ),   ‖nᵢ‖ = 1,   i = 1, 2, 3.
 *
 * Those that solve for w find it at plan.mixed_at, as the matrix that takes (p, w) to (v, l). */
#ifndef TUMBLE_KERNELS_MASS_H
#define TUMBLE_KERNELS_MASS_H

#include "formula/run.h"
#include "groups/screw.h"
#include "sparse.h"

/* Parameters of one screw, and of all: the three screws, then T by rows. */
enum { SCREW_GAIN = 0, SCREW_LINEAR = 1, SCREW_AXIS = 4, SCREW_SIZE = 7 };
enum { SCREWS_TRANSLATION = 3 * SCREW_SIZE, SCREWS_SIZE = SCREWS_TRANSLATION + 9 };

INLINE int inverse_mass_size(const struct plan *plan) {
    const int n = plan->vehicle ? 6 : 3;
    return plan->full_mass ? n * n : n;
}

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
    return make_screw(m, add_matrix_times(m, matrix_times(m, at, 6, p), at + 3, 6, l),
                      add_matrix_times(m, matrix_times(m, at + 21, 6, l), at + 18, 6, p));
}

/* The diagonal of the full matrix there. */
INLINE screw diagonal_of_full(model m, int at) {
    const int stride = screw_size(m) + 1;
    const int turning = PLAN(m)->vehicle ? at + 3 * stride : at;
    return make_screw(
        m, vec(parameter(m, at), parameter(m, at + stride), parameter(m, at + 2 * stride)),
        vec(parameter(m, turning), parameter(m, turning + stride),
            parameter(m, turning + 2 * stride)));
}

INLINE screw inverse_mass_diagonal(model m) {
    return PLAN(m)->full_mass ? diagonal_of_full(m, 0) : diagonal_at(m, 0);
}

INLINE screw inverse_mass_times(model m, screw mu) {
    return operator_times(m, 0, PLAN(m)->full_mass, mu);
}

/* (v, l) */
INLINE screw mixed_mass_times(model m, vec3 p, vec3 w) {
    return operator_times(m, PLAN(m)->mixed_at, 1, make_screw(m, p, w));
}

INLINE int is_quadratic(model m) {
    return !PLAN(m)->quartic_at && !PLAN(m)->hamiltonian_at && !HAS_PROGRAM(m, PROGRAM_GRADIENT);
}

/* With rotors of momentum h, the sum l + h obeys the equations that l does without them, at the
 * velocity that l has. So a step is taken on that sum, and keeps for it whatever it keeps for l. */
INLINE int has_rotor(model m) { return HAS_FORCE(rotor) && PLAN(m)->rotor_at; }
INLINE vec3 rotor_momentum(model m) { return vector_parameter(m, PLAN(m)->rotor_at); }

INLINE void include_rotor(model *m, screw *mu) {
    if (has_rotor(*m)) {
        m->with_rotor = 1;
        mu->angular = add(mu->angular, rotor_momentum(*m));
    }
}

INLINE screw without_rotor(model m, screw mu) {
    if (has_rotor(m) && m.with_rotor) {
        mu.angular = sub(mu.angular, rotor_momentum(m));
    }
    return mu;
}

INLINE struct leaves leaves_of(model m, const real *columns) {
    const struct leaves from = {m.numbers, m.numbers + PLAN(m)->step_numbers, m.parameters, TILE,
                                columns};
    return from;
}

/* PROGRAM_HAMILTONIAN or PROGRAM_GRADIENT. */
INLINE vec3 formula_of_momentum(model m, int program, vec3 l) {
    real row[ROW_COLUMNS + COLUMN_L + 3];
    real results[3] = {K(0)};
    row[ROW_COLUMNS + COLUMN_L] = l.x;
    row[ROW_COLUMNS + COLUMN_L + 1] = l.y;
    row[ROW_COLUMNS + COLUMN_L + 2] = l.z;
    run_program(m.plan, program, leaves_of(m, row), results);
    return vec(results[0], results[1], results[2]);
}

/* k l³, the gradient of the quartic term of a body's Hamiltonian. */
INLINE vec3 quartic_gradient(model m, vec3 l) {
    return entrywise(entrywise(vector_parameter(m, PLAN(m)->quartic_at), l), entrywise(l, l));
}

#ifdef KERNEL_HAMILTONIAN
/* The user's own. They follow the kernel's source, as a force does (forces/custom.h). */
INLINE real custom_hamiltonian(model m, vec3 l);
INLINE vec3 custom_gradient(model m, vec3 l);

INLINE screw velocity(model m, screw mu) {
    return make_screw(m, mu.linear, custom_gradient(m, without_rotor(m, mu).angular));
}
INLINE real kinetic_energy(model m, screw mu) {
    return custom_hamiltonian(m, without_rotor(m, mu).angular);
}
#else
/* (v, w) = ∂H/∂(p, l) */
INLINE screw velocity(model m, screw mu) {
    mu = without_rotor(m, mu);
    if (HAS_PROGRAM(m, PROGRAM_GRADIENT)) {
        return make_screw(m, mu.linear, formula_of_momentum(m, PROGRAM_GRADIENT, mu.angular));
    }
    screw xi = inverse_mass_times(m, mu);
    if (PLAN(m)->quartic_at) {
        xi.angular = add(xi.angular, quartic_gradient(m, mu.angular));
    }
    return xi;
}

INLINE real kinetic_energy(model m, screw mu) {
    mu = without_rotor(m, mu);
    if (HAS_PROGRAM(m, PROGRAM_HAMILTONIAN)) {
        return formula_of_momentum(m, PROGRAM_HAMILTONIAN, mu.angular).x;
    }
    const real quadratic = K(0.5) * pairing(m, mu, inverse_mass_times(m, mu));
    return PLAN(m)->quartic_at
               ? madd(K(0.25), dot(mu.angular, quartic_gradient(m, mu.angular)), quadratic)
               : quadratic;
}
#endif

/* 1/r², for a typical radius r of the body: it lets a speed be set against a rate of turn. */
INLINE real inverse_radius_squared(model m) {
    return PLAN(m)->vehicle ? parameter(m, inverse_mass_size(PLAN(m))) : K(0);
}

#endif
