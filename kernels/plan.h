/* The plan: the structure of a study, which shapes the kernels. Numbers that do not shape it are
 * parameters (see batch.h). The reference back end reads the plan as data; the others compile it
 * in as a constant. Shared with the host. */
#ifndef TUMBLE_KERNELS_PLAN_H
#define TUMBLE_KERNELS_PLAN_H

#include "forces/table.h"
#include "formula/program.h"
#include "layout.h"
#include "methods/table.h"

#define FORCE_ID(name, ...) FORCE_##name,
enum force_id { FORCE_TABLE(FORCE_ID) FORCE_KINDS };

#define METHOD_ID(name, ...) METHOD_##name,
enum method_id { METHOD_TABLE(METHOD_ID) METHOD_KINDS };

/* The sense in which the section function passes zero, in the order of integration. */
enum sense { SENSE_RISING = 1, SENSE_FALLING = 2 };

enum retraction { RETRACTION_CAYLEY, RETRACTION_EXP, RETRACTION_SKEW };
enum gradient { GRADIENT_MEAN_VALUE, GRADIENT_MIDPOINT };

enum { MAX_DIMENSION = 64, MAX_FORCES = 64, MAX_FORCE_KEYS = 8 };
enum { MAX_STAGES = 16, MAX_GIVEN_STAGES = 8 /* in a study */, MAX_TRUNCATION = 8 };

/* Of the first MAX_ZEROS parameters, the plan marks those that are zero in every member. */
enum { MAX_ZEROS = 256 };

enum { MAX_STOPS = 16 };

/* The user's states, noise among them, and the intervals at which they tick. */
enum { MAX_USER_STATES = 64, MAX_TICK_RATES = 16 };

/* The parameters of a state. Those after the first are for noise, whose first is its mean. */
enum { USER_INITIAL, NOISE_SPREAD, NOISE_MEMORY, NOISE_GAIN, NOISE_TIME, NOISE_PARAMETERS };

/* A measure takes one gauge, or two. */
enum { MAX_MEASURES = 32, MAX_GAUGES = 2 * MAX_MEASURES };

/* The most Lyapunov exponents. */
enum { MAX_SPECTRUM = 32 };

/* What is watched within a step, in this order. */
enum watch_kind {
    WATCH_SECTION,
    WATCH_STOPS,
    WATCH_GUARDS,
    WATCH_GAUGES,
    WATCH_PUSHES,
    WATCH_KINDS
};

enum {
    MAX_BRANCHES = 128,
    MAX_GUARDS = 128,
    MAX_DRIVERS = 16,
    MAX_PUSHES = 6 + MAX_USER_STATES + 3 + MAX_DRIVERS,
    MAX_WATCHED = 1 + MAX_STOPS + MAX_GUARDS + MAX_GAUGES + MAX_PUSHES,
    MAX_TRACKS = 448, /* more than the columns and the breaks together */
    MAX_INNER_TRACKS = 64
};

/* What a program of the step kernel reads: a row up to the user's states, R by rows, and the
 * branches. */
enum {
    ROTATION_COLUMN = ROW_COLUMNS + ALL_COLUMNS + MAX_SPECTRUM + 1 + MAX_USER_STATES,
    BRANCH_COLUMN = ROTATION_COLUMN + 9,
    PROGRAM_COLUMNS = BRANCH_COLUMN + MAX_BRANCHES
};

/* The most results of PROGRAM_BREAKS and of PROGRAM_CUSTOM. */
enum { MAX_BREAKS = 128, MAX_MOVING_PARAMETERS = 256 };

struct tableau {
    int stages;
    int is_explicit;
    double a[MAX_STAGES][MAX_STAGES], b[MAX_STAGES], c[MAX_STAGES];
    double adjoint[MAX_STAGES][MAX_STAGES]; /* b[j] a[j][i] / b[i], at [i][j] */
    double drag[MAX_STAGES][MAX_STAGES];    /* the weight of stage j's drag in stage i's momentum */
    double errors[2][MAX_STAGES];  /* of a pair: b less the weights of each embedded method */
    double between[4][MAX_STAGES]; /* and the weights of its interpolant's terms beyond the cubic */
    float rounded_a[MAX_STAGES][MAX_STAGES]; /* for its loop, since most GPUs convert slowly */
    int second[MAX_STAGES]; /* the next column that each row uses after its first */
};

enum attitude_form {
    ATTITUDE_WXYZ,
    ATTITUDE_XYZW,
    ATTITUDE_MATRIX,
    ATTITUDE_VECTOR,
    ATTITUDE_EULER,
    ATTITUDE_FORMS
};

