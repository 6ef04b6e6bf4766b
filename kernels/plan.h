/* The plan: the structure of a study, which shapes the kernel. Numbers that do not shape it are
 * parameters (see batch.h). The reference back end reads the plan as data; the others compile it
 * in as a constant. Shared with the host. */
#ifndef TUMBLE_KERNELS_PLAN_H
#define TUMBLE_KERNELS_PLAN_H

#include "forces/table.h"
#include "methods/table.h"

#define FORCE_ID(name, ...) FORCE_##name,
enum force_id { FORCE_TABLE(FORCE_ID) FORCE_KINDS };

#define METHOD_ID(name, ...) METHOD_##name,
enum method_id { METHOD_TABLE(METHOD_ID) METHOD_KINDS };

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

enum { MAX_DIMENSION = 64, MAX_FORCES = 64, MAX_STAGES = 8, MAX_TRUNCATION = 8 };

/* Of the first MAX_ZEROS parameters, the plan marks those that are zero in every member. */
enum { MAX_ZEROS = 256 };

/* A program is a formula for a stack machine. An instruction is its code + CODES * its index. */
enum code {
    CODE_PARAMETER,
    CODE_COLUMN,
    CODE_TIME, /* push */
    CODE_NEGATE,
    CODE_SQUARE,
    CODE_ROOT,
    CODE_ABSOLUTE,
    CODE_SINE,
    CODE_COSINE,
    CODE_ADD,
    CODE_SUBTRACT,
    CODE_MULTIPLY,
    CODE_DIVIDE,
    CODE_LEAST,
    CODE_MOST,
    CODES
};
enum { MAX_STOPS = 16, MAX_INSTRUCTIONS = 256, MAX_PROGRAM = 64, MAX_DEPTH = 12 };

struct tableau {
    int stages;
    int is_explicit;
    double a[MAX_STAGES][MAX_STAGES], b[MAX_STAGES], c[MAX_STAGES];
    double adjoint[MAX_STAGES][MAX_STAGES]; /* b[j] a[j][i] / b[i], at [i][j] */
};

struct plan {
    int single;                  /* arithmetic in float, not double */
    int dimension;               /* n of a body-n, which the methods of src/dense run; else 0 */
    int vehicle;                 /* SE(3), not SO(3) */
    int full_mass;               /* the mass matrix has entries off its diagonal */
    int method;                  /* enum method_id */
    int order;                   /* of the method */
    int retraction;              /* enum retraction */
    int gradient;                /* enum gradient */
    int terms;                   /* of the series for the retraction's inverse tangent; 0 for all */
    int parameters;              /* rows of the batch's parameter array */
    int state_rows, record_rows; /* of its other arrays */
    int screws_at;               /* first parameter of the mass matrix's screws (see mass.h) */
    int quartic_at;              /* first parameter of the quartic term of the Hamiltonian, or 0 */
    int section_at; /* first parameter of the section: its value, then a weight for each column */
    int section_columns; /* bit c is set if column c is in the section function */
    int section_senses;  /* enum sense, as bits; 0 if the kernel looks for no crossing */
    int chaos;           /* the indicators are followed */
    int stops;           /* conditions; the first programs are theirs */
    int may_jump; /* a program divides by something that moves, so it may have poles or jumps */
    int program_columns;           /* as bits, those that any program reads */
    int program_at[MAX_STOPS + 2]; /* first instruction of each program, and the end of the last */
    int code[MAX_INSTRUCTIONS];
    int traits; /* enum force_trait: those that any force has */
    int force_count;
    int force_id[MAX_FORCES];     /* enum force_id */
    int force_at[MAX_FORCES];     /* first parameter of each force */
    int force_traits[MAX_FORCES]; /* enum force_trait */
    int force_form[MAX_FORCES];   /* see forces/table.h */
    int zeros[MAX_ZEROS + 1];     /* of the three parameters from each, as bits (sparse.h) */
    struct tableau tableau;
    int hamiltonian_at; /* first parameter of the user's own Hamiltonian, or 0 */
    /* For the host alone: the user's C, which follows the kernel's source (forces/custom.h). */
    struct user_file *user_files;
};

#endif
