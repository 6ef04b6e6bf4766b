/* The range of each row of table.h and of a curve, and the interpreter of PROGRAM_RANGES. */
#ifndef TUMBLE_KERNELS_FORMULA_RANGE_RULES_H
#define TUMBLE_KERNELS_FORMULA_RANGE_RULES_H

#include "formula/operations.h"
#include "formula/range.h"

/* ---- Where a smooth function may have a feature that is narrow beside its argument's range ----
 */

INLINE mask is_wide(range a) { return less(K(2), width_of(a)); }
INLINE mask spans_its_bend(range a) { return less(1 + nearest_of(a), width_of(a)); }
INLINE mask nears_zero(range a) { return less(K(8) * nearest_of(a), farthest_of(a)); }
INLINE mask nears_one(range a) { return nears_zero(range_sum(folded(a), point(K(-1)))); }

/* ---- The part of a range on which a function is defined, or a point at which it is not ---- */

INLINE range at_least(range a, int low) {
    return make_range(most_of(a.low, least_of(K(low), a.high)), a.high, a.rough);
}

INLINE range within_one(range a) { return negated(at_least(negated(at_least(a, -1)), -1)); }

/* ---- Tests ---- */

INLINE range range_of_test(mask must_hold, mask may_hold) {
    return with_rough(make_range(truth_of(must_hold), truth_of(may_hold), K(0)), K(1));
}

INLINE range range_less(range a, range b) {
    return range_of_test(less(a.high, b.low), less(a.low, b.high));
}

INLINE range range_at_most(range a, range b) {
    return range_of_test(at_most(a.high, b.low), at_most(a.low, b.high));
}

INLINE range range_equal(range a, range b) {
    return range_of_test(both(at_most(a.high, b.low), at_most(b.high, a.low)),
                         both(at_most(a.low, b.high), at_most(b.low, a.high)));
}

INLINE range range_not(range a) { return range_of_test(is_zero_alone(a), holds_zero(a)); }

INLINE range range_both(range a, range b) {
    return range_not(range_of_test(either(is_zero_alone(a), is_zero_alone(b)),
                                   either(holds_zero(a), holds_zero(b))));
}

INLINE range range_choice(range a, range b, range c) {
    const range either_one = with_rough(hull_of(b, c), VAST);
    return choose_range(is_zero_alone(a), c, choose_range(holds_zero(a), either_one, b));
}

/* ---- Kinks ---- */

INLINE range range_size(range a) {
    const real fold = choose(straddles_zero(a), K(2) * least_of(-a.low, a.high), K(0));
    return with_rough(folded(a), a.rough + fold);
}

INLINE range range_least(range a, range b) {
    const range y = make_range(least_of(a.low, b.low), least_of(a.high, b.high), K(0));
    const range mixed = with_rough(y, least_of(a.high - b.low, b.high - a.low) + a.rough + b.rough);
    return choose_range(
        at_most(a.high, b.low), a,
        choose_range(less(a.low, b.high), mixed, choose_range(is_defined(a.low), b, a)));
}

INLINE range range_length(range a, range b) {
    const range y = spanning(op_hypot(nearest_of(a), nearest_of(b), K(0)),
                             op_hypot(farthest_of(a), farthest_of(b), K(0)));
    return with_rough(y, choose(less(K(3) * y.low, y.high), width_of(y), a.rough + b.rough));
}

/* ---- Functions ---- */

#define AT_ENDS(name, a) \
    spanning(called_##name((a).low, K(0), K(0)), called_##name((a).high, K(0), K(0)))

#define MONOTONE(name, a, is_rough) roughened(AT_ENDS(name, a), is_rough, rough_share(a))

/* Whether it holds an angle of so many turns, give or take whole ones. */
INLINE mask holds_phase(range a, double turns) {
    return at_most(madd(a.low, K(0.5 / PI), K(-turns)),
                   rounded_down(madd(a.high, K(0.5 / PI), K(-turns))));
}

INLINE range range_wave(range a, range ends, double crest) {
    const range y = make_range(choose(holds_phase(a, crest + 0.5), K(-1), ends.low),
                               choose(holds_phase(a, crest), K(1), ends.high), K(0));
    return with_rough(y, choose(is_wide(a), K(2), a.rough));
}

#define WAVE(name, a, crest) range_wave(a, AT_ENDS(name, a), crest)

INLINE range range_tangent(range a) {
    const range y = AT_ENDS(tan, a);
    return choose_range(either(holds_phase(a, 0.25), holds_phase(a, 0.75)), whole_line(),
                        roughened(y, spans_its_bend(y), rough_share(a)));
}

/* Unless the box of (x, y) lies across the wrap, the extremes are at two of its corners. */
INLINE range range_angle(range y, range x) {
    y = range_sum(y, point(K(0))); /* which leaves no -0 */
    const mask above = at_most(K(0), y.low);
    const mask below = less(y.high, K(0));
    const real first_x = choose(above, x.high, x.low);
    const real last_x = choose(below, x.high, x.low);
    const range angle =
        spanning(called_atan2(choose(at_most(K(0), first_x), y.low, y.high), first_x, K(0)),
                 called_atan2(choose(at_most(K(0), last_x), y.high, y.low), last_x, K(0)));
    const real nearest = most_of(nearest_of(x), nearest_of(y));
    const real rough = choose(less(K(0), x.rough + y.rough), (x.rough + y.rough) / nearest, K(0));
    return choose_range(but_not(both(less(x.low, K(0)), is_defined(y.low)), either(above, below)),
                        make_range(K(-PI), K(PI), K(2 * PI)),
                        with_rough(angle, choose(less(K(1), width_of(angle)), VAST, rough)));
}

/* Only a whole exponent takes a negative base, and a small one then gives a polynomial. */
INLINE range range_power(range a, range b) {
    const mask whole = both(equals(b.low, b.high), equals(b.low, rounded_down(b.low)));
    const range base = choose_range(whole, a, at_least(a, 0));
    range y =
        hull_of(spanning(called_pow(base.low, b.low, K(0)), called_pow(base.high, b.high, K(0))),
                spanning(called_pow(base.low, b.high, K(0)), called_pow(base.high, b.low, K(0))));
    const range at_zero = choose_range(less(b.low, K(0)), whole_line(), point(K(0)));
    y = choose_range(holds_zero(base), hull_of(y, at_zero), y);
    const mask plain = both(whole, both(at_most(K(0), b.low), at_most(b.low, K(8))));
    return roughened(y, but_not(either(nears_zero(y), nears_zero(base)), plain),
                     rough_share(a) + rough_share(b));
}

INLINE range range_modulo(range a, range b) {
    const range ratio = range_quotient(a, b);
    const real whole = rounded_down(ratio.low);
    return choose_range(less(whole, rounded_down(ratio.high)),
                        with_rough(hull_of(b, point(K(0))), VAST),
                        range_sum(a, range_product(b, point(-whole))));
}

#define RANGE_FUNCTION(name, operands, traits, result, its_range, ...) \
    SHARED range ranged_##name(range a, range b, range c) {            \
        (void)b, (void)c;                                              \
        return its_range;                                              \
    }
