/* The inverse of the mass matrix, which turns momentum into velocity. It opens the parameters:
 *
 *   diagonal   the diagonal: 3 numbers for a body; 6 for a vehicle, the linear ones first
 *   full       the matrix by rows: 3x3 or 6x6
 *
 * A vehicle that does not turn has v = T p. Of T = t I + D, the isotropic part t I gives no torque,
 * and at a high speed its rounding in p × v would swamp a slow spin. So it is kept apart, and
 * torques come from the anisotropic velocity v - t p alone. The energy t ‖p‖²/2 is a Casimir, whose
 * flow is to coast: the position gains t R p in a unit of time, and nothing else changes.
 *
 * For a vehicle, the numbers of enum moving_number follow the inverse. A full matrix is found again
 * at plan.mixed_at, as the matrix that takes (p, w) to (v - t p, l), whose first block is D.
 * Methods that split it find it at plan.screws_at too, as
 *
 *   M⁻¹ = Σ kᵢ cᵢ cᵢᵀ + diag(T, 0),   cᵢ = (uᵢ, nᵢ),   ‖nᵢ‖ = 1,   i = 1, 2, 3. */
#ifndef TUMBLE_KERNELS_MASS_H
#define TUMBLE_KERNELS_MASS_H

#include "formula/run.h"
#include "groups/screw.h"
#include "sparse.h"

/* Parameters of one screw, and of all three. */
enum { SCREW_GAIN = 0, SCREW_LINEAR = 1, SCREW_AXIS = 4, SCREW_SIZE = 7 };
enum { SCREWS_SIZE = 3 * SCREW_SIZE };

enum moving_number {
    MOVING_LEVERAGE = 0,   /* inverse_radius_squared() */
    MOVING_ANISOTROPY = 1, /* anisotropy() */
    MOVING_ISOTROPIC = 2,  /* t */
    MOVING_EXCESS = 3,     /* the diagonal of D */
    MOVING_GAPS = 6,       /* D_zz - D_yy, D_xx - D_zz and D_yy - D_xx */
    MOVING_NUMBERS = 9
};

INLINE int inverse_mass_size(const struct plan *plan) {
    const int n = plan->vehicle ? 6 : 3;
    return plan->full_mass ? n * n : n;
}

INLINE int moving_at(model m, int number) { return inverse_mass_size(PLAN(m)) + number; }

/* 1/r², for a typical radius r of the body: it lets a speed be set against a rate of turn. */
INLINE real inverse_radius_squared(model m) {
    return PLAN(m)->vehicle ? parameter(m, moving_at(m, MOVING_LEVERAGE)) : K(0);
}

/* The share of v²/r² that can act on the spin, from 0 to 1. It is 0 for a vehicle whose mass is the
 * same in all directions and is centred on its origin. */
INLINE real anisotropy(model m) {
    return PLAN(m)->vehicle ? parameter(m, moving_at(m, MOVING_ANISOTROPY)) : K(1);
}

INLINE real isotropic_gain(model m) {
    return PLAN(m)->vehicle ? parameter(m, moving_at(m, MOVING_ISOTROPIC)) : K(0);
}

INLINE vec3 anisotropic_gains(model m) {
    return PLAN(m)->vehicle ? vector_parameter(m, moving_at(m, MOVING_EXCESS)) : zero_vector();
}

/* The way that the momentum p coasts in the time h. */
INLINE vec3 coast_of(model m, vec3 p, real h) { return scale(h * isotropic_gain(m), p); }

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

/* (v - t p, l) */
INLINE screw mixed_mass_times(model m, vec3 p, vec3 w) {
    return operator_times(m, PLAN(m)->mixed_at, 1, make_screw(m, p, w));
}

/* v - t p, for a vehicle that turns at the rate w. */
INLINE vec3 anisotropic_part(model m, vec3 p, vec3 w) {
    return PLAN(m)->vehicle && PLAN(m)->full_mass ? mixed_mass_times(m, p, w).linear
                                                  : entrywise(anisotropic_gains(m), p);
}

/* ad*_ξ μ = (p × w, l × w + p × v), where ξ is the velocity that μ has. */
INLINE screw coadjoint(model m, screw xi, screw mu) {
    const vec3 p = mu.linear;
    vec3 angular = cross(mu.angular, xi.angular);
    if (PLAN(m)->vehicle && PLAN(m)->full_mass) {
        angular = add_cross(angular, p, anisotropic_part(m, p, xi.angular));
    } else if (PLAN(m)->vehicle) {
        angular = add_entrywise(angular, vector_parameter(m, moving_at(m, MOVING_GAPS)),
                                entrywise(cycled(p, 1), cycled(p, 2)));
    }
    return make_screw(m, cross(p, xi.angular), angular);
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
    if (PLAN(m)->vehicle && PLAN(m)->full_mass) { /* This shares its products with the torque. */
        xi.linear =
            add_scaled(anisotropic_part(m, mu.linear, xi.angular), isotropic_gain(m), mu.linear);
    }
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

/* (v - t p, w): the velocity of all the energy but that of coasting. */
INLINE screw anisotropic_velocity(model m, screw mu) {
    const vec3 w = velocity(m, mu).angular;
    return make_screw(m, anisotropic_part(m, mu.linear, w), w);
}

#endif
