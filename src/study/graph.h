/* The formula graph. Every formula of a study is a term of it. An operation on the same operands
 * is one term, however often it is written, and nothing is ever reordered.
 *
 * Each number that is written is a term of its own, so that changing one changes no program. */
#ifndef TUMBLE_STUDY_GRAPH_H
#define TUMBLE_STUDY_GRAPH_H

#include "formula/program.h"
#include "study/reader.h"

struct term {
    int operation; /* enum operation */
    struct term *operands[3];
    int index;     /* of an input or a column */
    double number; /* of a LEAF_NUMBER */
    bool moves;    /* it depends on a column */
    /* The graph's own. */
    struct term *same_hash, *caller, *next;
    int visit, place;
};

/* Start from {reader}. */
struct graph {
    struct reader *reader;
    struct term **buckets;
    int count, visits;
};

struct operation_kind {
    const char *name;
    int operands, traits;
    const char *summary; /* "" unless a formula may call it by name */
};
extern const struct operation_kind operation_kinds[OPERATIONS];

struct term *number_term(struct graph *graph, double number);
/* Of the kind LEAF_OWN, for an input, or LEAF_COLUMN. */
struct term *leaf_term(struct graph *graph, enum operation kind, int index);
/* Operands that the operation does not take are NULL. An operation on numbers gives a number. */
struct term *operation_term(struct graph *graph, enum operation operation, struct term *a,
                            struct term *b, struct term *c);
#define BINARY(graph, name, a, b) operation_term(graph, OP_##name, a, b, NULL)

/* Gives the parameter that holds a term which does not move. */
typedef int parameter_maker(void *context, struct term *term);

/* The program for these terms. With `to_parameter`, it works out only what moves, and reads the
 * rest from parameters. */
struct program program_for(struct graph *graph, struct term *const *results, int count,
                           parameter_maker *to_parameter, void *context);

/* On the host, for one member. `inputs` is a row of the inputs table, and `row` one of states. */
void program_run(const struct program *program, const double *inputs, const double *row,
                 double *results);
/* About how far rounding moves each result, given those errors of the row. */
void program_errors(const struct program *program, const double *inputs, const double *row,
                    const double *row_errors, double *errors);

#endif
