/* From a member's inputs to its parameters and its first state. */
#ifndef TUMBLE_KERNELS_ROWS_MEMBER_H
#define TUMBLE_KERNELS_ROWS_MEMBER_H

#include "rows/attitude.h"
#include "rows/mass_matrix.h"

/* Turns the six numbers of the motion, linear first, from velocities into momenta. */
INLINE void to_momentum(const struct plan *plan, const real *mass, real *six) {
    const int n = plan->vehicle ? 6 : 3;
    real speeds[6];
    UNROLL for (int i = 0; i < 6; i++) {
        speeds[i] = plan->in_degrees && i >= 3 ? six[i] * K(PI / 180) : six[i];
        six[i] = K(0);
    }
    NO_UNROLL for (int i = 0; i < n * n; i++) {
        six[6 - n + i / n] += mass[i] * speeds[6 - n + i % n];
    }
}

/* Takes l = J w to the momentum that has the velocity w = J⁻¹ l + k l³, by Newton's method. Returns
 * the lanes in which there is one. */
INLINE mask correct_for_quartic(const real *inverse_mass, const real *k, real *l) {
    const real quadratic[3] = {l[0], l[1], l[2]};
    mask active = every_lane();
    mask found = no_lanes();
    NO_UNROLL for (int round = 0; round < 200 && any(active); round++) {
        real slope[9];
        real inverse[9];
        real residual[3];
        real change = K(0);
        copy_reals(slope, inverse_mass, 9);
        UNROLL for (int i = 0; i < 3; i++) {
            residual[i] = k[i] * l[i] * l[i] * l[i];
            slope[4 * i] += 3 * k[i] * l[i] * l[i];
            UNROLL for (int j = 0; j < 3; j++) {
                residual[i] += inverse_mass[3 * i + j] * (l[j] - quadratic[j]);
            }
        }
        active = both(active, invert_definite(3, slope, inverse));
        UNROLL for (int i = 0; i < 9; i++) {
            l[i / 3] = choose(active, l[i / 3] - inverse[i] * residual[i % 3], l[i / 3]);
            change += absolute(inverse[i] * residual[i % 3]);
        }
        const real size = absolute(l[0]) + absolute(l[1]) + absolute(l[2]);
        found = either(found, both(active, at_most(change, K(1e-10) * size)));
        active = but_not(active, found);
    }
    return found;
}

/* Sets one momentum u to the larger root of a u²/2 + b u + c = energy - potential. Returns the
 * lanes in which there is one. */
INLINE mask solve_for_energy(const struct plan *plan, const real *inverse_mass, real energy,
                             real potential, real *six) {
    const int n = plan->vehicle ? 6 : 3;
    const int k = plan->solve_for - 1 - (6 - n);
    real *mu = six + (6 - n);
    const real kinetic = energy - potential;
    const real a = inverse_mass[k * n + k];
    real b = K(0);
    real c = K(0);
    NO_UNROLL for (int i = 0; i < n; i++) {
        NO_UNROLL for (int j = 0; j < n && i != k; j++) {
            b += j == k ? inverse_mass[i * n + j] * mu[i] : K(0);
            c += j == k ? K(0) : K(0.5) * inverse_mass[i * n + j] * mu[i] * mu[j];
        }
    }
    const real discriminant = b * b + 2 * a * (kinetic - c);
    /* The step kernel has worked out the potential, in its own precision. */
    const real rounding = K(4 * (plan->single ? 0x1p-23 : EPSILON)) * absolute(potential);
    const mask feasible = at_most(-2 * a * (rounding + K(4 * EPSILON) * c), discriminant);
    const real width = root(choose(less(K(0), discriminant), discriminant, K(0)) + K(0));
    mu[k] = choose(feasible,
                   choose(less(K(0), b), 2 * (kinetic - c) / (b + width), (width - b) / a), mu[k]);
    return feasible;
}

struct first_state {
    state s;
    real status; /* ok, infeasible or invalid */
    real flaw;
};

/* From the results of PROGRAM_START, whose parameters it completes. `on_energy` takes the
 * potential that is given. */
INLINE struct first_state make_first_state(const struct plan *plan, real *numbers, real potential) {
    struct first_state first;
    struct mass_matrix mass;
    real *parameters = numbers + START_PARAMETERS;
    real *six = numbers + START_MOTION;
    real flaw = first_flaw(assemble_mass(numbers, plan->vehicle, plan->full_mass, &mass),
                           numbers[START_FLAW]);
    mass_parameters(plan, &mass, parameters);
    flaw =
        first_flaw(flaw, make_attitude(plan->attitude_form, numbers + START_ATTITUDE, &first.s.q));
    flaw = unless_holds(flaw, all_bounded(numbers + START_POSITION, START_FLAW - START_POSITION),
                        FLAW_INITIAL_NOT_FINITE);
    if (!plan->is_momentum) {
        to_momentum(plan, mass.direct, six);
    }
    if (!plan->is_momentum && plan->quartic_at) {
        flaw = unless_holds(
            flaw, correct_for_quartic(mass.inverse, parameters + plan->quartic_at, six + 3),
            FLAW_NO_MOMENTUM);
    }
    const mask feasible = plan->solve_for ? solve_for_energy(plan, mass.inverse,
                                                             numbers[START_ENERGY], potential, six)
                                          : every_lane();
    first.s.x =
        vec(numbers[START_POSITION], numbers[START_POSITION + 1], numbers[START_POSITION + 2]);
    first.s.mu.linear = vec(six[0], six[1], six[2]);
    first.s.mu.angular = vec(six[3], six[4], six[5]);
    first.flaw = flaw;
    first.status = choose(less(K(0), flaw), K(STATUS_INVALID),
                          choose(feasible, K(STATUS_OK), K(STATUS_INFEASIBLE)));
    return first;
}

#endif
