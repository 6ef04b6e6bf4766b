/* A running error analysis: each value of a program has an estimate of its rounding error. */
#include "target/scalar.h"

#include "formula/operations.h"
#include "study/graph.h"

struct rounded {
    double value, error;
};

/* The smaller change of the result when its operands move one way or the other, so that a value at
 * the edge of a jump, as in floor(3), counts as exact. */
static double response(int operation, double a, double b, double da, double db) {
    const double value = operation_result(operation, a, b, 0);
    return fmin(fabs(operation_result(operation, a + da, b + db, 0) - value),
                fabs(operation_result(operation, a - da, b - db, 0) - value));
}

static struct rounded apply(int operation, struct rounded a, struct rounded b, struct rounded c) {
    if (operation == OP_choose) {
        return a.value != 0 ? b : c;
    }
    const double value = operation_result(operation, a.value, b.value, 0);
    if (operation_kinds[operation].traits & TESTS) {
        return (struct rounded){value, 0};
    }
    return (struct rounded){value, response(operation, a.value, b.value, a.error, 0) +
                                       response(operation, a.value, b.value, 0, b.error) +
                                       EPSILON * fabs(value)};
}

static struct rounded on_curve(const double *curves, int curve, struct rounded x) {
    const double value = look_at_curve(curves, curve, CURVE_VALUE, x.value);
    const double slope = look_at_curve(curves, curve, CURVE_SLOPE, x.value);
    return (struct rounded){value, fabs(slope) * x.error + EPSILON * fabs(value)};
}

// NOLINTBEGIN(clang-analyzer-core.*): as in interpret()
void program_errors(const struct program *program, const double *inputs, const double *row,
                    const double *row_errors, double *errors) {
    const struct leaves from = {program->numbers, program->curves, inputs, 1, row};
    struct rounded values[program->length + 1];
    for (int i = 0; i < program->length; i++) {
        const struct instruction *next = &program->code[i];
        const int *of = next->operands;
        if (next->operation < OPERATIONS) {
            values[i] = apply(next->operation, values[of[0]], values[of[1]], values[of[2]]);
        } else if (next->operation < LEAF_NOTHING) {
            values[i] = on_curve(program->curves, of[1], values[of[0]]);
        } else {
            values[i] = (struct rounded){leaf_value(next, from),
                                         next->operation == LEAF_COLUMN ? row_errors[of[0]] : 0};
        }
    }
    for (int i = 0; i < program->result_count; i++) {
        errors[i] = values[program->results[i]].error;
    }
}
// NOLINTEND(clang-analyzer-core.*)
