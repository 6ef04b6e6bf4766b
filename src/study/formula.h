/* Formulas, compiled for a small stack machine that does each operation as written, in order. */
#ifndef TUMBLE_STUDY_FORMULA_H
#define TUMBLE_STUDY_FORMULA_H

#include "study/reader.h"

struct function {
    const char *name, *summary;
    double (*unary)(double);
    double (*binary)(double, double);
    bool folds; /* takes two or more arguments, a pair at a time */
};

/* Ends with a NULL name. */
extern const struct function formula_functions[];

enum opcode {
    OP_NUMBER,
    OP_INPUT,
    OP_COLUMN, /* push */
    OP_NEGATE,
    OP_UNARY,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_BINARY,
    OP_LESS,
    OP_AT_MOST,
    OP_GREATER,
    OP_AT_LEAST,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_AND,
    OP_OR,
    OP_CHOOSE
};

struct operation {
    enum opcode code;
    int index; /* of an input, a column or a function */
    double number;
};

/* {0} is the constant zero. */
struct formula {
    const struct operation *operations; /* NULL for a constant */
    int count;
    double value; /* of a constant */
};

enum { FORMULA_STACK = 256 };

/* The names that a formula may use. Both lists end with NULL. */
struct scope {
    const char *const *inputs;
    const struct formula *const *constants; /* for each input: its formula if that is constant */
    bool *used;                             /* for each input: set when a formula names it */
    const char *const *columns;             /* or NULL */
};

struct formula formula_parse(struct reader *r, const struct node *node, const struct scope *scope);

/* `inputs` is a row of the inputs table, and `row` one of a table of states. */
double formula_run(const struct formula *formula, const double *inputs, const double *row);

/* The result of an operation on one or two numbers. */
double operation_result(const struct operation *op, double a, double b);

/* About how far rounding moves the formula's value, given those errors of the row. */
double formula_error(const struct formula *formula, const double *inputs, const double *row,
                     const double *row_errors);

static inline bool is_constant(const struct formula *formula) { return !formula->operations; }
static inline bool is_zero(const struct formula *formula) {
    return is_constant(formula) && formula->value == 0;
}

static inline double formula_value(const struct formula *formula, const double *inputs) {
    return is_constant(formula) ? formula->value : formula_run(formula, inputs, NULL);
}

bool all_constant(const struct formula *formulas, int count);
/* Returns whether all the values are finite. */
bool formula_values(const struct formula *formulas, int count, const double *inputs,
                    double *values);

/* The bytes of the name that `text` starts with: letters, Greek ones too, digits and underscores.
 */
size_t name_length(const char *text);

#endif
