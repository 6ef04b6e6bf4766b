/* A running error analysis: each number on the stack has an estimate of its rounding error. */
#include <float.h>
#include <math.h>

#include "study/formula.h"

struct rounded {
    double value, error;
};

/* The smaller change of the result when its operands move one way or the other, so that a value at
 * the edge of a jump, as in floor(3), counts as exact. */
static double response(const struct operation *op, double a, double b, double da, double db) {
    const double value = operation_result(op, a, b);
    return fmin(fabs(operation_result(op, a + da, b + db) - value),
                fabs(operation_result(op, a - da, b - db) - value));
}

static struct rounded apply(const struct operation *op, struct rounded a, struct rounded b) {
    const double value = operation_result(op, a.value, b.value);
    if (op->code >= OP_LESS) { /* true or false */
        return (struct rounded){value, 0};
    }
    return (struct rounded){value, response(op, a.value, b.value, a.error, 0) +
                                       response(op, a.value, b.value, 0, b.error) +
                                       DBL_EPSILON * fabs(value)};
}

double formula_error(const struct formula *formula, const double *inputs, const double *row,
                     const double *row_errors) {
    struct rounded stack[FORMULA_STACK + 1] = {{0}};
    struct rounded *top = stack;
    for (int i = 0; i < formula->count; i++) {
        const struct operation *op = &formula->operations[i];
        if (op->code == OP_COLUMN) {
            *++top = (struct rounded){row[op->index], row_errors[op->index]};
        } else if (op->code < OP_COLUMN) {
            *++top = (struct rounded){op->code == OP_NUMBER ? op->number : inputs[op->index], 0};
        } else if (op->code <= OP_UNARY) {
            *top = apply(op, *top, (struct rounded){0});
        } else if (op->code == OP_CHOOSE) {
            top -= 2;
            *top = top[top->value != 0 ? 1 : 2];
        } else {
            top--;
            *top = apply(op, top[0], top[1]);
        }
    }
    return top->error;
}
