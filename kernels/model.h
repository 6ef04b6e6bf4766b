/* What is constant while a member moves: the plan, and the member's parameters. */
#ifndef TUMBLE_KERNELS_MODEL_H
#define TUMBLE_KERNELS_MODEL_H

#include "batch.h"
#include "math/vector.h"
#include "plan.h"

typedef struct {
    const struct plan *plan;
    const scalar *parameters; /* row 0 of the first lane, in a tile */
    const scalar *numbers;    /* of the programs */
    const scalar *signs;      /* rows that stand for the signs of (v, w) in drag, or NULL */
    int is_stiff;             /* solves take Newton's method for the drag (methods/stiff.h) */
    int with_rotor;           /* angular momenta include that of the rotors (mass.h) */
    const real *branches;     /* that the switches keep in the step under way, or NULL */
    scalar end;               /* the length of the run */
    scalar gauge_tolerance;   /* of measures/step.h */
    real start;               /* the time at which the step under way began */
#if KERNEL_TANGENTS
    const scalar *chaos; /* that block, for the stops that read it */
#endif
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

/* The method, the forces and the programs of that plan again, as bits in literals; the
 * stages of a solve with drag; the counts of gauges, watched formulas, tracks and branches; and
 * USER_NUMBERS. They let a compiler drop the
 * rest before it has inlined them, which saves it most of its time. A reference kernel that is
 * KERNEL_PLAIN takes the plans that need no room for the user's states, and is faster for that. */
#ifndef KERNEL_METHODS
#define KERNEL_METHODS (-1)
#define KERNEL_FORCES (-1)
#define KERNEL_DRAG_STAGES MAX_GIVEN_STAGES
#define KERNEL_GAUGES MAX_GAUGES
#define KERNEL_WATCHED MAX_WATCHED
#define KERNEL_TRACKS (MAX_TRACKS + MAX_INNER_TRACKS)
#define KERNEL_BRANCHES MAX_BRANCHES
#if defined(KERNEL_PLAIN) || defined(KERNEL_PLAN)
#define KERNEL_PROGRAMS EVENT_PROGRAMS
#define KERNEL_USER_NUMBERS 0
#else
#define KERNEL_PROGRAMS (-1)
#define KERNEL_USER_NUMBERS (MAX_USER_STATES + 3)
#endif
#endif

#define HAS_PROGRAM(m, id) ((KERNEL_PROGRAMS >> (id)&1) && (PLAN(m)->programs_used >> (id)&1))
/* DO(i) for each of the plan's forces. A compiled kernel has the list written out: a loop over many
 * kinds of force is too large for a compiler to unroll, and then takes minutes. */
#ifdef KERNEL_EACH_FORCE
#define EACH_FORCE(m, DO) KERNEL_EACH_FORCE(DO)
#else
#define EACH_FORCE(m, DO)                            \
    for (int i = 0; i < PLAN(m)->force_count; i++) { \
        DO(i)                                        \
    }
#endif

#define HAS_CHAOS(m) (KERNEL_TANGENTS && PLAN(m)->chaos)
#define HAS_MEASURES(m) HAS_PROGRAM(m, PROGRAM_GAUGES)
#define HAS_GUARDS(m) HAS_PROGRAM(m, PROGRAM_GUARDS)
#define SHOOTS(m) (KERNEL_TANGENTS && IS_SHOT(PLAN(m)))
#define HAS_FORCE(kind) (KERNEL_FORCES >> FORCE_##kind & 1)
#define IS_ADAPTIVE(m) ((KERNEL_METHODS >> METHOD_adaptive & 1) && HAS_CLOCKS(PLAN(m)))
#define HAS_FIXED_STEP(m) (KERNEL_METHODS != 1 << METHOD_adaptive && !HAS_CLOCKS(PLAN(m)))

INLINE real load_row(const scalar *tile, int row) { return load(tile + (long long)row * TILE); }
INLINE void store_row(scalar *tile, int row, real a) { store(tile + (long long)row * TILE, a); }

INLINE void store_live(scalar *tile, int row, mask live, real value) {
    store_row(tile, row, choose(live, value, load_row(tile, row)));
}

INLINE void raise_row(scalar *tile, int row, mask lanes, real value) {
    store_live(tile, row, both(lanes, less(load_row(tile, row), value)), value);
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
