#include "math/symmetric.h"

#include <math.h>
#include <string.h>

double eliminate(int n, double *a, int i, double *c) {
    const double d = a[i * n + i];
    for (int j = 0; j < n; j++) {
        c[j] = a[i * n + j] == 0 ? 0 : a[i * n + j] / d;
    }
    for (int j = 0; j < n; j++) {
        for (int k = 0; k < n && c[j] != 0; k++) {
            a[j * n + k] -= d * (c[j] * c[k]);
        }
    }
    for (int j = 0; j < n; j++) {
        a[i * n + j] = a[j * n + i] = 0;
    }
    return d;
}

/* a = L D Lᵀ, so the inverse is Σ u uᵀ / d over the rows u of L⁻¹. */
bool invert_definite(int n, const double *a, double *inverse) {
    double rest[MAX_SYMMETRIC * MAX_SYMMETRIC];
    double columns[MAX_SYMMETRIC][MAX_SYMMETRIC];
    double rows[MAX_SYMMETRIC][MAX_SYMMETRIC];
    memcpy(rest, a, sizeof *a * (size_t)(n * n));
    memset(inverse, 0, sizeof *a * (size_t)(n * n));
    for (int i = 0; i < n; i++) {
        const double d = eliminate(n, rest, i, columns[i]);
        if (!(d > 1e-14 * a[i * n + i] && d > 0 && isfinite(1 / d))) {
            return false;
        }
        for (int j = 0; j <= i; j++) {
            rows[i][j] = i == j;
            for (int k = j; k < i; k++) {
                rows[i][j] -= columns[k][i] * rows[k][j];
            }
        }
        for (int j = 0; j <= i; j++) {
            for (int k = 0; k <= i && rows[i][j] != 0; k++) {
                inverse[j * n + k] += rows[i][j] * rows[i][k] / d;
            }
        }
    }
    return true;
}

bool is_semidefinite(int n, const double *a, double slack) {
    double rest[MAX_SYMMETRIC * MAX_SYMMETRIC];
    double column[MAX_SYMMETRIC];
    double trace = 0;
    memcpy(rest, a, sizeof *a * (size_t)(n * n));
    for (int i = 0; i < n; i++) {
        trace += a[i * n + i];
    }
    for (int i = 0; i < n; i++) {
        rest[i * n + i] += slack * fabs(trace) + 1e-300;
    }
    for (int i = 0; i < n; i++) {
        if (!(eliminate(n, rest, i, column) > 0)) {
            return false;
        }
    }
    return true;
}

static void turn_pair(double *x, double *y, int n, int stride, double cosine, double sine) {
    for (int k = 0; k < n * stride; k += stride) {
        const double first = x[k];
        x[k] = cosine * first - sine * y[k];
        y[k] = sine * first + cosine * y[k];
    }
}

/* Turns in the plane of p and q so that their entry vanishes. Returns whether it mattered. */
static bool annihilate(int n, double *a, double *vectors, int p, int q) {
    const double off = a[p * n + q];
    if (!(fabs(off) > 1e-17 * sqrt(fabs(a[p * n + p])) * sqrt(fabs(a[q * n + q])) + 1e-300)) {
        return false;
    }
    const double ratio = (a[q * n + q] - a[p * n + p]) / (2 * off);
    const double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
    const double cosine = 1 / sqrt(1 + tangent * tangent);
    turn_pair(a + p * n, a + q * n, n, 1, cosine, tangent * cosine);
    turn_pair(a + p, a + q, n, n, cosine, tangent * cosine);
    turn_pair(vectors + p * n, vectors + q * n, n, 1, cosine, tangent * cosine);
    a[p * n + q] = a[q * n + p] = 0;
    return true;
}

void symmetric_eigen(int n, double *a, double *vectors, double *values) {
    for (int i = 0; i < n * n; i++) {
        a[i] = i % n >= i / n ? a[i] : a[i % n * n + i / n];
        vectors[i] = i % n == i / n;
    }
    bool turned = true;
    for (int sweep = 0; turned && sweep < 60; sweep++) {
        turned = false;
        for (int pair = 0; pair < n * n; pair++) {
            turned |= pair / n < pair % n && annihilate(n, a, vectors, pair / n, pair % n);
        }
    }
    for (int i = 0; i < n; i++) {
        values[i] = a[i * n + i];
        /* A quarter turn swaps two, and changes a sign that does not matter. */
        for (int j = i; j > 0 && values[j] < values[j - 1]; j--) {
            const double lower = values[j];
            values[j] = values[j - 1];
            values[j - 1] = lower;
            turn_pair(vectors + (j - 1) * n, vectors + j * n, n, 1, 0, 1);
        }
    }
}
