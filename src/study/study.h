/* A study, read and checked. Nothing changes it afterwards. */
#ifndef TUMBLE_STUDY_STUDY_H
#define TUMBLE_STUDY_STUDY_H

#include "batch.h"
#include "plan.h"
#include "study/body.h"
#include "study/glossary.h"
#include "study/initial.h"
#include "study/inputs.h"
#include "study/keys.h"
#include "study/outcomes.h"
#include "study/watch.h"

/* Whole steps, and then perhaps a shorter one that lands on the duration. Lengths have the sign
 * of the duration. Where members have their own clocks, these steps only measure progress. */
struct timeline {
    double step, duration;
    int64_t whole_steps, steps;
    double last_step;
};

/* For a step above zero. */
struct timeline fixed_timeline(double step, double duration);

/* The whole steps that fit into the time t, and the rest: zero if t is on a step but for rounding.
 */
int64_t steps_before(double step, double t, double *rest);

/* A time as the fraction of whole numbers that was written for it, such as 3/10 or 1/60; or else
 * itself over 1. */
struct fraction {
    double numerator, denominator;
};
struct fraction as_written(double time);
/* So many times that: three times 0.3 is 0.9, and no less. */
double multiple_of(double time, double count);

/* The first step from k on at which the step's error is tried, or INT64_MAX. */
int64_t next_trial(const struct timeline *line, int64_t k);

/* What a parameter must satisfy, for each member. */
struct rule {
    const char *key; /* NULL if anything goes */
    enum { NOT_NEGATIVE, A_LOSS, A_FRACTION, MIRRORED, ANY_VALUE /* even a NaN */ } kind;
    int mirror; /* the parameter that it is averaged with */
};

/* What is wrong with the value, or NULL. */
const char *broken_rule(const struct rule *rule, double value);

/* The text of a custom source or of a curve's table, which a result keeps as a fact. */
struct kept_file {
    const char *group, *name, *text;
    struct kept_file *next;
};

struct tumble_study {
    struct reader reader; /* owns the memory and the warnings */
    const char *text;     /* as run */
    const struct node *root;
    uint64_t attachments; /* a digest of the tables and sources that it names, or 0 */
    struct kept_file *kept_files;
    const char *missing_file; /* the first that a stored study needs and its result lacks */
    struct plan plan;

    struct ensemble ensemble;
    struct scope scope;  /* for formulas of the inputs */
    struct scope motion; /* and of the motion */
    struct glossary glossary;
    struct written *written;                        /* the physics that it gives as formulas */
    const struct node *user_nodes[MAX_USER_STATES]; /* under `states`, and then under `noise` */
    struct tick_schedule ticks;
    struct body body;
    struct initial initial;
    struct formula *spin, *rotation; /* of a body-n, by rows; no rotation is the identity */
    struct timeline timeline;
    struct step_limits limits; /* of an adaptive run */
    double gauge_tolerance;    /* of the measures */

    /* The kernel's parameters. Those of the mass matrix come first, and have no formula. */
    struct formula *parameters;
    struct rule *rules; /* for each parameter */
    bool has_hamiltonian;

    struct watch_list watched[WATCH_KINDS];
    bool jumps_with_state; /* a force or a rate does, and tangents do not take that jump */
    int conserved;         /* enum invariant, as bits: by its forces, even if a name hides one */
    const char *user_invariants[MAX_USER_INVARIANTS];

    double period, phase; /* of a stroboscopic section, or 0; and the time of its first crossing */
    struct section_rules section;
    int returns;                   /* if its members are periodic orbits (src/orbits), or 0 */
    struct program whole_crossing; /* PROGRAM_CROSSING with every column, if that stores none */
    const char **crossing_columns; /* that are stored; ends with NULL */
    struct image_grid grid;
    const char *image_axes[2];
    double output_every;       /* or 0 */
    int64_t trajectories;      /* members whose paths are kept */
    int64_t statistics_stride; /* output times from one with statistics to the next, or 0 */
    int64_t statistics_times;  /* before the end */
    int *variables;            /* the columns that the statistics take */
    int shown_variables;       /* the count of those, */
    int variable_count;        /* and with the ones for their circles (outcomes.h) */
    int attitude_at;           /* the quaternion among the results of PROGRAM_SUMMARY, or -1 */
    const char *stop_names[MAX_STOPS + 1]; /* the last is the section's count */
    const struct node *stop_thresholds[MAX_STOPS];
    struct term *thresholds[MAX_STOPS + 1]; /* of the events, which must be finite */
    int threshold_count;
    const char **columns;                      /* names of a row; ends with NULL */
    const char **final_columns;                /* and of a final row */
    const char *plot_x, *plot_y, *plot_colour; /* or NULL */
    struct outcomes outcomes;
};

struct block {
    int state_rows, columns;
    const char *names[4];
};
extern const struct block row_blocks[BLOCKS];

/* Whether a column of a row is a number of the state as it is, and not worked out from it. */
bool is_state_column(const struct plan *plan, int column);

/* For a number that kernels/rows/start.h gives. */
struct flaw flaw_of_member(const tumble_study *study, int number);

static inline const char *model_name(const struct plan *plan) {
    return model_names[plan->dimension ? 2 : plan->vehicle];
}

extern const char *const member_status_names[];

/* A study as a result stores it. `files` has those that the result has kept. To run it, give its
 * inputs of the kind `column` their values, and see that it misses no file. */
