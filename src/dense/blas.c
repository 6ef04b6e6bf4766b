/* The dense operations through OpenBLAS and LAPACKE. Each call runs on the thread that makes it. */
#include "dense/dense.h"
#include "dense/openblas.h"

static tumble_status blas_open(const tumble_options *options, bool with_tasks,
                               struct dense **session) {
    (void)options, (void)with_tasks;
    TRY(openblas_start(&(int){1}));
    TRY(host_dense_open(&blas_dense, session));
    openblas_enter();
    return TUMBLE_OK;
}

static tumble_status blas_close(struct dense *d) {
    openblas_leave();
    return host_dense_close(d);
}

/* AᵀA by its lower half, which is faster for a large matrix. */
static void symmetric_product(const struct product *p, ptrdiff_t m) {
    const int n = p->rows;
    double *c = p->c + m * n * n;
    blas.cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, n, p->inner, p->alpha,
                     p->a + m * n * p->inner, p->inner, 0, c, n);
    for (int j = 1; j < n; j++) {
        for (int i = 0; i < j; i++) {
            c[j * n + i] = c[i * n + j];
        }
    }
}

static void blas_product(struct dense *d, const struct product *p) {
    if (d->status == TUMBLE_OK && host_small_product(p)) {
        return;
    }
    const bool symmetric = p->a == p->b && p->transpose_a && !p->transpose_b && p->beta == 0;
    for (ptrdiff_t m = 0; d->status == TUMBLE_OK && m < p->count; m++) {
        if (symmetric && p->rows >= 48) {
            symmetric_product(p, m);
            continue;
        }
        blas.cblas_dgemm(CblasColMajor, p->transpose_a ? CblasTrans : CblasNoTrans,
                         p->transpose_b ? CblasTrans : CblasNoTrans, p->rows, p->columns, p->inner,
                         p->alpha, p->a + m * p->rows * p->inner,
                         p->transpose_a ? p->inner : p->rows, p->b + m * p->inner * p->columns,
                         p->transpose_b ? p->columns : p->inner, p->beta,
                         p->c + m * p->rows * p->columns, p->rows);
    }
}

static void blas_gram(struct dense *d, double *c, const double *a, int n, int k, double beta) {
    if (d->status == TUMBLE_OK) {
        blas.cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, n, k, 1, a, n, beta, c, n);
    }
}

static void check(struct dense *d, const char *routine, lapack_int info) {
    d->status = info == 0
                    ? TUMBLE_OK
                    : fail(TUMBLE_FAILED, "LAPACK's %s failed, with info = %d", routine, (int)info);
}

static void blas_solve(struct dense *d, double *a, double *b, int n, int count) {
    lapack_int *pivots = host_dense_workspace(d, (size_t)n * sizeof *pivots);
    for (ptrdiff_t m = 0; d->status == TUMBLE_OK && m < count; m++) {
        check(d, "dgesv",
              lapacke.LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, n, a + m * n * n, n, pivots,
                                         b + m * n * n, n));
    }
}

static void blas_eigen(struct dense *d, double *a, double *values, int n, int count) {
    for (ptrdiff_t m = 0; d->status == TUMBLE_OK && m < count; m++) {
        check(d, "dsyevd",
              lapacke.LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, a + m * n * n, n,
                                     values + m * n));
    }
}

const struct dense_ops blas_dense = {
    "OpenBLAS and LAPACKE", blas_open,    blas_close, host_dense_allocate, host_dense_copy,
    host_dense_copy,        blas_product, blas_gram,  blas_solve,          blas_eigen,
    host_dense_task};
