/* A dense session on a device: one stream, with a handle of cuBLAS and one of cuSOLVER on it. */
#ifndef TUMBLE_DENSE_CUDA_SESSION_H
#define TUMBLE_DENSE_CUDA_SESSION_H

#include <cublas_v2.h>
#include <cusolverDn.h>

#include "cuda/driver.h"
#include "dense/dense.h"

// clang-format off
#define CUBLAS_FUNCTIONS(F) \
    F(cublasCreate) F(cublasDestroy) F(cublasSetStream) F(cublasSetPointerMode) \
    F(cublasDgemmStridedBatched) F(cublasDsyrk) F(cublasDgetrfBatched) F(cublasDgetrsBatched)
#define CUSOLVER_FUNCTIONS(F) \
    F(cusolverDnCreate) F(cusolverDnDestroy) F(cusolverDnSetStream) \
    F(cusolverDnCreateSyevjInfo) F(cusolverDnDestroySyevjInfo) \
    F(cusolverDnDsyevd_bufferSize) F(cusolverDnDsyevd) \
    F(cusolverDnDsyevjBatched_bufferSize) F(cusolverDnDsyevjBatched)
// clang-format on

extern struct cublas { CUBLAS_FUNCTIONS(FUNCTION_FIELD) } cublas;

extern struct cusolver { CUSOLVER_FUNCTIONS(FUNCTION_FIELD) } cusolver;

enum { MAX_BLOCKS = 32 };

struct cuda_session {
    struct dense dense;
    struct device device;
    CUcontext callers;
    CUstream stream;
    CUmodule module;
    CUfunction task;
    cublasHandle_t blas;
    cusolverDnHandle_t solver;
    syevjInfo_t jacobi;
    void *staging; /* pinned */
    CUdeviceptr blocks[MAX_BLOCKS];
    int block_count;
    char *workspace;
    size_t workspace_size;
};

/* Both libraries give 0 for success. */
tumble_status library_check(int result, const char *call);

/* Each makes its call only if the session has not failed. */
#define ATTEMPT(d, call) ((d)->status = (d)->status == TUMBLE_OK ? (call) : (d)->status)
#define BLAS(d, function, ...) \
    ATTEMPT(d, library_check((int)cublas.function(__VA_ARGS__), #function))
#define SOLVER(d, function, ...) \
    ATTEMPT(d, library_check((int)cusolver.function(__VA_ARGS__), #function))

tumble_status cuda_session_open(const tumble_options *options, bool with_tasks,
                                struct dense **session);
tumble_status cuda_session_close(struct dense *d);
void *cuda_session_allocate(struct dense *d, size_t size);
void cuda_session_upload(struct dense *d, void *to, const void *from, size_t size);
void cuda_session_download(struct dense *d, void *to, const void *from, size_t size);

#endif
