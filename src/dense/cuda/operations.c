/* The dense operations through cuBLAS and cuSOLVER. */
#include <stdlib.h>

#include "dense/cuda/session.h"

/* The batched routines are known to work up to these sizes. */
enum {
    MOST_MATRICES = 8192,
    MOST_PRODUCTS = 65535,
    LARGEST_BATCHED_EIGEN = 64,
    BLOCK_THREADS = 128
};

/* Device memory that lasts until the next call. */
static char *workspace(struct cuda_session *s, size_t size) {
    if (size > s->workspace_size) {
        s->workspace_size = 2 * size;
        s->workspace = cuda_session_allocate(&s->dense, s->workspace_size);
    }
    return s->workspace;
}

static int next_portion(int count, int done, int most) {
    return count - done < most ? count - done : most;
}

static void cuda_product(struct dense *d, const struct product *p) {
    const struct cuda_session *s = (const struct cuda_session *)d;
    const long long strides[] = {(long long)p->rows * p->inner, (long long)p->inner * p->columns,
                                 (long long)p->rows * p->columns};
    for (int done = 0; done < p->count; done += MOST_PRODUCTS) {
        BLAS(d, cublasDgemmStridedBatched, s->blas, p->transpose_a ? CUBLAS_OP_T : CUBLAS_OP_N,
             p->transpose_b ? CUBLAS_OP_T : CUBLAS_OP_N, p->rows, p->columns, p->inner, &p->alpha,
             p->a + done * strides[0], p->transpose_a ? p->inner : p->rows, strides[0],
             p->b + done * strides[1], p->transpose_b ? p->columns : p->inner, strides[1], &p->beta,
             p->c + done * strides[2], p->rows, strides[2],
             next_portion(p->count, done, MOST_PRODUCTS));
    }
}

static void cuda_gram(struct dense *d, double *c, const double *a, int n, int k, double beta) {
    const struct cuda_session *s = (const struct cuda_session *)d;
    const double one = 1;
    BLAS(d, cublasDsyrk, s->blas, CUBLAS_FILL_MODE_LOWER, CUBLAS_OP_N, n, k, &one, a, n, &beta, c,
         n);
}

/* A routine may succeed and still report, on the device, that a matrix failed. */
static void check_infos(struct dense *d, const int *infos, int count, const char *routine) {
    int values[MOST_MATRICES];
    cuda_session_download(d, values, infos, (size_t)count * sizeof *infos);
    for (int i = 0; d->status == TUMBLE_OK && i < count; i++) {
        d->status = values[i] == 0
                        ? TUMBLE_OK
                        : fail(TUMBLE_FAILED, "%s failed, with info = %d", routine, values[i]);
    }
}

static void solve_portion(struct cuda_session *s, const double *a, const double *b, int n,
                          int count) {
    struct dense *d = &s->dense;
    const size_t matrices = (size_t)count;
    const double **listed = calloc(2 * matrices, sizeof *listed);
    char *room = workspace(s, matrices * (2 * sizeof *listed + (size_t)(n + 1) * sizeof(int)));
    ATTEMPT(d, listed ? TUMBLE_OK : out_of_memory());
    if (listed && d->status == TUMBLE_OK) {
        for (ptrdiff_t m = 0; m < count; m++) {
            listed[m] = a + m * n * n;
            listed[count + m] = b + m * n * n;
        }
        double **pointers = (double **)(void *)room;
        int *infos = (int *)(void *)(pointers + 2 * matrices);
        int *pivots = infos + count;
        int on_host = 0;
        cuda_session_upload(d, pointers, listed, 2 * matrices * sizeof *listed);
        BLAS(d, cublasDgetrfBatched, s->blas, n, pointers, n, pivots, infos, count);
        BLAS(d, cublasDgetrsBatched, s->blas, CUBLAS_OP_N, n, n, (const double *const *)pointers, n,
             pivots, pointers + count, n, &on_host, count);
        ATTEMPT(d, library_check(on_host, "cublasDgetrsBatched"));
        check_infos(d, infos, count, "cublasDgetrfBatched");
    }
    free(listed);
}

static void cuda_solve(struct dense *d, double *a, double *b, int n, int count) {
    for (int done = 0; d->status == TUMBLE_OK && done < count; done += MOST_MATRICES) {
        solve_portion((struct cuda_session *)d, a + (ptrdiff_t)done * n * n,
                      b + (ptrdiff_t)done * n * n, n, next_portion(count, done, MOST_MATRICES));
    }
}

/* The workspace is counted in doubles, and `info` follows it. */
static void eigen_portion(struct cuda_session *s, double *a, double *values, int n, int count) {
    struct dense *d = &s->dense;
    const cusolverEigMode_t job = CUSOLVER_EIG_MODE_VECTOR;
    const cublasFillMode_t lower = CUBLAS_FILL_MODE_LOWER;
    int doubles = 0;
    if (count == 1) {
        SOLVER(d, cusolverDnDsyevd_bufferSize, s->solver, job, lower, n, a, n, values, &doubles);
    } else {
        SOLVER(d, cusolverDnDsyevjBatched_bufferSize, s->solver, job, lower, n, a, n, values,
               &doubles, s->jacobi, count);
    }
    double *work = (double *)(void *)workspace(s, (size_t)doubles * sizeof *work +
                                                      (size_t)count * sizeof(int));
    if (d->status != TUMBLE_OK) {
        return;
    }
    int *infos = (int *)(void *)(work + doubles);
    if (count == 1) {
        SOLVER(d, cusolverDnDsyevd, s->solver, job, lower, n, a, n, values, work, doubles, infos);
    } else {
        SOLVER(d, cusolverDnDsyevjBatched, s->solver, job, lower, n, a, n, values, work, doubles,
               infos, s->jacobi, count);
    }
    check_infos(d, infos, count, "cuSOLVER's symmetric eigensolver");
}

static void cuda_eigen(struct dense *d, double *a, double *values, int n, int count) {
    for (int done = 0, portion = 0; d->status == TUMBLE_OK && done < count; done += portion) {
        portion = n <= LARGEST_BATCHED_EIGEN ? next_portion(count, done, MOST_MATRICES) : 1;
        eigen_portion((struct cuda_session *)d, a + (ptrdiff_t)done * n * n,
                      values + (ptrdiff_t)done * n, n, portion);
    }
}

static void cuda_task(struct dense *d, const struct task *task) {
    const struct cuda_session *s = (const struct cuda_session *)d;
    struct task copy = *task;
    const unsigned blocks = (unsigned)(TASK_PIECES(task) + BLOCK_THREADS - 1) / BLOCK_THREADS;
    ATTEMPT(d, CU(cuLaunchKernel, s->task, blocks, 1, 1, BLOCK_THREADS, 1, 1, 0, s->stream,
                  (void *[]){&copy}, NULL));
}

const struct dense_ops cuda_dense = {"cuBLAS and cuSOLVER",
                                     cuda_session_open,
                                     cuda_session_close,
                                     cuda_session_allocate,
                                     cuda_session_upload,
                                     cuda_session_download,
                                     cuda_product,
                                     cuda_gram,
                                     cuda_solve,
                                     cuda_eigen,
                                     cuda_task};
