/* A program works out some formulas of a study. The reference back end and the host interpret it,
 * and the other back ends have it printed as C (src/compile/formulas.c). Shared with the host. */
#ifndef TUMBLE_KERNELS_FORMULA_PROGRAM_H
#define TUMBLE_KERNELS_FORMULA_PROGRAM_H

#include "formula/table.h"

/* Operands are earlier instructions. But the first of a leaf is its index, and so is the second of
 * a curve and of NARROWED_TO_TRACK. */
struct instruction {
    int operation;
    int operands[3];
};

struct program {
    const struct instruction *code;
    const int *results; /* the instruction that gives each */
    const double *numbers, *curves;
    int length, result_count, number_count;
    int first_number; /* among those of its kernel */
};

enum program_id {
    /* Of the step kernel. Each event is a pair of results, and happens where they are equal. */
    PROGRAM_SECTION,
    PROGRAM_STOPS,
    /* The force and the torque that formulas give: those that read no velocity, the rest, all. */
    PROGRAM_POSE_FORCES,
    PROGRAM_DRAG_FORCES,
    PROGRAM_ALL_FORCES,
    PROGRAM_RATES,    /* of the user's states, and then the velocity of a varying current */
    PROGRAM_MOTION,   /* all those forces, and then those rates */
    PROGRAM_UPDATES,  /* of the user's states, at a tick */
    PROGRAM_BREAKS,   /* the times near t at which any of these may jump or bend */
    PROGRAM_BRANCHES, /* that their switches keep through an adaptive step, from its start */
    PROGRAM_POTENTIAL,
    PROGRAM_CUSTOM, /* the parameters of custom forces, where they change with the motion */
    PROGRAM_HAMILTONIAN,
    PROGRAM_GRADIENT,     /* of that */
    PROGRAM_GAUGES,       /* what the measures watch */
    PROGRAM_MOTION_SIZES, /* the rounding error of each result of PROGRAM_MOTION, over that of 1 */
    /* For seeing within a step (within/watched.h). */
    PROGRAM_GUARDS, /* above zero once a branch is the wrong one */
    PROGRAM_PUSHES, /* the parts of PROGRAM_MOTION that may be rough */
    PROGRAM_SIZES,  /* the rounding error of each watched formula but the pushes */
    PROGRAM_TRACKS,
    PROGRAM_INNER_TRACKS, /* arguments whose samples narrow their ranges, where they are smooth */
    PROGRAM_RANGES,       /* of each watched formula, from those of the tracks */
    /* Of the row kernel. */
    PROGRAM_START,       /* the numbers of start.h */
    PROGRAM_OBSERVABLES, /* the end of a row */
    PROGRAM_CROSSING,    /* what is stored of a crossing, and then its place in the image */
    PROGRAM_SUMMARY,     /* what the statistics take */
    PROGRAM_WHEN,        /* whether a crossing is kept */
    PROGRAM_INVARIANTS,  /* the user's: each, and the size of its terms */
    PROGRAM_MEASURES,    /* from the gauges */
    PROGRAMS
};

/* All that a study needs whose only formulas are its section and its stops. */
enum {
    EVENT_PROGRAMS = 1 << PROGRAM_SECTION | 1 << PROGRAM_STOPS | 1 << PROGRAM_SIZES |
                     1 << PROGRAM_TRACKS | 1 << PROGRAM_INNER_TRACKS | 1 << PROGRAM_RANGES
};

#endif
