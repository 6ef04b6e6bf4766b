#include "dense/cuda/session.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "compile/cuda/nvrtc.h"
#include "cuda/toolkit.h"

enum { STAGING_BYTES = 1 << 20 };

struct cublas cublas;
struct cusolver cusolver;

tumble_status library_check(int result, const char *call) {
    return result == 0 ? TUMBLE_OK : fail(TUMBLE_FAILED, "%s failed with status %d", call, result);
}

/* The first that loads, or NULL. These are too large to load each and ask for its version. */
static void *open_first(const char *name, int major) {
    glob_t paths = {0};
    void *library = NULL;
    find_toolkit_library(make_path("lib%s.so.%d", name, major).text, &paths);
    for (size_t i = 0; !library && i < paths.gl_pathc; i++) {
        library = dlopen(paths.gl_pathv[i], RTLD_NOW | RTLD_LOCAL);
    }
    globfree(&paths);
    return library;
}

/* Both from the newest major release of CUDA that the driver can run. The number in cuSOLVER's name
 * is one below that. */
static tumble_status load_libraries(void) {
    const int runnable = newest_runnable_cuda();
    for (int major = runnable; major >= OLDEST_CUDA; major--) {
        void *blas = open_first("cublas", major);
        void *solver = blas ? open_first("cusolver", major - 1) : NULL;
        if (solver) {
            TRY(bind_functions(blas, "cuBLAS",
                               (const char *const[]){CUBLAS_FUNCTIONS(FUNCTION_NAME) NULL},
                               &cublas));
            return bind_functions(solver, "cuSOLVER",
                                  (const char *const[]){CUSOLVER_FUNCTIONS(FUNCTION_NAME) NULL},
                                  &cusolver);
        }
        if (blas) {
            dlclose(blas);
        }
    }
    return fail(
        TUMBLE_UNAVAILABLE,
        "no cuBLAS and cuSOLVER that a driver for CUDA %d can run were found%s; " INSTALL_ADVICE,
        runnable, memory_limit_note());
}

static tumble_status load_tasks(struct cuda_session *s, const tumble_options *options) {
    struct kernel kernel = {0};
    tumble_options for_device = *options;
    for_device.architecture = nvrtc_architecture_for(s->device.architecture);
    tumble_status status = cuda_compile(NULL, DENSE_KERNEL, &for_device, &kernel);
    if (status == TUMBLE_OK) {
        status = load_module(&kernel, &s->module);
    }
    free_kernels(&kernel, 1);
    return status == TUMBLE_OK ? CU(cuModuleGetFunction, &s->task, s->module, "tumble_task")
                               : status;
}

/* Handles belong to the context that is current when they are made. */
static void equip(struct cuda_session *s, const tumble_options *options, bool with_tasks) {
    struct dense *d = &s->dense;
    ATTEMPT(d, CU(cuCtxGetCurrent, &s->callers));
    ATTEMPT(d, device_describe(options->device ? options->device - 1 : 0, &s->device));
    ATTEMPT(d, device_enter(&s->device));
    ATTEMPT(d, CU(cuStreamCreate, &s->stream, CU_STREAM_NON_BLOCKING));
    ATTEMPT(d, CU(cuMemAllocHost, &s->staging, STAGING_BYTES));
    BLAS(d, cublasCreate, &s->blas);
    BLAS(d, cublasSetStream, s->blas, s->stream);
    BLAS(d, cublasSetPointerMode, s->blas, CUBLAS_POINTER_MODE_HOST);
    SOLVER(d, cusolverDnCreate, &s->solver);
    SOLVER(d, cusolverDnSetStream, s->solver, s->stream);
    SOLVER(d, cusolverDnCreateSyevjInfo, &s->jacobi);
    if (with_tasks) {
        ATTEMPT(d, load_tasks(s, options));
    }
}

