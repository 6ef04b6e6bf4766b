/* Folding values into accumulators. A call takes the packs from `first` on, `stride` members apart:
 * all of them on a processor, and one stripe on a device.
 *
 * bound() comes first, and finds the extremes. With the size that those give, reduce() splits each
 * value into parts whose plain floating-point sums have no rounding error (Demmel and Nguyen,
 * 2013), and adds only those sums to the digits. */
#ifndef TUMBLE_KERNELS_REDUCE_REDUCE_H
#define TUMBLE_KERNELS_REDUCE_REDUCE_H

#include "batch.h"
#include "math/exact.h"
#include "math/trig.h"
#include "reduce/bins.h"
#include "reduce/digits.h"

/* Two parts have 42 bits each, so a double holds the sum of this many exactly. A value has no lower
 * bits than those, nor has its square, unless it is below the largest by more than 2^-15. */
enum { EXACT_TERMS = 2048, PART_BITS = 42, SMALLEST_SPLIT = -15 };

INLINE const double *pack_address(const struct reduction *job, const double *values, int member) {
    return values + (unsigned)member / TILE * job->tile_step + (unsigned)member % TILE;
}

/* Never -0. */
INLINE real pack_at(const struct reduction *job, const double *values, int member) {
    return load(pack_address(job, values, member)) + K(0);
}

INLINE double lane_sum(real a) {
    double sum = 0;
    UNROLL for (int i = 0; i < LANES; i++) { sum += ((const double *)&a)[i]; }
    return sum;
}

INLINE double lane_least(real a) {
    double least = ((const double *)&a)[0];
    UNROLL for (int i = 1; i < LANES; i++) {
        least = ((const double *)&a)[i] < least ? ((const double *)&a)[i] : least;
    }
    return least;
}

INLINE void bound(const struct reduction *job, int variable, int first, int stride) {
    const double *values = job->values + variable * job->variable_step;
    struct accumulator *to = &job->accumulators[variable];
    /* Those so far are seldom passed. On a device they may be stale. */
    real least = to->extreme[LEAST] ? K(value_of_key(~to->extreme[LEAST])) : infinite();
    real most = to->extreme[MOST] ? K(value_of_key(to->extreme[MOST])) : -infinite();
    NO_UNROLL for (int member = first; member < job->count; member += stride) {
        const real x = pack_at(job, values, member);
        if (lanes_below(x, least) | lanes_below(most, x)) {
            least = choose(both(less(x, least), is_bounded(x)), x, least);
            most = choose(both(less(most, x), is_bounded(x)), x, most);
        }
    }
    UNROLL for (int side = 0; side < EXTREMES; side++) {
        const unsigned long long key =
            side == LEAST ? ~key_of(lane_least(least)) : key_of(-lane_least(-most));
        if (any(is_bounded(side == LEAST ? least : most)) && raise_to(&to->extreme[side], key)) {
            to->member[side] = 0;
        }
    }
}

/* A sum of numbers below 2^top, in two parts. Adding `shift` rounds a number to the first. */
struct split_sum {
    real shift, high, low;
};

INLINE struct split_sum start_sum(real top) {
    const struct split_sum sum = {K(1.5) * two_to_the(top + K(FRACTION_BITS - PART_BITS)), K(0),
                                  K(0)};
    return sum;
}

INLINE void add_split(struct split_sum *sum, real a) {
    const real high = (a + sum->shift) - sum->shift;
    sum->high += high;
    sum->low += a - high;
}

INLINE void finish_sum(struct split_sum sum, long long *digits, int doublings) {
    add_number(digits, lane_sum(sum.high), doublings);
    add_number(digits, lane_sum(sum.low), doublings);
}

/* Adds the small lanes, which cannot be split. Returns how many lanes are not finite. */
INLINE int add_one_by_one(struct accumulator *to, real x, unsigned finite, unsigned small) {
    int others = 0;
    NO_UNROLL for (unsigned rest = small | (finite ^ ((1U << LANES) - 1)); rest; rest &= rest - 1) {
        if (small >> lowest_lane(rest) & 1) {
            add_value(to, ((const double *)&x)[lowest_lane(rest)], 0);
        } else {
            others++;
        }
    }
    return others;
}

