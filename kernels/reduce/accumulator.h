/* What the values of one variable add up to. All of it is whole numbers, so it is the same in any
 * order. Shared with the host. */
#ifndef TUMBLE_KERNELS_REDUCE_ACCUMULATOR_H
#define TUMBLE_KERNELS_REDUCE_ACCUMULATOR_H

/* Sums are exact. Their digits are so short that no ensemble makes one overflow, and nothing need
 * be carried until the end. The unit of the sum is 2^-1074, and that of the squares its square. */
enum { DIGIT_BITS = 21, SUM_DIGITS = 110, SQUARE_DIGITS = 2 * SUM_DIGITS, UNIT_EXPONENT = -1074 };

/* Bin b has the values above edge b - 1, up to edge b. The last edge is infinite. */
enum { BINS = 512 };

/* Σ q qᵀ over unit quaternions: its lower triangle by rows, each rounded to the unit 2^-62. */
enum { ATTITUDE_PRODUCTS = 10, ATTITUDE_DIGITS = 8, ATTITUDE_BITS = 62 };

enum extreme { LEAST, MOST, EXTREMES };

/* Start from zeros. Only finite values count. */
struct accumulator {
    unsigned long long extreme[EXTREMES]; /* ~key of the least value, and key of the most */
    unsigned long long member[EXTREMES];  /* ~the lowest that has that value */
    long long count;
    long long sum[SUM_DIGITS], squares[SQUARE_DIGITS];
    long long bins[BINS];
};

/* The sums of the attitude take an accumulator of their own, after those of the variables. */
#define ATTITUDE_SUM(accumulator, product) ((accumulator)->sum + (product)*ATTITUDE_DIGITS)

/* The values to add. They lie in tiles of 32 members, which NaNs fill up. */
struct reduction {
    const double *members, *values;
    long long tile_step, variable_step; /* from one to the next */
    int count;                          /* of members */
    int variables;
    int attitude_at; /* the variable that is qw, with qx, qy and qz after it; or -1 */
    int stripes;     /* on a device: the threads that share a variable */
    struct accumulator *accumulators;
    const double *edges; /* BINS for each variable, or null to count none into bins */
};

/* The kernel on a processor. */
typedef void reducer(const struct reduction *job);

#endif
