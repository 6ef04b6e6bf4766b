/* A program works out some formulas of a study. The reference back end and the host interpret it,
 * and the other back ends have it printed as C (src/compile/formulas.c). Shared with the host. */
#ifndef TUMBLE_KERNELS_FORMULA_PROGRAM_H
#define TUMBLE_KERNELS_FORMULA_PROGRAM_H

#include "formula/table.h"

/* Operands are earlier instructions. The first of a leaf is its index. */
struct instruction {
    int operation;
    int operands[3];
};

struct program {
    const struct instruction *code;
    const int *results; /* the instruction that gives each */
    const double *numbers;
    int length, result_count, number_count;
};

enum program_id {
    /* Of the step kernel. Each event is a pair of results, and happens where they are equal. */
    PROGRAM_SECTION,
    PROGRAM_STOPS,
    /* Of the row kernel. */
    PROGRAM_START,       /* the numbers of start.h */
    PROGRAM_OBSERVABLES, /* the end of a row */
    PROGRAM_CROSSING,    /* what is stored of a crossing, and then its place in the image */
    PROGRAM_SUMMARY,     /* what the statistics take */
    PROGRAMS
};

#endif