/* The fields of a plan, as NUMBER(name) or LIST(name, length): those of both kernels, of the step
 * kernel alone, and of the row kernel alone. The struct is declared from these lists, and each
 * kernel's part is printed from them (src/compile/source.c). */
// clang-format off
#define SHARED_FIELDS(NUMBER, LIST) \
    NUMBER(single)         /* steps are in float, not double */ \
    NUMBER(dimension)      /* n of a body-n, which the methods of src/dense run; else 0 */ \
    NUMBER(vehicle)        /* SE(3), not SO(3) */ \
    NUMBER(full_mass)      /* the mass matrix has entries off its diagonal */ \
    NUMBER(parameters)     /* rows of the batch's parameter array */ \
    NUMBER(state_rows)     /* and of its states */ \
    NUMBER(record_rows)    /* and records */ \
    LIST(state_at, BLOCKS) /* first row of each block that the study adds to the state, or 0 */ \
    NUMBER(screws_at)      /* first parameter of the mass matrix's screws (see mass.h) */ \
    NUMBER(mixed_at)       /* and of its mixed form */ \
    NUMBER(quartic_at)     /* first parameter of the quartic term of the Hamiltonian, or 0 */ \
    NUMBER(rotor_at)       /* first parameter of the momentum of all rotors, or 0 */ \
    NUMBER(user_states)    /* noise among them */ \
    NUMBER(first_noise)    /* it comes last */ \
    LIST(user_at, MAX_USER_STATES) /* the first parameter of each */ \
    NUMBER(between_terms)  /* of an adaptive step's interpolant, or 0 if none is needed */ \
    NUMBER(keeps_terms)    /* in the state, since a later launch may need them */ \
    NUMBER(stops)          /* conditions */ \
    NUMBER(spectrum)       /* the Lyapunov exponents that a row has */ \
    NUMBER(coordinates)    /* of a tangent, or 0 if the kernel has none (tangents/vectors.h) */ \
    NUMBER(gauges)         /* of the measures (measures/step.h) */ \
    NUMBER(peak_gauges)    /* the first of them, which keep a maximum and no integral */ \
    NUMBER(measures_work)  /* the drift is judged by the work of the forces */
#define STEP_FIELDS(NUMBER, LIST) \
    NUMBER(method)          /* enum method_id */ \
    NUMBER(order)           /* of the method */ \
    NUMBER(retraction)      /* enum retraction */ \
    NUMBER(gradient)        /* enum gradient */ \
    NUMBER(tuned)           /* a composition takes the tuned weights (methods/compositions.h) */ \
    NUMBER(terms)           /* of the series for the retraction's inverse tangent; 0 for all */ \
    NUMBER(hamiltonian_at)  /* first parameter of the user's own Hamiltonian, or 0 */ \
    NUMBER(section_at)      /* first parameter of the section: its value, then its weights */ \
    NUMBER(section_columns) /* bit c is set if column c has a weight */ \
    NUMBER(section_senses)  /* enum sense, as bits; 0 if the kernel looks for no crossing */ \
    NUMBER(chaos)           /* the indicators are followed */ \
    NUMBER(tangents)        /* that are followed */ \
    NUMBER(stops_on_chaos)  /* a stop reads the indicators, from this column on; or 0 */ \
    NUMBER(solves_pose)     /* the method is implicit in the pose */ \
    NUMBER(drag_stages)     /* of a solve with drag in it, or 0 (methods/stiff.h) */ \
    NUMBER(finds_kinks)     /* steps end where quadratic drag changes sign (adaptive/kinks.h) */ \
    NUMBER(may_jump)        /* the formula of an event may have poles or jumps */ \
    NUMBER(programs_used)   /* as bits, those that have results */ \
    LIST(program_reads, PROGRAM_START) /* as bits, the model's columns that each reads */ \
    NUMBER(step_numbers)    /* of those programs; the curves follow */ \
    NUMBER(user_column)     /* of the first of the user's states */ \
    NUMBER(tick_rates)      /* the different intervals at which they tick */ \
    LIST(tick_rate, MAX_USER_STATES + 3) /* that of each, from 1; 0 if it is continuous */ \
    NUMBER(splits_users)    /* the method leaves them to half steps of their own */ \
    NUMBER(is_sheared)      /* the current varies (forces/current.h) */ \
    NUMBER(breaks)          /* times at which a formula may jump or bend (PROGRAM_BREAKS) */ \
    NUMBER(backwards)       /* with those, whether time runs backwards */ \
    NUMBER(gauges_at)       /* first of their parameters: the time at which each begins */ \
    NUMBER(path_is_quintic) /* within a fixed step (within/path.h) */ \
    NUMBER(branches)        /* the results of PROGRAM_BRANCHES */ \
    LIST(watched_at, WATCH_KINDS + 1) /* the first watched formula of each kind */ \
    NUMBER(drivers)         /* the last of the pushes (within/pulses.h) */ \
    NUMBER(tracks)          /* the results of PROGRAM_TRACKS */ \
    NUMBER(moving_tracks)   /* the first of them; the others are steady within a step */ \
    NUMBER(inner_tracks)    /* the results of PROGRAM_INNER_TRACKS */ \
    NUMBER(peak_arcs)       /* the gauges, if all keep a maximum (within/glance.h); else 0 */ \
    NUMBER(traits)          /* enum force_trait: those that any force has */ \
    NUMBER(force_count) \
    LIST(force_id, MAX_FORCES)     /* enum force_id */ \
    LIST(force_traits, MAX_FORCES) /* enum force_trait */ \
    LIST(force_form, MAX_FORCES)   /* see forces/table.h */ \
    LIST(key_at, MAX_FORCES * MAX_FORCE_KEYS) /* first parameter of each key of each force */ \
    LIST(zeros, MAX_ZEROS + 1) /* of the three parameters from each, as bits (sparse.h) */
