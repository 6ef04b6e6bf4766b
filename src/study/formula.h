/* Formulas as a study writes them. */
#ifndef TUMBLE_STUDY_FORMULA_H
#define TUMBLE_STUDY_FORMULA_H

#include "study/graph.h"

/* {0} is the constant zero. */
struct formula {
    struct term *term;
    double value; /* of a constant */
    const struct program
        *program; /* for the host, of a formula of the inputs that is no constant */
};

struct glossary;

/* The names that a formula may use. The lists end with NULL. */
struct scope {
    struct graph *graph;
    const char *const
        *inputs; /* NULL for a slope of kernels/formula/table.h, which may call any operation */
    const struct formula *const *constants; /* for each input: its formula if that is constant */
    bool *used;                             /* for each input: set when a formula names it */
    /* A formula of the motion has these too; in others they are NULL. */
    const char *const *columns;
    struct term **column_terms;
    struct term **attitude_terms; /* as attitude_term() has made them; a body-n has none */
    bool inputs_first; /* an input hides a column of its name, as in a formula of the inputs */
    struct glossary *glossary; /* what else the study defines; NULL for tumble's own formulas */
};

struct formula formula_parse(struct reader *r, const struct node *node, const struct scope *scope);
/* Its term alone, which may be a number that is not finite. */
struct term *term_parse(struct reader *r, const struct node *node, const struct scope *scope);

/* Ends with NULL. */
enum { ATTITUDE_NAMES = 12 };
extern const char *const attitude_names[ATTITUDE_NAMES + 1];
/* The angle or the entry of the rotation matrix with one of those names, or NULL. */
struct term *attitude_term(const struct scope *scope, const char *name);

static inline bool is_constant(const struct formula *formula) {
    return !formula->term || formula->term->operation == LEAF_NUMBER;
}

static inline bool is_zero(const struct formula *formula) {
    return is_constant(formula) && formula->value == 0;
}

static inline struct formula constant_formula(struct graph *graph, double value) {
    return (struct formula){number_term(graph, value), value};
}

bool all_constant(const struct formula *formulas, int count);
/* Of formulas of the inputs, given a row of the inputs table. */
double formula_value(const struct formula *formula, const double *inputs);
/* Returns whether all the values are finite. */
bool formula_values(const struct formula *formulas, int count, const double *inputs,
                    double *values);

/* The bytes of the name that `text` starts with: letters, Greek ones too, digits and underscores.
 */
size_t name_length(const char *text);

#endif
