/* The forces. A row gives the name, the traits, a line for `tumble list`, and the keys. The keys'
 * numbers are the force's parameters, in this order. The file forces/NAME.h, included by
 * forces/total.h, defines NAME_effect(). A force with a key that changes with the motion has no
 * parameters: src/study/formula_forces.c writes its wrench as formulas.
 *
 * src/study/force.h explains KEY(name, shape, source). The plan also holds a force's form: bit k
 * is set if key k is a matrix with entries off its diagonal, the frame `world`, or anything else
 * that the study does not give as zero. */
#ifndef TUMBLE_KERNELS_FORCES_TABLE_H
#define TUMBLE_KERNELS_FORCES_TABLE_H

enum force_trait {
    TRAIT_UNIFORM = 1, /* along one world direction, which the key of shape DIRECTION gives */
    TRAIT_DRIVEN = 2,  /* does work that no fixed potential accounts for */
    TRAIT_DRAG = 4,    /* depends on the velocity */
    TRAIT_PLACED = 8,  /* depends on the position */
    TRAIT_FLOW = 16,   /* carries a vehicle along, at the world velocity that its first key gives */
    TRAIT_WRITTEN = 32, /* its wrench is part of the programs */
    TRAIT_STEERED = 64  /* its parameters are results of PROGRAM_CUSTOM */
};

// clang-format off
#define FORCE_TABLE(ROW) \
    ROW(point_force, TRAIT_UNIFORM, "a constant world force at a point of the body", \
        KEY(force, DIRECTION, REQUIRED), KEY(at, VECTOR, OPTIONAL)) \
    ROW(gravity, TRAIT_UNIFORM, "the body's weight, at its centre of mass", \
        KEY(acceleration, DIRECTION, REQUIRED), KEY(mass, NUMBER, OF_BODY), \
        KEY(center_of_mass, VECTOR, OF_BODY)) \
    ROW(buoyancy, TRAIT_UNIFORM, "the weight of the displaced fluid, upwards; needs gravity", \
        KEY(acceleration, DIRECTION, OF_GRAVITY), KEY(displaced_mass, AMOUNT, REQUIRED), \
        KEY(at, VECTOR, OPTIONAL)) \
    ROW(point_charge, TRAIT_PLACED, "an inverse-square force between a point of the body and a world point", \
        KEY(strength, NUMBER, REQUIRED), KEY(at, VECTOR, OPTIONAL), KEY(source, VECTOR, REQUIRED)) \
    ROW(gravity_gradient, TRAIT_DRIVEN, "the tidal torque on a Kepler orbit in the world xy-plane", \
        KEY(mean_motion, NUMBER, REQUIRED), KEY(eccentricity, FRACTION, OPTIONAL), \
        KEY(inertia, TENSOR, OF_BODY), KEY(mean_anomaly, NUMBER, OPTIONAL)) \
    ROW(damping, TRAIT_DRAG, "linear and quadratic drag, in body axes", \
        KEY(quadratic, LOSSES, OPTIONAL), KEY(linear, LOSS_MATRIX, OPTIONAL)) \
    ROW(load, TRAIT_DRIVEN, "a steady or sinusoidal force and torque", \
        KEY(frame, FRAME, OPTIONAL), KEY(force, VECTOR, OPTIONAL), KEY(torque, VECTOR, OPTIONAL), \
        KEY(frequency, NUMBER, OPTIONAL), KEY(phase, NUMBER, OPTIONAL), KEY(at, VECTOR, OPTIONAL)) \
    ROW(current, TRAIT_FLOW, "a current; velocities are then relative to the water", \
        KEY(velocity, VECTOR, REQUIRED)) \
    ROW(double_bracket, TRAIT_DRAG, "dissipates energy and keeps the size of the momentum", \
        KEY(alpha, NUMBER, REQUIRED)) \
    ROW(metriplectic, TRAIT_DRAG, "changes the size of the momentum and keeps the energy", \
        KEY(beta, NUMBER, REQUIRED)) \
    ROW(rotor, 0, "a wheel of constant momentum inside the body", \
        KEY(momentum, VECTOR, REQUIRED)) \
    ROW(formula, TRAIT_WRITTEN | TRAIT_DRIVEN, "a force and a torque that are formulas of the motion", \
        KEY(frame, FRAME, OPTIONAL), KEY(force, VECTOR, OPTIONAL), KEY(torque, VECTOR, OPTIONAL), \
        KEY(at, VECTOR, OPTIONAL)) \
    ROW(potential, TRAIT_WRITTEN, "a potential energy, as a formula of pose and time", \
        KEY(energy, NUMBER, REQUIRED)) \
    ROW(custom, 0, "the user's own C file, written against tumble/force.h", \
        KEY(source, FILE, REQUIRED), KEY(parameters, MAP, OPTIONAL), \
        KEY(uses_velocity, SWITCH, OPTIONAL))
// clang-format on

#endif
