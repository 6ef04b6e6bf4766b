/* Streams. Copies and launches only queue up, and happen when a synchronisation forces them. */
#include <stdlib.h>
#include <time.h>

#include "standin.h"

enum { ARGUMENT_BYTES = 512 };

struct work {
    struct work *next;
    CUresult (*run)(struct work *work, CUcontext context);
    CUresult (*call)(const void *arguments, CUcontext context);
    void *host;
    CUdeviceptr address;
    size_t size;
    bool to_device;
    const struct entry_point *entry;
    unsigned blocks, block_size;
    _Alignas(16) unsigned char arguments[MAX_ARGUMENTS][ARGUMENT_BYTES];
};

struct CUstream_st {
    CUcontext context;
    struct work *first, **end;
};

static CUresult enqueue(CUstream stream, const struct work *work) {
    if (!stream || stream->context != current_context()) {
        return CUDA_ERROR_INVALID_HANDLE;
    }
    struct work *copy = malloc(sizeof *copy);
    if (!copy) {
        abort();
    }
    *copy = *work;
    *stream->end = copy;
    stream->end = &copy->next;
    return CUDA_SUCCESS;
}

static CUresult run_call(struct work *work, CUcontext context) {
    return work->call(work->arguments[0], context);
}

CUresult queue_call(CUstream stream, CUresult (*run)(const void *, CUcontext),
                    const void *arguments, size_t size) {
    struct work work = {.run = run_call, .call = run};
    memcpy(work.arguments[0], arguments, size);
    return enqueue(stream, &work);
}

static CUresult run_copy(struct work *work, CUcontext context) {
    unsigned char *device = device_bytes(context, work->address, work->size);
    if (!device || !is_pinned(work->host, work->size)) {
        return CUDA_ERROR_ILLEGAL_ADDRESS;
    }
    counters.bytes += work->size;
    memcpy(work->to_device ? device : work->host, work->to_device ? work->host : device,
           work->size);
    return CUDA_SUCCESS;
}

/* The driver would take pageable memory, but then the copy would not overlap anything. */
static CUresult copy_later(void *host, CUdeviceptr address, size_t size, bool to_device,
                           CUstream stream) {
    if (!is_pinned(host, size) || !device_bytes(current_context(), address, size)) {
        return CUDA_ERROR_INVALID_VALUE;
    }
    return enqueue(stream, &(struct work){.run = run_copy,
                                          .host = host,
                                          .address = address,
                                          .size = size,
                                          .to_device = to_device});
}

CUresult cuMemcpyHtoDAsync(CUdeviceptr dstDevice, const void *srcHost, size_t ByteCount,
                           CUstream hStream) {
    CALL(NEEDS_CONTEXT, copy_later((void *)srcHost, dstDevice, ByteCount, true, hStream));
}

CUresult cuMemcpyDtoHAsync(void *dstHost, CUdeviceptr srcDevice, size_t ByteCount,
                           CUstream hStream) {
    CALL(NEEDS_CONTEXT, copy_later(dstHost, srcDevice, ByteCount, false, hStream));
}

/* A number for each thread of a launch, in an order of its own, since none is promised. */
static uint32_t *shuffled_threads(const struct work *work) {
    static _Thread_local unsigned short seed[3];
    const uint32_t count = work->blocks * work->block_size;
    uint32_t *threads = calloc(count, sizeof *threads);
    if (!threads) {
        abort();
    }
    seed[0] ^= (unsigned short)setting("STANDIN_SHUFFLE", 0);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t other = (uint32_t)nrand48(seed) % (i + 1);
        threads[i] = threads[other];
        threads[other] = i;
    }
    return threads;
}

static CUresult run_threads(const struct work *work, const uint32_t *threads, struct thread *t) {
    switch (setjmp(t->fault)) {
    case FAULT_ADDRESS:
        return CUDA_ERROR_ILLEGAL_ADDRESS;
    case FAULT_ALIGNMENT:
        return CUDA_ERROR_MISALIGNED_ADDRESS;
    default:
        break;
    }
    for (uint32_t i = 0; i < work->blocks * work->block_size; i++) {
        t->block = threads[i] / work->block_size;
        t->thread = threads[i] % work->block_size;
        work->entry->run(t);
    }
    return CUDA_SUCCESS;
}

