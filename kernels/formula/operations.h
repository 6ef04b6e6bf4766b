/* A function for each row of table.h, and the interpreter of programs, which calls the same. */
#ifndef TUMBLE_KERNELS_FORMULA_OPERATIONS_H
#define TUMBLE_KERNELS_FORMULA_OPERATIONS_H

#include "formula/curve.h"
#include "formula/program.h"
#include "math/angles.h"
#include "math/exponential.h"

/* NVRTC would make a choice between two numbers their minimum, which orders -0 below +0. */
INLINE real picked(mask where, real a, real otherwise) {
    return choose(afresh(where), a, otherwise);
}

INLINE real truth_of(mask holds) { return choose(holds, K(1), K(0)); }
INLINE mask is_false(real a) { return equals(a, K(0)); }

INLINE real modulo_of(real a, real b) {
    const real rest = remainder_of(a, b);
    return picked(less(rest * with_sign(K(1), b), K(0)), rest + b, rest);
}

/* Three forms: one that is always inlined, one that is left to the compiler, and one that is always
 * called. src/compile/formulas.c chooses, by what the program would cost to compile. */
#define OPERATION_FUNCTION(name, operands, traits, result, ...)                      \
    INLINE real inline_##name(real a, real b, real c) {                              \
        (void)b, (void)c;                                                            \
        return result;                                                               \
    }                                                                                \
    SHARED real op_##name(real a, real b, real c) { return inline_##name(a, b, c); } \
    APART real called_##name(real a, real b, real c) { return inline_##name(a, b, c); }
OPERATION_TABLE(OPERATION_FUNCTION)

/* What the leaves of a program read. */
struct leaves {
    const scalar *numbers, *curves;
    const scalar *own; /* `stride` apart */
    int stride;
    const real *columns;
};

#ifndef KERNEL_PLAN

#define OPERATION_CASE(name, ...) \
    case OP_##name:               \
        return op_##name(a, b, c);

OUTLINE real operation_result(int operation, real a, real b, real c) {
    switch (operation) {
        OPERATION_TABLE(OPERATION_CASE)
    default:
        return undefined();
    }
}

/* A program reads only what its caller has and what it has worked out, which the analyser cannot
 * see. */
// NOLINTBEGIN(clang-analyzer-core.*)
INLINE real leaf_value(const struct instruction *leaf, struct leaves from) {
    const int index = leaf->operands[0];
    return leaf->operation == LEAF_NUMBER   ? splat(from.numbers[index])
           : leaf->operation == LEAF_OWN    ? load(from.own + (long long)index * from.stride)
           : leaf->operation == LEAF_COLUMN ? from.columns[index]
                                            : NOTHING;
}

OUTLINE void interpret(const struct program *program, struct leaves from, real *results) {
    real values[program->length + 1];
    for (int i = 0; i < program->length; i++) {
        const struct instruction *next = &program->code[i];
        const int *of = next->operands;
        if (next->operation < OPERATIONS) {
            values[i] =
                operation_result(next->operation, values[of[0]], values[of[1]], values[of[2]]);
        } else if (next->operation < LEAF_NOTHING) {
            values[i] = look_at_curve(from.curves, of[1], next->operation, values[of[0]]);
        } else {
            values[i] = leaf_value(next, from);
        }
    }
    for (int i = 0; i < program->result_count; i++) {
        results[i] = values[program->results[i]];
    }
}
// NOLINTEND(clang-analyzer-core.*)

#endif

#endif
