/* Start-up, errors, devices and contexts. */
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "standin.h"

struct counters counters;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static struct CUctx_st contexts[MAX_DEVICES];
static _Thread_local CUcontext current;
static bool started;

long setting(const char *name, long otherwise) {
    const char *value = getenv(name);
    return value ? strtol(value, NULL, 10) : otherwise;
}

CUcontext current_context(void) { return current; }
void lock(void) { pthread_mutex_lock(&mutex); }

CUresult leave(CUresult result) {
    pthread_mutex_unlock(&mutex);
    return result;
}

static CUresult injected(const char *function) {
    static long calls;
    const char *plan = getenv("STANDIN_FAIL");
    const size_t length = plan ? strcspn(plan, ":") : 0;
    if (!plan || strncmp(plan, function, length) != 0 ||
        (function[length] && function[length] != '_')) {
        return CUDA_SUCCESS;
    }
    char *code = NULL;
    return ++calls == strtol(plan + length + 1, &code, 10) ? (CUresult)strtol(code + 1, NULL, 10)
                                                           : CUDA_SUCCESS;
}

CUresult enter(const char *function, enum need need) {
    lock();
    if (need != NEEDS_NOTHING && !started) {
        return CUDA_ERROR_NOT_INITIALIZED;
    }
    if (need == NEEDS_CONTEXT && (!current || !current->retained)) {
        return current ? CUDA_ERROR_CONTEXT_IS_DESTROYED : CUDA_ERROR_INVALID_CONTEXT;
    }
    const CUresult result = injected(function);
    if (need == NEEDS_CONTEXT && !current->sticky && result >= CUDA_ERROR_ILLEGAL_ADDRESS &&
        result <= CUDA_ERROR_LAUNCH_FAILED) {
        current->sticky = result;
    }
    return need == NEEDS_CONTEXT && current->sticky ? current->sticky : result;
}

static __attribute__((destructor)) void report(void) {
    const char *path = getenv("STANDIN_REPORT");
    FILE *file = path ? fopen(path, "w") : NULL;
    if (file) {
        fprintf(file, "resets %ld\nheld %ld\nrefused %ld\nstreams %ld\n", counters.resets,
                counters.held, counters.refused_allocations, counters.streams);
        fprintf(file, "launches0 %ld\nlaunches1 %ld\n", contexts[0].launches, contexts[1].launches);
        fprintf(file, "arithmetic %" PRIu64 "\ndivisions %" PRIu64 "\n", counters.arithmetic,
                counters.divisions);
        fprintf(file, "atomics %" PRIu64 "\nbytes %" PRIu64 "\n", counters.atomics, counters.bytes);
        fclose(file);
    }
}

static int device_count(void) { return (int)setting("STANDIN_DEVICES", 1); }
static bool is_device(int device) {
    return device >= 0 && device < device_count() && device < MAX_DEVICES;
}

static CUresult give(int *to, int value) {
    *to = value;
    return CUDA_SUCCESS;
}

static CUresult start(unsigned flags) {
    started = flags == 0 && device_count() > 0;
    return flags ? CUDA_ERROR_INVALID_VALUE : started ? CUDA_SUCCESS : CUDA_ERROR_NO_DEVICE;
}

CUresult cuInit(unsigned Flags) { CALL(NEEDS_NOTHING, start(Flags)); }
CUresult cuDriverGetVersion(int *driverVersion) {
    CALL(NEEDS_NOTHING, give(driverVersion, (int)setting("STANDIN_DRIVER", CUDA_VERSION)));
}
CUresult cuDeviceGetCount(int *count) { CALL(NEEDS_INIT, give(count, device_count())); }

CUresult cuGetErrorName(CUresult error, const char **pStr) {
#define NAMED(name)    \
    case name:         \
        *pStr = #name; \
        return CUDA_SUCCESS
    switch (error) {
        NAMED(CUDA_ERROR_INVALID_VALUE);
        NAMED(CUDA_ERROR_OUT_OF_MEMORY);
        NAMED(CUDA_ERROR_INVALID_PTX);
        NAMED(CUDA_ERROR_ILLEGAL_ADDRESS);
        NAMED(CUDA_ERROR_LAUNCH_TIMEOUT);
        NAMED(CUDA_ERROR_UNKNOWN);
    default:
        *pStr = NULL;
        return CUDA_ERROR_INVALID_VALUE;
    }
}

CUresult cuGetErrorString(CUresult error, const char **pStr) {
    const CUresult known = cuGetErrorName(error, pStr);
    *pStr = known == CUDA_SUCCESS ? "an emulated error" : NULL;
    return known;
}

#define WITH_DEVICE(device, body) \
    CALL(NEEDS_INIT, is_device(device) ? (body) : CUDA_ERROR_INVALID_DEVICE)

CUresult cuDeviceGet(CUdevice *device, int ordinal) { WITH_DEVICE(ordinal, give(device, ordinal)); }

CUresult cuDeviceGetName(char *name, int len, CUdevice dev) {
    WITH_DEVICE(dev, (snprintf(name, (size_t)len, "Emulated GPU %d (PTX run on the CPU)", dev),
                      CUDA_SUCCESS));
}

static CUresult attribute(int *value, CUdevice_attribute which) {
    const int architecture = (int)setting("STANDIN_ARCH", 80);
    const int multiprocessors = (int)setting("STANDIN_MULTIPROCESSORS", 2);
    switch (which) {
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR:
        return give(value, architecture / 10);
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR:
        return give(value, architecture % 10);
    case CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT:
        return give(value, multiprocessors);
    case CU_DEVICE_ATTRIBUTE_CLOCK_RATE: /* so that they claim the work of an A100's 108 */
        return give(value, 1410000 * 108 / multiprocessors);
    case CU_DEVICE_ATTRIBUTE_SINGLE_TO_DOUBLE_PRECISION_PERF_RATIO:
        return give(value, (int)setting("STANDIN_FP64_RATIO", 2));
    default:
        return CUDA_ERROR_INVALID_VALUE;
    }
}

CUresult cuDeviceGetAttribute(int *pi, CUdevice_attribute attrib, CUdevice dev) {
    WITH_DEVICE(dev, attribute(pi, attrib));
}

static CUresult retain(CUcontext context, int change) {
    if (context->retained + change < 0) {
        return CUDA_ERROR_INVALID_CONTEXT;
    }
    context->retained += change;
    counters.resets += context->retained == 0;
    return CUDA_SUCCESS;
}

/* Retaining does not make the context current. */
CUresult cuDevicePrimaryCtxRetain(CUcontext *pctx, CUdevice dev) {
    WITH_DEVICE(dev, retain(*pctx = &contexts[dev], 1));
}
CUresult cuDevicePrimaryCtxRelease(CUdevice dev) { WITH_DEVICE(dev, retain(&contexts[dev], -1)); }
CUresult cuCtxSetCurrent(CUcontext ctx) { CALL(NEEDS_INIT, (current = ctx, CUDA_SUCCESS)); }
CUresult cuCtxGetCurrent(CUcontext *pctx) { CALL(NEEDS_INIT, (*pctx = current, CUDA_SUCCESS)); }
