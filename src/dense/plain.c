/* The dense operations as plain loops: the reference, which needs no library. */
#include <math.h>
#include <string.h>

#include "dense/dense.h"
#include "math/symmetric.h"

static tumble_status plain_open(const tumble_options *options, bool with_tasks,
                                struct dense **session) {
    (void)options, (void)with_tasks;
    return host_dense_open(&plain_dense, session);
}

static void one_product(const struct product *p, const double *a, const double *b, double *c) {
    for (size_t j = 0; j < (size_t)p->columns; j++) {
        for (size_t i = 0; i < (size_t)p->rows; i++) {
            double sum = 0;
            for (size_t k = 0; k < (size_t)p->inner; k++) {
                sum += a[p->transpose_a ? k + i * (size_t)p->inner : i + k * (size_t)p->rows] *
                       b[p->transpose_b ? j + k * (size_t)p->columns : k + j * (size_t)p->inner];
            }
            double *entry = c + i + j * (size_t)p->rows;
            *entry = p->alpha * sum + (p->beta != 0 ? p->beta * *entry : 0);
        }
    }
}

static void plain_product(struct dense *d, const struct product *p) {
    for (ptrdiff_t m = 0; d->status == TUMBLE_OK && m < p->count; m++) {
        one_product(p, p->a + m * p->rows * p->inner, p->b + m * p->inner * p->columns,
                    p->c + m * p->rows * p->columns);
    }
}

static void plain_gram(struct dense *d, double *c, const double *a, int n, int k, double beta) {
    plain_product(d, &(struct product){c, a, a, 1, beta, false, true, n, n, k, 1});
}

static void swap(double *a, double *b) {
    const double held = *a;
    *a = *b;
    *b = held;
}

/* Gauss-Jordan elimination with partial pivoting. */
static void one_solve(double *a, double *b, int n) {
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = k + 1; i < n; i++) {
            pivot = fabs(a[i + k * n]) > fabs(a[pivot + k * n]) ? i : pivot;
        }
        for (int j = 0; j < n; j++) {
            swap(&a[k + j * n], &a[pivot + j * n]);
            swap(&b[k + j * n], &b[pivot + j * n]);
        }
        for (int j = k + 1; j < 2 * n; j++) {
            double *column = j < n ? a + j * n : b + (j - n) * n;
            column[k] /= a[k + k * n];
            for (int i = 0; i < n; i++) {
                column[i] -= i == k ? 0 : a[i + k * n] * column[k];
            }
        }
    }
}

static void plain_solve(struct dense *d, double *a, double *b, int n, int count) {
    for (ptrdiff_t m = 0; d->status == TUMBLE_OK && m < count; m++) {
        one_solve(a + m * n * n, b + m * n * n, n);
    }
}

static void plain_eigen(struct dense *d, double *a, double *values, int n, int count) {
    const size_t size = (size_t)n * (size_t)n * sizeof *a;
    double *vectors = host_dense_workspace(d, size);
    for (ptrdiff_t m = 0; vectors && m < count; m++) {
        symmetric_eigen(n, a + m * n * n, vectors, values + m * n);
        memcpy(a + m * n * n, vectors, size);
    }
}

const struct dense_ops plain_dense = {"plain C",           plain_open,      host_dense_close,
                                      host_dense_allocate, host_dense_copy, host_dense_copy,
                                      plain_product,       plain_gram,      plain_solve,
                                      plain_eigen,         host_dense_task};
