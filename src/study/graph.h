/* The formula graph. Every formula of a study is a term of it. An operation on the same operands
 * is one term, however often it is written, and nothing is ever reordered.
 *
 * Each number that is written is a term of its own, so that changing one changes no program. */
#ifndef TUMBLE_STUDY_GRAPH_H
#define TUMBLE_STUDY_GRAPH_H

#include "formula/program.h"
#include "layout.h"
#include "study/reader.h"

/* What a term depends on: bit c for column c of the model, and these. */
enum reads {
    READS_TIME = 1 << COLUMNS,
    READS_ROTATION = READS_TIME << 1, /* an entry of R that the step kernel has worked out */
    READS_CONTINUOUS = READS_TIME << 2,
    READS_HELD = READS_TIME << 3,      /* a state that ticks, or noise */
    READS_OTHER = READS_TIME << 4,     /* a column that the step kernel does not have */
    READS_INDICATOR = READS_TIME << 5, /* of chaos, which it has for the stops alone */
    READS_BRANCH = READS_TIME << 6,    /* that a switch keeps through a step (switches.c) */
    READS_POSITION = 7 << COLUMN_X,
    READS_MOTION =
        7 << COLUMN_W | 7 << COLUMN_L | 7 << COLUMN_V | 7 << COLUMN_P | 1 << COLUMN_ENERGY
};

enum { NO_DEGREE = 1000 };

struct term {
    int operation; /* enum operation */
    struct term *operands[3];
    int index;             /* of an input, a column or a curve */
    double number;         /* of a LEAF_NUMBER */
    int reads;             /* enum reads; 0 if it does not change with the motion */
    int parameter;         /* that holds it for the step kernel, or 0 */
    int degree;            /* as a polynomial in the columns that move; NO_DEGREE if it is none */
    bool may_be_undefined; /* as a square root may, for some values of those */
    bool is_smooth;        /* within any step, as a switch in time is where steps end at it */
    const struct node *origin; /* the first formula of a force or a rate that has it, or NULL */
    /* Of the last listing that it was in. */
    struct term *next, *previous;
    struct term *image; /* what the listing's user has made of it; NULL at first */
    bool is_gated;      /* for gradient.c */
    bool is_needed;     /* for watch.c */
    /* The graph's own. */
    struct term *same_hash, *caller;
    int visit, place;
};

/* Start from {reader}. */
struct graph {
    struct reader *reader;
    const double *curves; /* as in kernels/formula/curve.h */
    struct term **buckets;
    int count, visits;
};

struct operation_kind {
    const char *name;
    int operands, traits;
    const char *slopes[2];
    const char *summary; /* "" unless a formula may call it by name */
};
extern const struct operation_kind operation_kinds[OPERATIONS];

struct term *number_term(struct graph *graph, double number);
struct term *nothing_term(struct graph *graph);
struct term *input_term(struct graph *graph, int index);
struct term *column_term(struct graph *graph, int index, int reads);
/* Operands that the operation does not take are NULL. An operation on numbers gives a number. */
struct term *operation_term(struct graph *graph, enum operation operation, struct term *a,
                            struct term *b, struct term *c);
#define UNARY(graph, name, a) operation_term(graph, OP_##name, a, NULL, NULL)
#define BINARY(graph, name, a, b) operation_term(graph, OP_##name, a, b, NULL)
struct term *curve_term(struct graph *graph, enum operation wanted, int curve, struct term *x);

/* A LEAF_TRACK, or an operand that is NARROWED_TO_TRACK. */
struct term *track_term(struct graph *graph, enum operation operation, int track,
                        struct term *operand);
/* The same operation on the images of its operands. */
struct term *over_images(struct graph *graph, const struct term *term);

/* Its own, or else that of the nearest term that it is made of. NULL if the term is, or has none.
 */
const struct node *formula_with(const struct term *term);

/* Within a step. */
static inline bool is_steady(const struct term *term) {
    return !(term->reads & ~(READS_HELD | READS_BRANCH | READS_INDICATOR));
}

static inline bool is_curve(const struct term *term) {
    return term->operation >= OPERATIONS && term->operation < LEAF_NOTHING;
}

/* Terms that are linked by `next` and `previous`, each after its operands, until the next listing.
 */
struct listing {
    struct term *first, *last;
    int length;
};

/* Of these terms, some of which may be NULL, and of all that they are made of. With `moving_only`,
 * it does not look inside a term that does not change with the motion. */
struct listing listing_of(struct graph *graph, struct term *const *terms, int count,
                          bool moving_only);

#define EACH_LISTED(each, listing) \
    for (struct term *each = (listing).first; (each); (each) = (each)->next)

/* Gives the parameter that holds a term which does not move. */
typedef int parameter_maker(void *context, struct term *term);

/* The program for these terms. With `to_parameter`, it works out only what moves, and reads what
 * depends on the inputs alone from parameters. */
struct program program_for(struct graph *graph, struct term *const *results, int count,
                           parameter_maker *to_parameter, void *context);

/* On the host, for one member. `inputs` is a row of the inputs table, and `row` one of states. */
void program_run(const struct program *program, const double *inputs, const double *row,
                 double *results);
/* About how far rounding moves each result, given those errors of the row. */
void program_errors(const struct program *program, const double *inputs, const double *row,
                    const double *row_errors, double *errors);

#endif
