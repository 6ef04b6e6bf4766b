/* Stand-ins for the calls of cuBLAS and cuSOLVER that the product makes; this file is built once
 * under each name. They keep to the documented contracts: a handle has its context, arrays are in
 * device memory and of full size, leading dimensions and workspaces are checked, work waits in the
 * handle's stream, `info` is where the manual puts it, and what a routine need not keep is
 * poisoned. */
// NOLINTBEGIN(readability-non-const-parameter): the signatures are NVIDIA's
#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>

#pragma GCC visibility push(default)
#include <cublas_v2.h>
#include <cusolverDn.h>
#pragma GCC visibility pop

#include "standin.h"

/* Both libraries number their statuses alike. */
enum {
    NOT_INITIALIZED = 1,
    BLAS_INVALID = CUBLAS_STATUS_INVALID_VALUE,
    SOLVER_INVALID = CUSOLVER_STATUS_INVALID_VALUE
};

struct cublasContext {
    CUcontext context;
    CUstream stream;
};

struct call {
    int m, n, k, lda, ldb, ldc, count, work_size;
    bool transpose_a, transpose_b;
    double alpha, beta;
    const void *a, *b, *c, *pivots, *info, *work;
    long long strides[3];
};

#define LIBRARY_CALL(type, body)                               \
    const CUresult barred = enter(__func__, NEEDS_CONTEXT);    \
    const int result = barred ? NOT_INITIALIZED : (int)(body); \
    leave(CUDA_SUCCESS);                                       \
    return (type)result
#define BLAS_CALL(body) LIBRARY_CALL(cublasStatus_t, body)
#define SOLVER_CALL(body) LIBRARY_CALL(cusolverStatus_t, body)

static int create(void *handle) {
    struct cublasContext *made = calloc(1, sizeof *made);
    if (!made) {
        abort();
    }
    made->context = current_context();
    memcpy(handle, &made, sizeof(void *));
    counters.held++;
    return 0;
}

static int destroy(void *handle) {
    const bool own = ((struct cublasContext *)handle)->context == current_context();
    free(handle);
    counters.held--;
    return own ? 0 : NOT_INITIALIZED;
}

/* Work on the NULL stream would race with the product's own, so it is refused. */
static int later(const void *handle, CUresult (*run)(const void *, CUcontext), struct call call) {
    const struct cublasContext *h = handle;
    return h->context == current_context() &&
                   queue_call(h->stream, run, &call, sizeof call) == CUDA_SUCCESS
               ? 0
               : NOT_INITIALIZED;
}

static void *on_device(CUcontext context, const void *address, long long count, size_t size) {
    return device_bytes(context, (uintptr_t)address, (size_t)count * size);
}

static double *matrix_at(CUcontext context, const void *address, long long offset, int rows,
                         int columns, int ld) {
    return on_device(context, (const double *)address + offset, (columns - 1) * ld + rows,
                     sizeof(double));
}

static CUresult run_gemm(const void *arguments, CUcontext context) {
    const struct call *c = arguments;
    for (int i = 0; i < c->count; i++) {
        const double *a = matrix_at(context, c->a, i * c->strides[0], c->transpose_a ? c->k : c->m,
                                    c->transpose_a ? c->m : c->k, c->lda);
        const double *b = matrix_at(context, c->b, i * c->strides[1], c->transpose_b ? c->n : c->k,
                                    c->transpose_b ? c->k : c->n, c->ldb);
        double *out = matrix_at(context, c->c, i * c->strides[2], c->m, c->n, c->ldc);
        if (!a || !b || !out || out == a || out == b) {
            return CUDA_ERROR_ILLEGAL_ADDRESS;
        }
        cblas_dgemm(CblasColMajor, c->transpose_a ? CblasTrans : CblasNoTrans,
                    c->transpose_b ? CblasTrans : CblasNoTrans, c->m, c->n, c->k, c->alpha, a,
                    c->lda, b, c->ldb, c->beta, out, c->ldc);
    }
    return CUDA_SUCCESS;
}

static CUresult run_syrk(const void *arguments, CUcontext context) {
    const struct call *c = arguments;
    const double *a = matrix_at(context, c->a, 0, c->n, c->k, c->lda);
    double *out = matrix_at(context, c->c, 0, c->n, c->n, c->ldc);
    if (a && out) {
        cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, c->n, c->k, c->alpha, a, c->lda,
                    c->beta, out, c->ldc);
    }
    return a && out ? CUDA_SUCCESS : CUDA_ERROR_ILLEGAL_ADDRESS;
}