#define ROW_FIELDS(NUMBER, LIST) \
    NUMBER(inputs)           /* columns of the inputs table; the first is the member */ \
    NUMBER(attitude_form)    /* enum attitude_form, of the first state */ \
    NUMBER(is_momentum)      /* its motion is given as momenta, not velocities */ \
    NUMBER(in_degrees)       /* its angular velocity */ \
    NUMBER(solve_for)        /* the entry of (p, l) that its energy fixes, from 1; or 0 */ \
    NUMBER(row_numbers)      /* of its programs; the curves follow */ \
    NUMBER(model_columns)    /* of a row */ \
    LIST(column_at, BLOCKS)  /* first column of each block that the study adds to a row, or 0 */ \
    NUMBER(first_observable) \
    NUMBER(row_width) \
    NUMBER(measures)         /* in a final row, they follow those columns */ \
    NUMBER(final_width)      /* of a final row, which starts as any other */ \
    NUMBER(crossing_width)   /* of a crossing as it is stored, or 0 if none is */ \
    NUMBER(has_image)        /* of the section */ \
    NUMBER(has_when)         /* PROGRAM_WHEN chooses among its crossings */ \
    NUMBER(summary_width)    /* the results of PROGRAM_SUMMARY */ \
    NUMBER(invariants)       /* as bits, those that a member may conserve (rows/invariants.h) */ \
    NUMBER(user_invariants)  /* PROGRAM_INVARIANTS has them */ \
    NUMBER(orbit_at)         /* first parameter of the force that has a Jacobi integral */ \
    NUMBER(direction_count)  /* the forces, if each acts along one direction; else 0 */ \
    LIST(directions, MAX_FORCES) /* their first parameters */
// clang-format on

#define DECLARE_NUMBER(name) int name;
#define DECLARE_LIST(name, length) int name[length];

struct plan {
    SHARED_FIELDS(DECLARE_NUMBER, DECLARE_LIST)
    STEP_FIELDS(DECLARE_NUMBER, DECLARE_LIST)
    ROW_FIELDS(DECLARE_NUMBER, DECLARE_LIST)
    struct tableau tableau;
    /* A compiled kernel has these as C. */
    struct program programs[PROGRAMS];
    /* For the host alone: the user's C, which follows the kernel's source (forces/custom.h), and
     * the numbers that a batch gets for each kernel. */
    struct user_file *user_files;
    const double *step_values, *row_values;
    int curve_numbers;
};

/* Whether each member has its own clock. Any kernel can tell. */
#define HAS_CLOCKS(plan) ((plan)->state_at[BLOCK_CLOCK] != 0)

/* Whether a section ends members, and whether the kernel finds the map from their starts to their
 * ends (tangents/shot.h). */
#define HAS_COUNT(plan) ((plan)->state_at[BLOCK_COUNT] != 0)
#define IS_SHOT(plan) ((plan)->state_at[BLOCK_SHOT] != 0)

/* The user's states, and then the way that a varying current has carried a vehicle in a step. */
#define USER_NUMBERS(plan) ((plan)->user_states + 3 * (plan)->is_sheared)

/* The first parameter of force i. */
#define FORCE_AT(plan, i) ((plan)->key_at[(i)*MAX_FORCE_KEYS])

#endif
