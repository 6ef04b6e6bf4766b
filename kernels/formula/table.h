/* The operations of formulas. A row gives the name, the operands, the traits, the result as C in
 * the operands a, b and c, and a line for `tumble list`. Those with such a line are the functions
 * that a formula may call by name. Shared with the host. */
#ifndef TUMBLE_KERNELS_FORMULA_TABLE_H
#define TUMBLE_KERNELS_FORMULA_TABLE_H

enum operation_trait {
    FOLDS = 1, /* takes two or more arguments, a pair at a time */
    JUMPS = 2, /* has poles or jumps, or is not finite for some ordinary operands */
    TESTS = 4  /* gives 1 for true and 0 for false */
};

// clang-format off
#define OPERATION_TABLE(ROW) \
    ROW(negate, 1, 0, -a, "") \
    ROW(square, 1, 0, a * a, "") \
    ROW(add, 2, 0, a + b, "") \
    ROW(subtract, 2, 0, a - b, "") \
    ROW(multiply, 2, 0, a * b, "") \
    ROW(divide, 2, JUMPS, a / b, "") \
    ROW(less, 2, JUMPS | TESTS, truth_of(less(a, b)), "") \
    ROW(at_most, 2, JUMPS | TESTS, truth_of(at_most(a, b)), "") \
    ROW(greater, 2, JUMPS | TESTS, truth_of(less(b, a)), "") \
    ROW(at_least, 2, JUMPS | TESTS, truth_of(at_most(b, a)), "") \
    ROW(equal, 2, JUMPS | TESTS, truth_of(equals(a, b)), "") \
    ROW(unequal, 2, JUMPS | TESTS, 1 - truth_of(equals(a, b)), "") \
    ROW(both, 2, JUMPS | TESTS, 1 - truth_of(either(is_false(a), is_false(b))), "") \
    ROW(either, 2, JUMPS | TESTS, 1 - truth_of(both(is_false(a), is_false(b))), "") \
    ROW(choose, 3, JUMPS, picked(is_false(a), c, b), "") \
    ROW(sin, 1, 0, sine_of(a), "sine, of radians") \
    ROW(cos, 1, 0, cosine_of(a), "cosine") \
    ROW(tan, 1, JUMPS, tangent_of(a), "tangent") \
    ROW(asin, 1, JUMPS, inverse_sine(a), "inverse sine") \
    ROW(acos, 1, JUMPS, inverse_cosine(a), "inverse cosine") \
    ROW(atan, 1, 0, angle_of(a, K(1)), "inverse tangent") \
    ROW(atan2, 2, JUMPS, angle_of(a, b), "atan2(y, x): the angle of a point, from -pi to pi") \
    ROW(sinh, 1, JUMPS, hyperbolic_sine(a), "hyperbolic sine") \
    ROW(cosh, 1, JUMPS, hyperbolic_cosine(a), "hyperbolic cosine") \
    ROW(tanh, 1, 0, hyperbolic_tangent(a), "hyperbolic tangent") \
    ROW(asinh, 1, 0, inverse_hyperbolic_sine(a), "inverse hyperbolic sine") \
    ROW(acosh, 1, JUMPS, inverse_hyperbolic_cosine(a), "inverse hyperbolic cosine") \
    ROW(atanh, 1, JUMPS, inverse_hyperbolic_tangent(a), "inverse hyperbolic tangent") \
    ROW(exp, 1, JUMPS, exponential(a), "exponential") \
    ROW(log, 1, JUMPS, logarithm(a), "natural logarithm") \
    ROW(ln, 1, JUMPS, logarithm(a), "natural logarithm") \
    ROW(log2, 1, JUMPS, binary_logarithm(a), "logarithm to base 2") \
    ROW(log10, 1, JUMPS, decimal_logarithm(a), "logarithm to base 10") \
    ROW(sqrt, 1, 0, root(a), "square root") \
    ROW(cbrt, 1, 0, cube_root(a), "cube root") \
    ROW(pow, 2, JUMPS, raised_to(a, b), "pow(x, y): x^y") \
    ROW(hypot, 2, FOLDS, hypotenuse_of(a, b), "length of a vector of two or more numbers") \
    ROW(abs, 1, 0, absolute(a), "absolute value") \
    ROW(sign, 1, JUMPS, picked(less(K(0), absolute(a)), with_sign(K(1), a), a), "-1, 0 or 1") \
    ROW(floor, 1, JUMPS, rounded_down(a), "rounds down") \
    ROW(ceil, 1, JUMPS, -rounded_down(-a), "rounds up") \
    ROW(round, 1, JUMPS, rounded_away(a), "rounds to the nearest whole number, halves away from zero") \
    ROW(rint, 1, JUMPS, rounded_to_even(a), "rounds to the nearest whole number, halves to even") \
    ROW(mod, 2, JUMPS, modulo_of(a, b), "mod(x, y): the remainder, with the sign of y") \
    ROW(min, 2, FOLDS, picked(but_not(is_defined(a), less(a, b)), b, a), "least of two or more numbers") \
    ROW(max, 2, FOLDS, picked(but_not(is_defined(a), less(b, a)), b, a), "greatest of two or more numbers") \
    ROW(radians, 1, 0, a * K(PI / 180), "degrees to radians") \
    ROW(degrees, 1, 0, a * K(180 / PI), "radians to degrees")
// clang-format on

#define OPERATION_ID(name, ...) OP_##name,
enum operation {
    OPERATION_TABLE(OPERATION_ID) OPERATIONS,
    /* The leaves of a formula, each with an index. */
    LEAF_NUMBER = OPERATIONS,
    LEAF_OWN,   /* a number of the member: an input or, in the step kernel, a parameter */
    LEAF_COLUMN /* of a row */
};

#endif
