/* The plan: the structure of a study, which shapes the kernel. Numbers that do not shape it are
 * parameters (see batch.h). The reference back end reads the plan as data; the others compile it
 * in as a constant. Shared with the host. */
#ifndef TUMBLE_KERNELS_PLAN_H
#define TUMBLE_KERNELS_PLAN_H

#include "forces/table.h"
#include "formula/program.h"
#include "methods/table.h"

#define FORCE_ID(name, ...) FORCE_##name,
enum force_id { FORCE_TABLE(FORCE_ID) FORCE_KINDS };

#define METHOD_ID(name, ...) METHOD_##name,
enum method_id { METHOD_TABLE(METHOD_ID) METHOD_KINDS };

/* A row of a table of states: these, the model's columns, the chaos indicators and `stop` if the
 * study has them, and the observables. */
enum { ROW_MEMBER, ROW_TIME, ROW_STATUS, ROW_COLUMNS };

/* What the kernel reports of a state, in the order of the result's columns. */
enum column {
    COLUMN_Q = 0, /* w, x, y, z */
    COLUMN_W = 4,
    COLUMN_L = 7,
    COLUMN_ENERGY = 10,
    BODY_COLUMNS = 11,
    COLUMN_X = 11,
    COLUMN_V = 14,
    COLUMN_P = 17,
    COLUMNS = 20
};

/* The sense in which the section function passes zero, in the order of integration. */
enum sense { SENSE_RISING = 1, SENSE_FALLING = 2 };

enum retraction { RETRACTION_CAYLEY, RETRACTION_EXP, RETRACTION_SKEW };
enum gradient { GRADIENT_MEAN_VALUE, GRADIENT_MIDPOINT };

enum { MAX_DIMENSION = 64, MAX_FORCES = 64, MAX_FORCE_KEYS = 8 };
enum { MAX_STAGES = 8, MAX_TRUNCATION = 8 };

/* Of the first MAX_ZEROS parameters, the plan marks those that are zero in every member. */
enum { MAX_ZEROS = 256 };

enum { MAX_STOPS = 16 };

struct tableau {
    int stages;
    int is_explicit;
    double a[MAX_STAGES][MAX_STAGES], b[MAX_STAGES], c[MAX_STAGES];
    double adjoint[MAX_STAGES][MAX_STAGES]; /* b[j] a[j][i] / b[i], at [i][j] */
};

/* The fields of a plan, as NUMBER(name) or LIST(name, length). The struct is declared from this
 * list, and printed from it (src/compile/source.c). */
// clang-format off
#define PLAN_FIELDS(NUMBER, LIST) \
    NUMBER(single)          /* arithmetic in float, not double */ \
    NUMBER(dimension)       /* n of a body-n, which the methods of src/dense run; else 0 */ \
    NUMBER(vehicle)         /* SE(3), not SO(3) */ \
    NUMBER(full_mass)       /* the mass matrix has entries off its diagonal */ \
    NUMBER(method)          /* enum method_id */ \
    NUMBER(order)           /* of the method */ \
    NUMBER(retraction)      /* enum retraction */ \
    NUMBER(gradient)        /* enum gradient */ \
    NUMBER(terms)           /* of the series for the retraction's inverse tangent; 0 for all */ \
    NUMBER(parameters)      /* rows of the batch's parameter array */ \
    NUMBER(state_rows)      /* and of its states */ \
    NUMBER(record_rows)     /* and records */ \
    NUMBER(screws_at)       /* first parameter of the mass matrix's screws (see mass.h) */ \
    NUMBER(quartic_at)      /* first parameter of the quartic term of the Hamiltonian, or 0 */ \
    NUMBER(hamiltonian_at)  /* first parameter of the user's own Hamiltonian, or 0 */ \
    NUMBER(section_at)      /* first parameter of the section: its value, then its weights */ \
    NUMBER(section_columns) /* bit c is set if column c has a weight */ \
    NUMBER(section_senses)  /* enum sense, as bits; 0 if the kernel looks for no crossing */ \
    NUMBER(chaos)           /* the indicators are followed */ \
    NUMBER(stops)           /* conditions */ \
    NUMBER(may_jump)        /* the formula of an event may have poles or jumps */ \
    NUMBER(event_columns)   /* as bits, the columns that those formulas read */ \
    NUMBER(traits)          /* enum force_trait: those that any force has */ \
    NUMBER(force_count) \
    LIST(force_id, MAX_FORCES)     /* enum force_id */ \
    LIST(force_traits, MAX_FORCES) /* enum force_trait */ \
    LIST(force_form, MAX_FORCES)   /* see forces/table.h */ \
    LIST(key_at, MAX_FORCES * MAX_FORCE_KEYS) /* first parameter of each key of each force */ \
    LIST(zeros, MAX_ZEROS + 1) /* of the three parameters from each, as bits (sparse.h) */
// clang-format on

#define DECLARE_NUMBER(name) int name;
#define DECLARE_LIST(name, length) int name[length];

struct plan {
    PLAN_FIELDS(DECLARE_NUMBER, DECLARE_LIST)
    struct tableau tableau;
    /* A compiled kernel has these as C. */
    struct program programs[PROGRAMS];
    /* For the host alone: the user's C, which follows the kernel's source (forces/custom.h). */
    struct user_file *user_files;
};

/* The first parameter of force i. */
#define FORCE_AT(plan, i) ((plan)->key_at[(i)*MAX_FORCE_KEYS])

#endif
