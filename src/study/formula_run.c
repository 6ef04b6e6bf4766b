#include <math.h>

#include "math/elementary.h"
#include "study/formula.h"

static double sign_of(double x) { return x > 0 ? 1 : x < 0 ? -1 : x; }
static double lesser(double a, double b) { return a < b || isnan(a) ? a : b; }
static double greater(double a, double b) { return a > b || isnan(a) ? a : b; }
static double to_radians(double x) { return x * (PI / 180); }
static double to_degrees(double x) { return x * (180 / PI); }

static double modulo(double a, double b) {
    const double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

/* Those taken from libm are exact. */
const struct function formula_functions[] = {
    {"sin", "sine, of radians", .unary = own_sin},
    {"cos", "cosine", .unary = own_cos},
    {"tan", "tangent", .unary = own_tan},
    {"asin", "inverse sine", .unary = own_asin},
    {"acos", "inverse cosine", .unary = own_acos},
    {"atan", "inverse tangent", .unary = own_atan},
    {"atan2", "atan2(y, x): the angle of a point, from -pi to pi", .binary = own_atan2},
    {"sinh", "hyperbolic sine", .unary = own_sinh},
    {"cosh", "hyperbolic cosine", .unary = own_cosh},
    {"tanh", "hyperbolic tangent", .unary = own_tanh},
    {"asinh", "inverse hyperbolic sine", .unary = own_asinh},
    {"acosh", "inverse hyperbolic cosine", .unary = own_acosh},
    {"atanh", "inverse hyperbolic tangent", .unary = own_atanh},
    {"exp", "exponential", .unary = own_exp},
    {"log", "natural logarithm", .unary = own_log},
    {"ln", "natural logarithm", .unary = own_log},
    {"log2", "logarithm to base 2", .unary = own_log2},
    {"log10", "logarithm to base 10", .unary = own_log10},
    {"sqrt", "square root", .unary = sqrt},
    {"cbrt", "cube root", .unary = own_cbrt},
    {"pow", "pow(x, y): x^y", .binary = own_pow},
    {"hypot", "length of a vector of two or more numbers", .binary = own_hypot, .folds = true},
    {"abs", "absolute value", .unary = fabs},
    {"sign", "-1, 0 or 1", .unary = sign_of},
    {"floor", "rounds down", .unary = floor},
    {"ceil", "rounds up", .unary = ceil},
    {"round", "rounds to the nearest whole number, halves away from zero", .unary = round},
    {"rint", "rounds to the nearest whole number, halves to even", .unary = rint},
    {"mod", "mod(x, y): the remainder, with the sign of y", .binary = modulo},
    {"min", "least of two or more numbers", .binary = lesser, .folds = true},
    {"max", "greatest of two or more numbers", .binary = greater, .folds = true},
    {"radians", "degrees to radians", .unary = to_radians},
    {"degrees", "radians to degrees", .unary = to_degrees},
    {0}};

double operation_result(const struct operation *op, double a, double b) {
    switch (op->code) {
    case OP_NEGATE:
        return -a;
    case OP_UNARY:
        return formula_functions[op->index].unary(a);
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_POWER:
        return own_pow(a, b);
    case OP_LESS:
        return a < b;
    case OP_AT_MOST:
        return a <= b;
    case OP_GREATER:
        return a > b;
    case OP_AT_LEAST:
        return a >= b;
    case OP_EQUAL:
        return a == b;
    case OP_UNEQUAL:
        return a != b;
    case OP_AND:
        return a != 0 && b != 0;
    case OP_OR:
        return a != 0 || b != 0;
    default:
        return formula_functions[op->index].binary(a, b);
    }
}

/* The parser has balanced the stack and has let in only the names that the caller has values for,
 * which the analyser cannot see. */
// NOLINTBEGIN(clang-analyzer-core.*)
double formula_run(const struct formula *formula, const double *inputs, const double *row) {
    double below[FORMULA_STACK];
    int depth = 0;
    double top = formula->value;
    for (int i = 0; i < formula->count; i++) {
        const struct operation *op = &formula->operations[i];
        if (op->code <= OP_COLUMN) {
            below[depth++] = top;
            top = op->code == OP_NUMBER  ? op->number
                  : op->code == OP_INPUT ? inputs[op->index]
                                         : row[op->index];
        } else if (op->code <= OP_UNARY) {
            top = operation_result(op, top, 0);
        } else if (op->code == OP_CHOOSE) {
            depth -= 2;
            top = below[depth] != 0 ? below[depth + 1] : top;
        } else {
            top = operation_result(op, below[--depth], top);
        }
    }
    return top;
}
// NOLINTEND(clang-analyzer-core.*)

bool all_constant(const struct formula *formulas, int count) {
    for (int i = 0; i < count; i++) {
        if (!is_constant(&formulas[i])) {
            return false;
        }
    }
    return true;
}

bool formula_values(const struct formula *formulas, int count, const double *inputs,
                    double *values) {
    bool finite = true;
    for (int i = 0; i < count; i++) {
        values[i] = formula_value(&formulas[i], inputs);
        finite = finite && isfinite(values[i]);
    }
    return finite;
}