/* getrf if there is no b, and getrs otherwise. The arrays of pointers are on the device too. */
static CUresult run_lu(const void *arguments, CUcontext context) {
    const struct call *c = arguments;
    void **as = on_device(context, c->a, c->count, sizeof *as);
    void **bs = c->b ? on_device(context, c->b, c->count, sizeof *bs) : NULL;
    int *pivots = on_device(context, c->pivots, (long long)c->count * c->n, sizeof(int));
    int *info = c->b ? NULL : on_device(context, c->info, c->count, sizeof(int));
    for (int i = 0; i < c->count; i++) {
        double *a = as ? matrix_at(context, as[i], 0, c->n, c->n, c->lda) : NULL;
        double *b = bs ? matrix_at(context, bs[i], 0, c->n, c->m, c->ldb) : NULL;
        if (!a || !pivots || (!b && !info)) {
            return CUDA_ERROR_ILLEGAL_ADDRESS;
        }
        if (b) {
            LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', c->n, c->m, a, c->lda, pivots + i * c->n, b,
                                c->ldb);
        } else {
            info[i] =
                LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, c->n, c->n, a, c->lda, pivots + i * c->n);
        }
    }
    return CUDA_SUCCESS;
}

/* The signs of the vectors are arbitrary, so some are flipped. */
static CUresult run_eigen(const void *arguments, CUcontext context) {
    const struct call *c = arguments;
    double *a = on_device(context, c->a, (long long)c->count * c->lda * c->n, sizeof *a);
    double *values = on_device(context, c->b, (long long)c->count * c->n, sizeof *a);
    int *info = on_device(context, c->info, c->count, sizeof *info);
    double *work = on_device(context, c->work, c->work_size, sizeof *work);
    if (!a || !values || !info || !work) {
        return CUDA_ERROR_ILLEGAL_ADDRESS;
    }
    for (int i = 0; i < c->count; i++, a += c->lda * c->n) {
        info[i] = LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', c->n, a, c->lda, values + i * c->n) ||
                          setting("STANDIN_EIGEN_FAILS", 0)
                      ? c->n + 1
                      : 0;
        cblas_dscal(c->n, -1, a + (c->n - 1) * c->lda, 1);
    }
    memset(work, POISON, (size_t)c->work_size * sizeof *work);
    return CUDA_SUCCESS;
}

cublasStatus_t cublasCreate(cublasHandle_t *handle) { BLAS_CALL(create(handle)); }
cublasStatus_t cublasDestroy(cublasHandle_t handle) { BLAS_CALL(destroy(handle)); }
cublasStatus_t cublasSetStream(cublasHandle_t handle, cudaStream_t streamId) {
    BLAS_CALL((handle->stream = streamId, 0));
}

cublasStatus_t cublasSetPointerMode(cublasHandle_t handle, cublasPointerMode_t mode) {
    BLAS_CALL(handle && mode == CUBLAS_POINTER_MODE_HOST ? 0 : BLAS_INVALID);
}

cublasStatus_t cublasDgemmStridedBatched(cublasHandle_t handle, cublasOperation_t transa,
                                         cublasOperation_t transb, int m, int n, int k,
                                         const double *alpha, const double *A, int lda,
                                         long long strideA, const double *B, int ldb,
                                         long long strideB, const double *beta, double *C, int ldc,
                                         long long strideC, int batchCount) {
    const bool valid = m > 0 && n > 0 && k > 0 && batchCount > 0 && batchCount <= 65535 &&
                       lda >= (transa ? k : m) && ldb >= (transb ? n : k) && ldc >= m &&
                       strideC >= (long long)ldc * n;
    BLAS_CALL(
        valid ? later(handle, run_gemm,
                      (struct call){m, n, k, lda, ldb, ldc, batchCount, 0, transa, transb, *alpha,
                                    *beta, A, B, C, .strides = {strideA, strideB, strideC}})
              : BLAS_INVALID);
}

cublasStatus_t cublasDsyrk(cublasHandle_t handle, cublasFillMode_t uplo, cublasOperation_t trans,
                           int n, int k, const double *alpha, const double *A, int lda,
                           const double *beta, double *C, int ldc) {
    const bool valid = uplo == CUBLAS_FILL_MODE_LOWER && trans == CUBLAS_OP_N && n > 0 && k > 0 &&
                       lda >= n && ldc >= n;
    BLAS_CALL(valid ? later(handle, run_syrk,
                            (struct call){.n = n,
                                          .k = k,
                                          .lda = lda,
                                          .ldc = ldc,
                                          .alpha = *alpha,
                                          .beta = *beta,
                                          .a = A,
                                          .c = C})
                    : BLAS_INVALID);
}

