#include "math/symmetric.h"

#include <math.h>
#include <stdbool.h>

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
