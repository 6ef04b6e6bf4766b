/* The range of each operation, against its values at many points of its operands' ranges. */
#include "support/support.h"

#include "target/scalar.h"

#include "formula/range_rules.h"
#include "study/graph.h"

SUITE(ranges);

static double drawn(uint64_t *seed) {
    *seed = *seed * 6364136223846793005 + 1442695040888963407;
    return (double)(*seed >> 11) * 0x1p-53;
}

/* Some are points, and some have whole numbers as their ends. */
static range drawn_range(uint64_t *seed) {
    const double size = pow(10, 3 * drawn(seed) - 1.5);
    const double kind = drawn(seed);
    const double low = size * (2 * drawn(seed) - 1);
    const double high = kind < 0.3 ? low : low + size * pow(10, 1 - 3 * drawn(seed));
    return kind < 0.15 || kind > 0.9 ? spanning(round(low) + 0.0, round(high) + 0.0)
                                     : spanning(low, high);
}

static double within(range a, int point, uint64_t *seed) {
    return point == 0   ? a.low
           : point == 1 ? a.high
                        : fmin(a.low + drawn(seed) * width_of(a), a.high);
}

Test(ranges, each_holds_every_value_of_its_operation) {
    uint64_t seed = 1;
    for (int operation = 0; operation < OPERATIONS; operation++) {
        for (int trial = 0; trial < 3000; trial++) {
            const range of[] = {drawn_range(&seed), drawn_range(&seed), drawn_range(&seed)};
            const range y = operation_range(operation, of[0], of[1], of[2]);
            for (int i = 0; i < 12; i++) {
                const double a = within(of[0], i % 4, &seed);
                const double b = within(of[1], i % 3, &seed);
                const double value = operation_result(operation, a, b, within(of[2], i % 5, &seed));
                const double slack = 1e-13 * (fabs(value) + fabs(a) + fabs(a * b));
                const bool is_isolated = operation == OP_pow && a <= 0 && width_of(of[1]) > 0;
                if (fabs(value) < 1e299 && !is_isolated &&
                    !(y.low <= value + slack && value - slack <= y.high)) {
                    cr_assert_fail("%s(%.17g, %.17g) is %.17g, outside %.17g to %.17g",
                                   operation_kinds[operation].name, a, b, value, y.low, y.high);
                }
            }
        }
    }
}

Test(ranges, of_a_brief_piece_are_narrow_and_smooth) {
    for (int operation = 0; operation < OPERATIONS; operation++) {
        const double a = operation == OP_acosh ? 1.3 : 0.3;
        const range y =
            operation_range(operation, spanning(a, a + 1e-6), spanning(0.7, 0.7 + 1e-6), point(2));
        cr_expect(width_of(y) < 1e-4 && y.rough == 0, "%s", operation_kinds[operation].name);
    }
}

Test(ranges, a_jump_a_pole_or_a_narrow_peak_is_rough_and_a_far_tail_is_not) {
    const range none = point(0);
    cr_expect_eq(ranged_floor(spanning(0.9, 1.1), none, none).rough, 1);
    cr_expect_geq(ranged_tan(spanning(1.5, 1.6), none, none).rough, 1e100);
    cr_expect_geq(ranged_atan2(spanning(-0.1, 0.1), point(-1), none).rough, 6);
    cr_expect_geq(ranged_exp(spanning(-100, 0), none, none).rough, 0.99);
    cr_expect_leq(ranged_exp(spanning(-1000, -100), none, none).rough, 1e-43);
}

Test(ranges, of_a_curve_come_from_its_points) {
    const double curves[] = {1, 4, 0, 1, 2, 3, 0, 5, -1, -1, 5, -6, 0, 0};
    const range whole = ranged_curve(curves, 0, CURVE_VALUE, spanning(0.5, 2.5));
    const range straight = ranged_curve(curves, 0, CURVE_VALUE, spanning(1.25, 1.5));
    cr_expect(whole.low == -1 && whole.high == 5 && whole.rough > 3);
    cr_expect(straight.low == 2 && straight.high == 3.5 && straight.rough == 0);
}