/* Of at most EXACT_TERMS members. */
INLINE void reduce_some(const struct reduction *job, int variable, int first, int stride, int end) {
    const double *values = job->values + variable * job->variable_step;
    struct accumulator *to = &job->accumulators[variable];
    const real extremes[EXTREMES] = {K(value_of_key(~to->extreme[LEAST])),
                                     K(value_of_key(to->extreme[MOST]))};
    const real size = exponent_of(most_of(absolute(extremes[LEAST]), absolute(extremes[MOST]))) + 1;
    const mask in_range = less(absolute(size), K(400)); /* with their squares */
    const real top = choose(in_range, size, K(0));
    const real smallest = choose(in_range, two_to_the(top + K(SMALLEST_SPLIT)), infinite());
    struct split_sum sum = start_sum(top);
    struct split_sum squares = start_sum(top + top);
    struct split_sum roundings = start_sum(top + top - K(FRACTION_BITS + 1));
    real lowest[EXTREMES] = {infinite(), infinite()};
    long long count = 0;
    NO_UNROLL for (int member = first; member < end; member += stride) {
        const real x = pack_at(job, values, member);
        const unsigned finite = lanes_below(absolute(x), infinite());
        real split = x;
        count += LANES;
        if ((finite & lanes_below(smallest, absolute(x))) != (1U << LANES) - 1) {
            const unsigned small =
                lanes_below(K(0), absolute(x)) & ~lanes_below(smallest, absolute(x)) & finite;
            split = choose(both(is_bounded(x), less(smallest, absolute(x))), x, K(0));
            count -= add_one_by_one(to, x, finite, small);
        }
        add_split(&sum, split);
        add_split(&squares, split * split);
        add_split(&roundings, madd(split, split, -(split * split)));
        if (finite & ~(lanes_below(extremes[LEAST], x) & lanes_below(x, extremes[MOST]))) {
            UNROLL for (int side = 0; side < EXTREMES; side++) {
                const real lower = least_of(lowest[side], pack_at(job, job->members, member));
                lowest[side] = choose(equals(x, extremes[side]), lower, lowest[side]);
            }
        }
    }
    finish_sum(sum, to->sum, 0);
    finish_sum(squares, to->squares, -UNIT_EXPONENT);
    finish_sum(roundings, to->squares, -UNIT_EXPONENT);
    add_to(&to->count, count);
    UNROLL for (int side = 0; side < EXTREMES; side++) {
        if (any(is_bounded(lowest[side]))) {
            raise_to(&to->member[side], ~(unsigned long long)(long long)lane_least(lowest[side]));
        }
    }
}

/* Likewise. Each product is rounded to the attitude's unit, in two parts of 31 bits. */
INLINE void reduce_attitudes(const struct reduction *job, int first, int stride, int end) {
    enum { HALF = ATTITUDE_BITS / 2 };
    real parts[ATTITUDE_PRODUCTS][2];
    UNROLL for (int k = 0; k < ATTITUDE_PRODUCTS; k++) { parts[k][0] = parts[k][1] = K(0); }
    NO_UNROLL for (int member = first; member < end; member += stride) {
        real q[4];
        UNROLL for (int a = 0; a < 4; a++) {
            q[a] = pack_at(job, job->values + (job->attitude_at + a) * job->variable_step, member);
        }
        const real norm = q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3];
        const mask usable = both(less(K(1e-100), norm), less(norm, K(1e100)));
        const real gain = K(1LL << HALF) / norm;
        UNROLL for (int a = 0; a < 4; a++) {
            UNROLL for (int b = 0; b <= a; b++) {
                const real product = choose(usable, gain * q[a] * q[b], K(0));
                const real high = nearest_whole(product);
                parts[a * (a + 1) / 2 + b][0] += nearest_whole((product - high) * K(1LL << HALF));
                parts[a * (a + 1) / 2 + b][1] += high;
            }
        }
    }
    UNROLL for (int k = 0; k < 2 * ATTITUDE_PRODUCTS; k++) {
        const long long sum = (long long)lane_sum(parts[k / 2][k % 2]);
        add_digits(ATTITUDE_SUM(&job->accumulators[job->variables], k / 2),
                   (unsigned long long)(sum < 0 ? -sum : sum), sum < 0, k % 2 * HALF);
    }
}

/* A tile's packs search together, to hide each other's latency. */
INLINE void count_into_bins(const struct reduction *job, int variable, int first, int stride) {
    enum { PACKS = LANES > 1 ? TILE / LANES : 1 };
    const double *values = job->values + variable * job->variable_step;
    const double *edges = job->edges + variable * BINS;
    long long *bins = job->accumulators[variable].bins;
    struct bin_search search;
    start_bin_search(&search, edges);
    NO_UNROLL for (int member = first; member < job->count; member += PACKS * stride) {
        const double *tile = pack_address(job, values, member);
        word groups[PACKS];
        unsigned long long found[PACKS * LANES];
        unsigned finite = 0;
        UNROLL for (int k = 0; k < PACKS; k++) {
            const real x = load(tile + k * LANES);
            groups[k] = first_bins_of_groups(&search, x);
            finite |= lanes_below(absolute(x), infinite()) << k * LANES;
        }
        UNROLL for (int i = 0; i < PACKS * LANES; i++) {
            const scalar_bits group = ((const scalar_bits *)groups)[i];
            found[i] = group + edges_below(edges + group, tile[i]);
        }
        if (LANES > 1 && finite == ~0U) {
            UNROLL for (int i = 0; i < PACKS * LANES; i++) { add_to(&bins[found[i]], 1); }
        } else {
            NO_UNROLL for (; finite; finite &= finite - 1) {
                add_to(&bins[found[lowest_lane(finite)]], 1);
            }
        }
    }
}

/* The variable after the last stands for the attitude. */
INLINE void reduce(const struct reduction *job, int variable, int first, int stride) {
    const long long reach = (long long)stride * (EXACT_TERMS / LANES);
    NO_UNROLL for (long long from = first; from < job->count; from += reach) {
        const int end = (int)(from + reach < job->count ? from + reach : job->count);
        if (variable < job->variables) {
            reduce_some(job, variable, (int)from, stride, end);
        } else if (job->attitude_at >= 0) {
            reduce_attitudes(job, (int)from, stride, end);
        }
    }
    if (job->edges && variable < job->variables) {
        count_into_bins(job, variable, first, stride);
    }
}

#endif