static long thread_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1000 * now.tv_sec + now.tv_nsec / 1000000;
}

static CUresult run_kernel(struct work *work, CUcontext context) {
    const struct CUctx_st seen = *context;
    struct thread t = {
        .block_size = work->block_size, .regions = seen.regions, .region_count = seen.region_count};
    for (int i = 0; i < MAX_ARGUMENTS; i++) {
        t.arguments[i] = work->arguments[i];
    }
    leave(CUDA_SUCCESS);
    uint32_t *threads = shuffled_threads(work);
    const long start = thread_milliseconds();
    const CUresult result = run_threads(work, threads, &t);
    free(threads);
    const bool late = thread_milliseconds() - start > setting("STANDIN_WATCHDOG", 1L << 40);
    lock();
    context->launches += t.arithmetic > 0;
    counters.arithmetic += t.arithmetic;
    counters.atomics += t.atomics;
    counters.divisions += t.divisions;
    return late ? CUDA_ERROR_LAUNCH_TIMEOUT : result;
}

/* Arguments are taken by value during the call. */
static CUresult launch_later(CUfunction f, unsigned blocks, unsigned block_size, CUstream stream,
                             void **arguments) {
    if (blocks == 0 || blocks > INT32_MAX || block_size == 0 || block_size > 1024 || !arguments) {
        return CUDA_ERROR_INVALID_VALUE;
    }
    if (f->context != current_context()) {
        return CUDA_ERROR_INVALID_HANDLE;
    }
    /* A block has 65,536 registers, and a thread may need 255. */
    if (block_size > 256) {
        return CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES;
    }
    struct work work = {
        .run = run_kernel, .entry = f->entry, .blocks = blocks, .block_size = block_size};
    for (int i = 0; i < f->entry->argument_count; i++) {
        memcpy(work.arguments[i], arguments[i], f->entry->sizes[i]);
    }
    return enqueue(stream, &work);
}

CUresult cuLaunchKernel(CUfunction f, unsigned gridDimX, unsigned gridDimY, unsigned gridDimZ,
                        unsigned blockDimX, unsigned blockDimY, unsigned blockDimZ,
                        unsigned sharedMemBytes, CUstream hStream, void **kernelParams,
                        void **extra) {
    const bool plain = gridDimY == 1 && gridDimZ == 1 && blockDimY == 1 && blockDimZ == 1 &&
                       sharedMemBytes == 0 && !extra;
    CALL(NEEDS_CONTEXT, plain ? launch_later(f, gridDimX, blockDimX, hStream, kernelParams)
                              : CUDA_ERROR_NOT_SUPPORTED);
}

/* A fault ruins the context. */
static CUresult synchronise(CUstream stream) {
    if (!stream || stream->context != current_context()) {
        return CUDA_ERROR_INVALID_HANDLE;
    }
    CUcontext context = stream->context;
    while (stream->first) {
        struct work *work = stream->first;
        const CUresult result = context->sticky ? context->sticky : work->run(work, context);
        context->sticky = context->sticky ? context->sticky : result;
        stream->first = work->next;
        free(work);
    }
    stream->end = &stream->first;
    return context->sticky;
}

static CUresult create(CUstream *stream) {
    *stream = calloc(1, sizeof **stream);
    if (!*stream) {
        abort();
    }
    **stream = (struct CUstream_st){current_context(), NULL, &(*stream)->first};
    counters.held++;
    counters.streams++;
    return CUDA_SUCCESS;
}

static CUresult destroy(CUstream stream) {
    const CUresult result = synchronise(stream);
    if (result != CUDA_ERROR_INVALID_HANDLE) {
        free(stream);
        counters.held--;
    }
    return result;
}

CUresult cuStreamCreate(CUstream *phStream, unsigned Flags) {
    CALL(NEEDS_CONTEXT,
         Flags <= CU_STREAM_NON_BLOCKING ? create(phStream) : CUDA_ERROR_INVALID_VALUE);
}
CUresult cuStreamSynchronize(CUstream hStream) { CALL(NEEDS_CONTEXT, synchronise(hStream)); }
CUresult cuStreamDestroy(CUstream hStream) { CALL(NEEDS_CONTEXT, destroy(hStream)); }
