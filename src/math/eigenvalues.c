/* The QR algorithm with Francis's double shift (Golub and Van Loan, 2013, section 7.5). */
#include "math/eigenvalues.h"

#include <float.h>
#include <math.h>
#include <stddef.h>

/* The rows and columns from `low` up to `end` of a matrix. */
struct square {
    double *a;
    int n, low, end;
};

#define AT(s, i, j) (s).a[(i) * (s).n + (j)]

/* The similarity whose reflection takes the vector x, in the rows from `first` on, onto its first
 * axis. */
static void reflect(struct square s, int first, int count, double *x) {
    double squares = 0;
    for (int i = 0; i < count; i++) {
        squares += x[i] * x[i];
    }
    const double length = copysign(sqrt(squares), x[0]);
    x[0] += length;
    for (int side = 0; side < 2 && squares > 0; side++) {
        for (int k = s.low; k < s.end; k++) {
            double *entries = side ? &AT(s, k, first) : &AT(s, first, k);
            const int stride = side ? 1 : s.n;
            double sum = 0;
            for (int i = 0; i < count; i++) {
                sum += x[i] * entries[i * stride];
            }
            for (int i = 0; i < count; i++) {
                entries[i * stride] -= sum / (length * x[0]) * x[i];
            }
        }
    }
}

/* To Hessenberg's form, given that nothing lies more than `depth` below the diagonal. */
static void clear_below(struct square s, int depth) {
    double x[s.n];
    for (int j = s.low; j + 2 < s.end; j++) {
        const int count = s.end - j - 1 < depth ? s.end - j - 1 : depth;
        x[0] = AT(s, j + 1, j);
        for (int i = 1; i < count; i++) {
            x[i] = AT(s, j + 1 + i, j);
        }
        reflect(s, j + 1, count, x);
        for (int i = 1; i < count; i++) {
            AT(s, j + 1 + i, j) = 0;
        }
    }
}

/* The shifts are the eigenvalues of the last 2 x 2 block, or now and then others that break a
 * cycle.
 */
static void sweep(struct square s, int round) {
    const int i = s.low;
    const int k = s.end - 2;
    const double off = round % 10 == 9 ? fabs(AT(s, k + 1, k)) + fabs(AT(s, k, k - 1)) : 0;
    const double p = AT(s, k, k) + off - AT(s, i, i);
    const double q = AT(s, k + 1, k + 1) + off - AT(s, i, i);
    double x[3] = {p * q - AT(s, k, k + 1) * AT(s, k + 1, k) + AT(s, i, i + 1) * AT(s, i + 1, i),
                   AT(s, i + 1, i) * (AT(s, i + 1, i + 1) - AT(s, i, i) - p - q),
                   AT(s, i + 1, i) * AT(s, i + 2, i + 1)};
    reflect(s, i, 3, x);
    clear_below(s, 3);
}

static void solve_pair(struct square s, struct eigenvalue *pair) {
    const double last = AT(s, s.low + 1, s.low + 1);
    const double half = 0.5 * (AT(s, s.low, s.low) - last);
    const double across = AT(s, s.low, s.low + 1) * AT(s, s.low + 1, s.low);
    const double square = half * half + across;
    const double far = half + copysign(sqrt(fabs(square)), half);
    pair[0] = square < 0 ? (struct eigenvalue){last + half, sqrt(-square)}
                         : (struct eigenvalue){last + far, 0};
    pair[1] = square < 0 ? (struct eigenvalue){last + half, -sqrt(-square)}
                         : (struct eigenvalue){far != 0 ? last - across / far : last, 0};
}

/* The largest product of two entries that mirror each other, which no scaling of the axes changes.
 */
static double weight_of(struct square s, int i) {
    double weight = 0;
    for (int j = 0; j < s.n; j++) {
        weight = fmax(weight, fabs(AT(s, i, j) * AT(s, j, i)));
    }
    return weight;
}

static void swap(double *a, double *b) {
    const double first = *a;
    *a = *b;
    *b = first;
}

/* With the large rows and columns first, their roundings stay out of the small eigenvalues that
 * they hardly touch. */
static void put_large_first(struct square s) {
    double weights[s.n];
    for (int i = 0; i < s.n; i++) {
        weights[i] = weight_of(s, i);
    }
    for (int i = 0; i < s.n; i++) {
        int largest = i;
        for (int j = i + 1; j < s.n; j++) {
            largest = weights[j] > weights[largest] ? j : largest;
        }
        swap(&weights[i], &weights[largest]);
        for (int k = 0; k < s.n; k++) {
            swap(&AT(s, i, k), &AT(s, largest, k));
        }
        for (int k = 0; k < s.n; k++) {
            swap(&AT(s, k, i), &AT(s, k, largest));
        }
    }
}

/* Whether the entry before the diagonal in row i is a rounding of its neighbours on the diagonal,
 * or else of `size`. */
static bool splits_at(struct square s, int i, double size) {
    const double beside = fabs(AT(s, i - 1, i - 1)) + fabs(AT(s, i, i));
    return !(fabs(AT(s, i, i - 1)) > DBL_EPSILON * fmax(beside, size));
}

bool find_eigenvalues(int n, double *a, struct eigenvalue *values) {
    enum { PATIENT_ROUNDS = 30, MOST_ROUNDS = 300 };
    struct square s = {NULL, n, 0, n};
    double size = 0;
    s.a = a;
    for (int i = 0; i < n * n; i++) {
        size = fmax(size, fabs(a[i]));
    }
    if (n > 0) {
        put_large_first(s);
        clear_below(s, n);
    }
    for (int round = 0; s.end > 0 && round < MOST_ROUNDS; round++) {
        s.low = s.end - 1;
        while (s.low > 0 && !splits_at(s, s.low, round < PATIENT_ROUNDS ? 0 : size)) {
            s.low--;
        }
        if (s.end - s.low > 2) {
            sweep(s, round);
            continue;
        }
        values[s.low] = (struct eigenvalue){AT(s, s.low, s.low), 0};
        if (s.end - s.low == 2) {
            solve_pair(s, values + s.low);
        }
        s.end = s.low;
        round = 0;
    }
    return s.end == 0;
}