tumble_status cuda_session_open(const tumble_options *options, bool with_tasks,
                                struct dense **session) {
    static struct loaded loaded = {PTHREAD_MUTEX_INITIALIZER};
    TRY(cuda_devices(&(int){0}));
    TRY(load_once(&loaded, load_libraries));
    struct cuda_session *s = calloc(1, sizeof *s);
    if (!s) {
        return out_of_memory();
    }
    s->dense = (struct dense){&cuda_dense, .device = s->device.name};
    equip(s, options, with_tasks);
    if (s->dense.status != TUMBLE_OK) {
        const tumble_status status = s->dense.status;
        cuda_session_close(&s->dense);
        return status;
    }
    *session = &s->dense;
    return TUMBLE_OK;
}

static void tidy(tumble_status *status, int result, const char *call) {
    *status = *status == TUMBLE_OK ? library_check(result, call) : *status;
}

tumble_status cuda_session_close(struct dense *d) {
    struct cuda_session *s = (struct cuda_session *)d;
    tumble_status status = d->status;
    if (s->stream) {
        CU_TIDY(&status, cuStreamSynchronize, s->stream);
    }
    tidy(&status, s->jacobi ? (int)cusolver.cusolverDnDestroySyevjInfo(s->jacobi) : 0,
         "cusolverDnDestroySyevjInfo");
    tidy(&status, s->solver ? (int)cusolver.cusolverDnDestroy(s->solver) : 0, "cusolverDnDestroy");
    tidy(&status, s->blas ? (int)cublas.cublasDestroy(s->blas) : 0, "cublasDestroy");
    while (s->block_count > 0) {
        CU_TIDY(&status, cuMemFree, s->blocks[--s->block_count]);
    }
    if (s->staging) {
        CU_TIDY(&status, cuMemFreeHost, s->staging);
    }
    if (s->module) {
        CU_TIDY(&status, cuModuleUnload, s->module);
    }
    if (s->stream) {
        CU_TIDY(&status, cuStreamDestroy, s->stream);
    }
    if (s->device.context) {
        CU_TIDY(&status, cuCtxSetCurrent, s->callers);
    }
    free(s);
    return status;
}

/* TUMBLE_UNAVAILABLE tells the caller that a smaller request might do. */
void *cuda_session_allocate(struct dense *d, size_t size) {
    struct cuda_session *s = (struct cuda_session *)d;
    CUdeviceptr block = 0;
    if (d->status != TUMBLE_OK) {
        return NULL;
    }
    d->status = s->block_count < MAX_BLOCKS
                    ? CU(cuMemAlloc, &block, size ? size : 1)
                    : fail(TUMBLE_FAILED, "too many blocks of device memory");
    if (d->status != TUMBLE_OK) {
        d->status = driver_was_out_of_memory() ? TUMBLE_UNAVAILABLE : d->status;
        return NULL;
    }
    s->blocks[s->block_count++] = block;
    return (void *)(uintptr_t)block; // NOLINT(performance-no-int-to-ptr): as cuBLAS takes it
}

void cuda_session_upload(struct dense *d, void *to, const void *from, size_t size) {
    struct cuda_session *s = (struct cuda_session *)d;
    for (size_t done = 0; d->status == TUMBLE_OK && done < size; done += STAGING_BYTES) {
        const size_t part = size - done < STAGING_BYTES ? size - done : STAGING_BYTES;
        memcpy(s->staging, (const char *)from + done, part);
        ATTEMPT(d, CU(cuMemcpyHtoDAsync, (uintptr_t)to + done, s->staging, part, s->stream));
        ATTEMPT(d, CU(cuStreamSynchronize, s->stream));
    }
}

void cuda_session_download(struct dense *d, void *to, const void *from, size_t size) {
    struct cuda_session *s = (struct cuda_session *)d;
    for (size_t done = 0; d->status == TUMBLE_OK && done < size; done += STAGING_BYTES) {
        const size_t part = size - done < STAGING_BYTES ? size - done : STAGING_BYTES;
        ATTEMPT(d, CU(cuMemcpyDtoHAsync, s->staging, (uintptr_t)from + done, part, s->stream));
        ATTEMPT(d, CU(cuStreamSynchronize, s->stream));
        memcpy((char *)to + done, s->staging, part);
    }
}