struct stored_study {
    const char *text, *name;
    int64_t members;
    uint64_t attachments;
    const tumble_facts *files;
};
tumble_status study_from_store(const struct stored_study *stored, const char *const *settings,
                               tumble_study **study);
/* For a study that is read from such a store: the file's text, or NULL. */
const char *stored_file(tumble_study *study, const char *group, const char *name);
void keep_file(tumble_study *study, const char *group, const char *name, const char *text);

/* Whether a stored study is another one. If so, the thread's message names the first difference. */
bool study_differs(const tumble_study *study, const char *text, uint64_t attachments);
/* The same, but for `ensemble.members` and the rows of its table beyond the stored ones. */
bool study_differs_in_kind(const tumble_study *study, const tumble_study *stored);

/* Each reads its part of the file into the study; study.c has their order. */
void read_curves(tumble_study *study, const struct node *map);
/* Once every formula is read: of curves whose points do not suit the times or the precision. */
void warn_of_misplaced_curves(tumble_study *study);
/* The first takes their names alone. */
void list_user_states(tumble_study *study, const struct node *root);
void read_user_states(tumble_study *study);
void read_forces(tumble_study *study, const struct node *root);
void read_integrator(tumble_study *study, const struct node *node);
void read_timeline(tumble_study *study, const struct node *integrator);
/* Both for `adaptive`. The first tells whether the study asks for that, or refuses a mixture. */
bool wants_tolerance(tumble_study *study, const struct node *integrator);
void read_tolerance(tumble_study *study, const struct node *integrator);
void read_hamiltonian(tumble_study *study, const struct node *root);
/* Sets the form and traits of the plan's force `index`. */
void read_custom_force(tumble_study *study, const struct node *node, int index);
void read_custom_hamiltonian(tumble_study *study, const struct node *node);
void check_method(tumble_study *study, const struct node *integrator);
void lay_out_rows(tumble_study *study, const struct node *root);
/* The first before the rows are laid out, and the second once the forces are read. */
void read_chaos(tumble_study *study, const struct node *node);
void settle_chaos(tumble_study *study, const struct node *node);
int count_coordinates(const struct plan *plan, bool with_position);
#define JUMP_WARNING                                                                               \
    "a force or a rate jumps where the state passes a value, and tangents do not see the jump, "   \
    "so what comes from them is wrong if a member meets it; give a tolerance in place of a fixed " \
    "step, or round it off, as with tanh"

/* Each adds its block at the end of the state. The second makes a plan that of shots. */
void add_count_rows(struct plan *plan);
void add_shot_rows(struct plan *plan);
/* Whether it samples members at given times: for its output, or for a section by period. */
bool has_times(const tumble_study *study);
/* Once a row has all its columns. */
void lay_out_final_rows(tumble_study *study);
void read_observables(tumble_study *study);
void read_stops(tumble_study *study, const struct node *list);
void read_section(tumble_study *study, const struct node *node);
/* The section's `when`, `after`, `count`, `columns` and `image`. */
void read_crossings(tumble_study *study, const struct node *section);
void read_output(tumble_study *study, const struct node *node);
/* Once the other rows have all their columns. */
void read_measures(tumble_study *study, const struct node *map);
/* These three once the final rows have theirs. */
void read_requirements(tumble_study *study, const struct node *map);
void add_stop_limits(tumble_study *study);
void read_labels(tumble_study *study, const struct node *root);
void add_limit(tumble_study *study, struct limit limit);
/* The comment lines that open the source, and then the text. */
const char *with_opening_comment(struct reader *r, const char *source, size_t size,
                                 const char *text);

/* The columns of a final row up to the last measure. */
static inline int outcome_width(const struct plan *plan) {
    return plan->row_width + plan->measures;
}

/* The first interval of ticks that a fixed step does not divide, or -1. */
int tick_spanned_by(const tumble_study *study, double step);
/* Again, after a change of the step. */
void count_tick_steps(tumble_study *study);

/* Before the forces are read: whether one is a rotor. */
bool names_rotor(tumble_study *study);
/* Once they are: how many are not. */
int outer_forces(const struct plan *plan);

/* Once a row has its columns. `map` has the user's own. */
void choose_invariants(tumble_study *study, const struct node *map);
/* Of one of enum invariant, or NULL if the study has none of that number. */
const char *invariant_name(const tumble_study *study, int invariant);

/* Whether a member may end well before the duration. */
static inline bool may_stop(const struct plan *plan) { return plan->stops || HAS_COUNT(plan); }

/* Once all parameters are added. */
void make_start_program(tumble_study *study);
/* A column, an observable or any formula of the motion. */
struct term *read_quantity(tumble_study *study, const struct node *node);
/* A time between two records. */
double read_interval(tumble_study *study, const struct node *node);
/* A time since the start. `or_else` is what follows if the run ends before it. */
double read_span(tumble_study *study, const struct node *node, const char *or_else);
/* A component may be zero by chance, so it has the size of its whole vector. */
struct term *size_of_column(tumble_study *study, struct term *column);
/* How many multiples of `every` come before the end of the run. */
int64_t times_before_end(const struct timeline *line, double every);

void add_mass_parameters(tumble_study *study, int needs /* enum method_need */);
/* Adds kernel parameters, all zero, and returns the first. */
struct formula *add_parameters(tumble_study *study, int count);

#endif
