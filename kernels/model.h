/* What is constant while a member moves: the plan, and the member's parameters. */
#ifndef TUMBLE_KERNELS_MODEL_H
#define TUMBLE_KERNELS_MODEL_H

#include "batch.h"
#include "math/vector.h"
#include "plan.h"

typedef struct {
    const struct plan *plan;
    const scalar *parameters; /* row 0 of the first lane, in a tile */
    const scalar *signs;      /* rows that stand for the signs of (v, w) in drag, or NULL */
    int is_stiff;             /* solves take Newton's method for the drag (methods/stiff.h) */
    real start;               /* the time at which the step under way began */
} model;

/* PLAN(m) is a constant wherever the kernel is compiled for one study, so the branches that it
 * decides cost nothing. */
#ifdef KERNEL_PLAN
TABLE struct plan fixed_plan = KERNEL_PLAN;
#define PLAN(m) ((void)(m), &fixed_plan)
#define THE_PLAN(given) ((void)(given), &fixed_plan)
#else
#define PLAN(m) ((m).plan)
#define THE_PLAN(given) (given)
#endif

/* The method and the forces of that plan again, as bits in literals, and whether it has programs
 * and chaos indicators, and the stages of a solve with drag. They let a compiler drop the rest
 * before it has inlined them, which saves it most of its time. */
#ifndef KERNEL_METHODS
#define KERNEL_METHODS (-1)
#define KERNEL_FORCES (-1)
#define KERNEL_PROGRAMS 1
#define KERNEL_CHAOS 1
#define KERNEL_DRAG_STAGES MAX_GIVEN_STAGES
#endif

#define IS_ADAPTIVE(m) ((KERNEL_METHODS >> METHOD_adaptive & 1) && HAS_CLOCKS(PLAN(m)))
#define HAS_FIXED_STEP(m) (KERNEL_METHODS != 1 << METHOD_adaptive && !HAS_CLOCKS(PLAN(m)))

INLINE real load_row(const scalar *tile, int row) { return load(tile + (long long)row * TILE); }
INLINE void store_row(scalar *tile, int row, real a) { store(tile + (long long)row * TILE, a); }

INLINE void store_live(scalar *tile, int row, mask live, real value) {
    store_row(tile, row, choose(live, value, load_row(tile, row)));
}

INLINE vec3 load_vector(const scalar *tile, int row) {
    return vec(load_row(tile, row), load_row(tile, row + 1), load_row(tile, row + 2));
}

INLINE void store_vector(scalar *tile, int row, vec3 a) {
    store_row(tile, row, a.x);
    store_row(tile, row + 1, a.y);
    store_row(tile, row + 2, a.z);
}

INLINE real parameter(model m, int at) { return load_row(m.parameters, at); }
INLINE vec3 vector_parameter(model m, int at) { return load_vector(m.parameters, at); }

#endif
