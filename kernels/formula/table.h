/* The operations of formulas. A row gives the name, the operands, the traits, the result as C in
 * the operands a, b and c, its range as C in their ranges (range_rules.h), its slopes in a and in b
 * as formulas of those and the result y, and a line for `tumble list`. Those with such a line are
 * the functions that a formula may call by name. An empty slope is zero, or src/study/gradient.c
 * has a cheaper way. Shared with the host. */
#ifndef TUMBLE_KERNELS_FORMULA_TABLE_H
#define TUMBLE_KERNELS_FORMULA_TABLE_H

enum operation_trait {
    FOLDS = 1, /* takes two or more arguments, a pair at a time */
    JUMPS = 2, /* has poles or jumps, or is not finite for some ordinary operands */
    TESTS = 4, /* gives 1 for true and 0 for false */
    LONG = 8   /* takes dozens of instructions */
};

// clang-format off
#define OPERATION_TABLE(ROW) \
    ROW(negate, 1, 0, -a, negated(a), "", "", "") \
    ROW(square, 1, 0, a * a, range_square(a), "", "", "") \
    ROW(add, 2, 0, a + b, range_sum(a, b), "", "", "") \
    ROW(subtract, 2, 0, a - b, range_sum(a, negated(b)), "", "", "") \
    ROW(multiply, 2, 0, a * b, range_product(a, b), "b", "a", "") \
    ROW(divide, 2, JUMPS, a / b, range_quotient(a, b), "reciprocal(b)", "-a*reciprocal(b)^2", "") \
    ROW(reciprocal, 1, JUMPS, 1 / a, range_quotient(point(K(1)), a), "-y^2", "", "") \
    ROW(fused, 3, 0, madd(a, b, c), range_sum(range_product(a, b), c), "", "", "") \
    ROW(weighted, 2, 0, picked(is_false(a), from_parts(a, chained(b, a)), a * b), range_product(a, b), "b", "a", "") \
    ROW(less, 2, JUMPS | TESTS, truth_of(less(a, b)), range_less(a, b), "", "", "") \
    ROW(at_most, 2, JUMPS | TESTS, truth_of(at_most(a, b)), range_at_most(a, b), "", "", "") \
    ROW(greater, 2, JUMPS | TESTS, truth_of(less(b, a)), range_less(b, a), "", "", "") \
    ROW(at_least, 2, JUMPS | TESTS, truth_of(at_most(b, a)), range_at_most(b, a), "", "", "") \
    ROW(equal, 2, JUMPS | TESTS, truth_of(equals(a, b)), range_equal(a, b), "", "", "") \
    ROW(unequal, 2, JUMPS | TESTS, 1 - truth_of(equals(a, b)), range_not(range_equal(a, b)), "", "", "") \
    ROW(both, 2, JUMPS | TESTS, 1 - truth_of(either(is_false(a), is_false(b))), range_both(a, b), "", "", "") \
    ROW(either, 2, JUMPS | TESTS, 1 - truth_of(both(is_false(a), is_false(b))), range_not(range_both(range_not(a), range_not(b))), "", "", "") \
    ROW(choose, 3, JUMPS, picked(is_false(a), c, b), range_choice(a, b, c), "", "", "") \
    ROW(sin, 1, LONG, sine_of(a), WAVE(sin, a, 0.25), "cos(a)", "", "sine, of radians") \
    ROW(cos, 1, LONG, cosine_of(a), WAVE(cos, a, 0), "-sin(a)", "", "cosine") \
    ROW(tan, 1, JUMPS | LONG, tangent_of(a), range_tangent(a), "1 + y^2", "", "tangent") \
    ROW(asin, 1, JUMPS | LONG, inverse_sine(a), MONOTONE(asin, within_one(a), nears_one(a)), "1/sqrt(1 - a^2)", "", "inverse sine") \
    ROW(acos, 1, JUMPS | LONG, inverse_cosine(a), MONOTONE(acos, within_one(a), nears_one(a)), "-1/sqrt(1 - a^2)", "", "inverse cosine") \
    ROW(atan, 1, LONG, angle_of(a, K(1)), MONOTONE(atan, a, spans_its_bend(a)), "1/(1 + a^2)", "", "inverse tangent") \
    ROW(atan2, 2, JUMPS | LONG, angle_of(a, b), range_angle(a, b), "b*reciprocal(a^2 + b^2)", "-a*reciprocal(a^2 + b^2)", "atan2(y, x): the angle of a point, from -pi to pi") \
    ROW(sinh, 1, JUMPS | LONG, hyperbolic_sine(a), MONOTONE(sinh, a, is_wide(a)), "cosh(a)", "", "hyperbolic sine") \
    ROW(cosh, 1, JUMPS | LONG, hyperbolic_cosine(a), MONOTONE(cosh, folded(a), is_wide(a)), "sinh(a)", "", "hyperbolic cosine") \
    ROW(tanh, 1, LONG, hyperbolic_tangent(a), MONOTONE(tanh, a, is_wide(a)), "1 - y^2", "", "hyperbolic tangent") \
    ROW(asinh, 1, LONG, inverse_hyperbolic_sine(a), MONOTONE(asinh, a, spans_its_bend(a)), "1/hypot(a, 1)", "", "inverse hyperbolic sine") \
    ROW(acosh, 1, JUMPS | LONG, inverse_hyperbolic_cosine(a), MONOTONE(acosh, at_least(a, 1), nears_one(a)), "1/sqrt(a^2 - 1)", "", "inverse hyperbolic cosine") \
    ROW(atanh, 1, JUMPS | LONG, inverse_hyperbolic_tangent(a), MONOTONE(atanh, within_one(a), nears_one(a)), "1/(1 - a^2)", "", "inverse hyperbolic tangent") \
    ROW(exp, 1, JUMPS | LONG, exponential(a), MONOTONE(exp, a, is_wide(a)), "y", "", "exponential") \
    ROW(log, 1, JUMPS | LONG, logarithm(a), MONOTONE(log, at_least(a, 0), nears_zero(a)), "reciprocal(a)", "", "natural logarithm") \
    ROW(ln, 1, JUMPS | LONG, logarithm(a), MONOTONE(ln, at_least(a, 0), nears_zero(a)), "reciprocal(a)", "", "natural logarithm") \
    ROW(log2, 1, JUMPS | LONG, binary_logarithm(a), MONOTONE(log2, at_least(a, 0), nears_zero(a)), "1/ln(2)/a", "", "logarithm to base 2") \
    ROW(log10, 1, JUMPS | LONG, decimal_logarithm(a), MONOTONE(log10, at_least(a, 0), nears_zero(a)), "1/ln(10)/a", "", "logarithm to base 10") \
    ROW(sqrt, 1, 0, root(a), MONOTONE(sqrt, at_least(a, 0), nears_zero(a)), "0.5*reciprocal(y)", "", "square root") \
    ROW(cbrt, 1, LONG, cube_root(a), MONOTONE(cbrt, a, nears_zero(a)), "1/(3*y^2)", "", "cube root") \
    ROW(pow, 2, JUMPS | LONG, raised_to(a, b), range_power(a, b), "b*a^(b - 1)", "y == 0 ? 0 : y*ln(a)", "pow(x, y): x^y") \
    ROW(hypot, 2, FOLDS, hypotenuse_of(a, b), range_length(a, b), "a*reciprocal(y)", "b*reciprocal(y)", "length of a vector of two or more numbers") \
    ROW(abs, 1, 0, absolute(a), range_size(a), "sign(a)", "", "absolute value") \
    ROW(sign, 1, JUMPS, picked(less(K(0), absolute(a)), with_sign(K(1), a), value_part(a)), MONOTONE(sign, a, every_lane()), "", "", "-1, 0 or 1") \
    ROW(floor, 1, JUMPS, rounded_down(a), MONOTONE(floor, a, every_lane()), "", "", "rounds down") \
    ROW(ceil, 1, JUMPS, -rounded_down(-a), MONOTONE(ceil, a, every_lane()), "", "", "rounds up") \
    ROW(round, 1, JUMPS, rounded_away(a), MONOTONE(round, a, every_lane()), "", "", "rounds to the nearest whole number, halves away from zero") \
    ROW(rint, 1, JUMPS, rounded_to_even(a), MONOTONE(rint, a, every_lane()), "", "", "rounds to the nearest whole number, halves to even") \
    ROW(mod, 2, JUMPS | LONG, modulo_of(a, b), range_modulo(a, b), "1", "-rint((a - y)/b)", "mod(x, y): the remainder, with the sign of y") \
    ROW(min, 2, FOLDS, picked(but_not(is_defined(a), less(a, b)), b, a), range_least(a, b), "", "", "least of two or more numbers") \
    ROW(max, 2, FOLDS, picked(but_not(is_defined(a), less(b, a)), b, a), negated(range_least(negated(a), negated(b))), "", "", "greatest of two or more numbers") \
    ROW(radians, 1, 0, a * K(PI / 180), range_product(a, point(K(PI / 180))), "pi/180", "", "degrees to radians") \
    ROW(degrees, 1, 0, a * K(180 / PI), range_product(a, point(K(180 / PI))), "180/pi", "", "radians to degrees")
// clang-format on

#define OPERATION_ID(name, ...) OP_##name,
enum operation {
    OPERATION_TABLE(OPERATION_ID) OPERATIONS,
    /* A look at a curve (curve.h), with one operand and the curve's number. */
    CURVE_VALUE = OPERATIONS,
    CURVE_SLOPE,
    CURVE_BEFORE, /* the x of the last point that is not beyond the operand, or a NaN */
    CURVE_AFTER,  /* and of the first that is */
    /* The leaves of a formula, each with an index. */
    LEAF_NOTHING, /* a zero that is no number of the study, and costs nothing in a sum */
    LEAF_NUMBER,
    LEAF_OWN,    /* a number of the member: an input or, in the step kernel, a parameter */
    LEAF_COLUMN, /* of a row */
    /* In PROGRAM_RANGES alone: the range of a track, and an operand's range narrowed to that. */
    LEAF_TRACK,
    NARROWED_TO_TRACK
};

#endif