OPERATION_TABLE(RANGE_FUNCTION)

/* Of a curve or its slope. What is rough is how far it strays from its chord, on either side of
 * each point. */
APART range ranged_curve(const scalar *curves, int curve, int wanted, range x) {
    enum { FROM, TO, FIRST, CLIMB, LOW, HIGH, STRAY, ROWS };
    const scalar *xs = curves + (int)curves[curve] + 1;
    const int count = (int)xs[-1];
    const scalar *ys = xs + count;
    const scalar *slopes = ys + count;
    const real first = look_at_curve(curves, curve, wanted, x.low);
    const real last = look_at_curve(curves, curve, wanted, x.high);
    scalar of[ROWS][LANES];
    store(of[FROM], x.low);
    store(of[TO], x.high);
    store(of[FIRST], first);
    store(of[CLIMB], (last - first) / width_of(x));
    store(of[LOW], least_of(first, last));
    store(of[HIGH], most_of(first, last));
    store(of[STRAY], K(0));
    NO_UNROLL for (int lane = 0; lane < LANES; lane++) {
        int i = last_point_up_to(xs, count, of[FROM][lane]) + 1;
        NO_UNROLL for (; i < count && xs[i] <= of[TO][lane]; i++) {
            const scalar chord = of[FIRST][lane] + of[CLIMB][lane] * (xs[i] - of[FROM][lane]);
            const scalar before = i > 0 ? ys[i - 1] + slopes[i - 1] * (xs[i] - xs[i - 1]) : ys[0];
            const scalar slope = i + 1 < count ? slopes[i] : 0;
            NO_UNROLL for (int side = 0; side < 2; side++) {
                const scalar y = wanted == CURVE_SLOPE ? slope : side ? ys[i] : before;
                const scalar stray = y < chord ? chord - y : y - chord;
                of[LOW][lane] = y < of[LOW][lane] ? y : of[LOW][lane];
                of[HIGH][lane] = y > of[HIGH][lane] ? y : of[HIGH][lane];
                of[STRAY][lane] = stray > of[STRAY][lane] ? stray : of[STRAY][lane];
            }
        }
    }
    const range y = make_range(load(of[LOW]), load(of[HIGH]), K(0));
    return with_rough(y, madd(rough_share(x), width_of(y), K(2) * load(of[STRAY])));
}

#ifndef KERNEL_PLAN

#define RANGE_CASE(name, ...) \
    case OP_##name:           \
        return ranged_##name(a, b, c);

OUTLINE range operation_range(int operation, range a, range b, range c) {
    switch (operation) {
        OPERATION_TABLE(RANGE_CASE)
    default:
        return whole_line();
    }
}

// NOLINTBEGIN(clang-analyzer-core.*): as in interpret()
OUTLINE void interpret_ranges(const struct program *program, struct leaves from,
                              const range *tracks, range *results) {
    range values[program->length + 1];
    for (int i = 0; i < program->length; i++) {
        const struct instruction *next = &program->code[i];
        const int *of = next->operands;
        if (next->operation < OPERATIONS) {
            values[i] =
                operation_range(next->operation, values[of[0]], values[of[1]], values[of[2]]);
        } else if (next->operation < LEAF_NOTHING) {
            values[i] = ranged_curve(from.curves, of[1], next->operation, values[of[0]]);
        } else if (next->operation == NARROWED_TO_TRACK) {
            values[i] = narrowed(values[of[0]], tracks[of[1]]);
        } else {
            values[i] =
                next->operation == LEAF_TRACK ? tracks[of[0]] : point(leaf_value(next, from));
        }
    }
    for (int i = 0; i < program->result_count; i++) {
        results[i] = values[program->results[i]];
    }
}
// NOLINTEND(clang-analyzer-core.*)

#endif

#endif