cublasStatus_t cublasDgetrfBatched(cublasHandle_t handle, int n, double *const A[], int lda, int *P,
                                   int *info, int batchSize) {
    BLAS_CALL(
        n > 0 && lda >= n && batchSize > 0
            ? later(handle, run_lu,
                    (struct call){
                        .n = n, .lda = lda, .count = batchSize, .a = A, .pivots = P, .info = info})
            : BLAS_INVALID);
}

/* Its info is one int on the host. */
cublasStatus_t cublasDgetrsBatched(cublasHandle_t handle, cublasOperation_t trans, int n, int nrhs,
                                   const double *const Aarray[], int lda, const int *devIpiv,
                                   double *const Barray[], int ldb, int *info, int batchSize) {
    *info = trans != CUBLAS_OP_N ? -1 : lda < n ? -5 : ldb < n ? -8 : 0;
    BLAS_CALL(*info == 0 ? later(handle, run_lu,
                                 (struct call){.m = nrhs,
                                               .n = n,
                                               .lda = lda,
                                               .ldb = ldb,
                                               .count = batchSize,
                                               .a = Aarray,
                                               .b = Barray,
                                               .pivots = devIpiv})
                         : BLAS_INVALID);
}

cusolverStatus_t cusolverDnCreate(cusolverDnHandle_t *handle) { SOLVER_CALL(create(handle)); }
cusolverStatus_t cusolverDnDestroy(cusolverDnHandle_t handle) { SOLVER_CALL(destroy(handle)); }
cusolverStatus_t cusolverDnCreateSyevjInfo(syevjInfo_t *info) { SOLVER_CALL(create(info)); }
cusolverStatus_t cusolverDnDestroySyevjInfo(syevjInfo_t info) { SOLVER_CALL(destroy(info)); }

cusolverStatus_t cusolverDnSetStream(cusolverDnHandle_t handle, cudaStream_t streamId) {
    SOLVER_CALL((((struct cublasContext *)handle)->stream = streamId, 0));
}

/* In doubles. */
static int eigen_workspace(int n, int count) { return count * (1050 + 2 * n * n); }

static int eigen_later(const void *handle, cusolverEigMode_t job, cublasFillMode_t uplo,
                       struct call c) {
    const bool valid = job == CUSOLVER_EIG_MODE_VECTOR && uplo == CUBLAS_FILL_MODE_LOWER &&
                       c.n > 0 && c.lda >= c.n && c.count > 0 && c.count <= 16384 &&
                       c.work_size >= eigen_workspace(c.n, c.count);
    return valid ? later(handle, run_eigen, c) : SOLVER_INVALID;
}

cusolverStatus_t cusolverDnDsyevd_bufferSize(cusolverDnHandle_t handle, cusolverEigMode_t jobz,
                                             cublasFillMode_t uplo, int n, const double *A, int lda,
                                             const double *W, int *lwork) {
    return cusolverDnDsyevjBatched_bufferSize(handle, jobz, uplo, n, A, lda, W, lwork, NULL, 1);
}

cusolverStatus_t cusolverDnDsyevjBatched_bufferSize(cusolverDnHandle_t handle,
                                                    cusolverEigMode_t jobz, cublasFillMode_t uplo,
                                                    int n, const double *A, int lda,
                                                    const double *W, int *lwork, syevjInfo_t params,
                                                    int batchSize) {
    (void)jobz, (void)uplo, (void)A, (void)W, (void)params;
    *lwork = eigen_workspace(n, batchSize);
    SOLVER_CALL(handle && lda >= n ? 0 : SOLVER_INVALID);
}

cusolverStatus_t cusolverDnDsyevd(cusolverDnHandle_t handle, cusolverEigMode_t jobz,
                                  cublasFillMode_t uplo, int n, double *A, int lda, double *W,
                                  double *work, int lwork, int *info) {
    SOLVER_CALL(eigen_later(handle, jobz, uplo,
                            (struct call){.n = n,
                                          .lda = lda,
                                          .count = 1,
                                          .work_size = lwork,
                                          .a = A,
                                          .b = W,
                                          .info = info,
                                          .work = work}));
}

cusolverStatus_t cusolverDnDsyevjBatched(cusolverDnHandle_t handle, cusolverEigMode_t jobz,
                                         cublasFillMode_t uplo, int n, double *A, int lda,
                                         double *W, double *work, int lwork, int *info,
                                         syevjInfo_t params, int batchSize) {
    SOLVER_CALL(params && n <= 128 ? eigen_later(handle, jobz, uplo,
                                                 (struct call){.n = n,
                                                               .lda = lda,
                                                               .count = batchSize,
                                                               .work_size = lwork,
                                                               .a = A,
                                                               .b = W,
                                                               .info = info,
                                                               .work = work})
                                   : SOLVER_INVALID);
}
// NOLINTEND(readability-non-const-parameter)
