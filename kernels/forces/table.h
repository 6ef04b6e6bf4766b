/* The forces. A row gives the name, the traits, a line for `tumble list`, and the keys. The keys'
 * numbers are the force's parameters, in this order. The file forces/NAME.h, included by
 * forces/total.h, defines NAME_effect().
 *
 * src/study/force.h explains KEY(name, shape, source). */
#ifndef TUMBLE_KERNELS_FORCES_TABLE_H
#define TUMBLE_KERNELS_FORCES_TABLE_H

enum force_trait {
    TRAIT_UNIFORM = 1 /* along one world direction, which the key of shape DIRECTION gives */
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
    ROW(point_charge, 0, "an inverse-square force between a point of the body and a world point", \
        KEY(strength, NUMBER, REQUIRED), KEY(at, VECTOR, OPTIONAL), KEY(source, VECTOR, REQUIRED))
// clang-format on

#endif
