/* The numbers that make a member, and why they may make none. Shared with the host. */
#ifndef TUMBLE_KERNELS_ROWS_FLAWS_H
#define TUMBLE_KERNELS_ROWS_FLAWS_H

enum body_number {
    BODY_MASS = 0,
    BODY_CENTRE = 1,
    BODY_INERTIA = 4,
    BODY_ADDED = 13,
    BODY_NUMBERS = 49
};

/* The results of PROGRAM_START. The body's numbers come first. */
enum start_number {
    START_ATTITUDE = BODY_NUMBERS,
    START_POSITION = START_ATTITUDE + 9,
    START_MOTION = START_POSITION + 3, /* linear, then angular */
    START_ENERGY = START_MOTION + 6,
    START_FLAW,      /* of the parameters */
    START_PARAMETERS /* with room for those of the mass matrix */
};

/* src/study/flaws.c has their messages. FLAWS + i means that parameter i breaks its rule. */
enum flaw_id {
    FLAW_NONE,
    FLAW_BODY_NOT_FINITE,
    FLAW_NEGATIVE_MASS,
    FLAW_ASYMMETRIC_INERTIA,
    FLAW_NEGATIVE_INERTIA,
    FLAW_ASYMMETRIC_ADDED_MASS,
    FLAW_INDEFINITE_ADDED_MASS,
    FLAW_NO_MASS,
    FLAW_NO_INERTIA,
    FLAW_PARAMETER_NOT_FINITE,
    FLAW_INITIAL_NOT_FINITE,
    FLAW_SKEWED_MATRIX,
    FLAW_REFLECTION,
    FLAW_QUATERNION_NORM,
    FLAW_LARGE_ANGLE,
    FLAW_NO_MOMENTUM,
    FLAWS
};

#endif
