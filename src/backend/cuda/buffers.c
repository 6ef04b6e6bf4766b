/* One worker's stream, and its batch: the same layout in pinned memory and on the device. */
#include <stdlib.h>

#include "backend/cuda/engine.h"

enum { BLOCK_THREADS = 128 };

struct cuda_buffers {
    struct batch_buffers buffers;
    const struct gpu *gpu;
    CUstream stream;
    char *pinned;
    CUdeviceptr memory;
    struct batch on_device;
};

static tumble_status launch(struct cuda_buffers *s, enum entry entry, const struct launch *job) {
    struct launch copy = *job;
    void *arguments[] = {&s->on_device, &copy};
    s->on_device.count = s->buffers.batch.count;
    const int blocks =
        s->on_device.count ? (s->on_device.count + BLOCK_THREADS - 1) / BLOCK_THREADS : 1;
    return CU(cuLaunchKernel, s->gpu->entries[entry], (unsigned)blocks, 1, 1, BLOCK_THREADS, 1, 1,
              0, s->stream, arguments, NULL);
}

static CUdeviceptr mirror_of(const struct cuda_buffers *s, const void *host) {
    return s->memory + (CUdeviceptr)((const char *)host - s->pinned);
}

static tumble_status send(struct cuda_buffers *s, const void *host, size_t size) {
    return CU(cuMemcpyHtoDAsync, mirror_of(s, host), host, size, s->stream);
}

static tumble_status fetch(struct cuda_buffers *s, void *host, size_t size) {
    return CU(cuMemcpyDtoHAsync, host, mirror_of(s, host), size, s->stream);
}

static tumble_status wait_for(const struct cuda_buffers *s) {
    return CU(cuStreamSynchronize, s->stream);
}

/* The bytes of the tiles in use, in an array of so many rows. */
static size_t used_bytes(const struct batch_buffers *buffers, int rows) {
    return (size_t)whole_tiles(buffers->batch.count) * (size_t)rows *
           number_size(buffers->engine->plan);
}

static void free_batch(struct cuda_buffers *s, tumble_status *status) {
    if (s->memory) {
        CU_TIDY(status, cuMemFree, s->memory);
    }
    if (s->pinned) {
        CU_TIDY(status, cuMemFreeHost, s->pinned);
    }
    s->memory = 0;
    s->pinned = NULL;
}

static tumble_status allocate_batch(struct cuda_buffers *s, int capacity) {
    const struct plan *plan = s->buffers.engine->plan;
    struct batch *batch = &s->buffers.batch;
    CUdeviceptr memory = 0;
    void *pinned = NULL;
    s->on_device = *batch = (struct batch){.capacity = capacity, .slots = cuda_slots(plan)};
    const size_t size = batch_lay_out(plan, 0, batch);
    TRY(CU(cuMemAlloc, &memory, size));
    s->memory = memory;
    TRY(CU(cuMemAllocHost, &pinned, size));
    s->pinned = pinned;
    batch_lay_out(plan, (uintptr_t)pinned, batch);
    batch_lay_out(plan, (uintptr_t)memory, &s->on_device);

    /* The driver finds room for a kernel's code and stack at its first launch. An empty one makes
     * that happen here, where a smaller batch can still be tried. */
    for (int entry = 0; entry < ENTRIES; entry++) {
        TRY(launch(s, (enum entry)entry, &(struct launch){0}));
    }
    return wait_for(s);
}

static tumble_status equip(struct cuda_buffers *s, int wanted) {
    CUstream stream = NULL;
    TRY(CU(cuCtxSetCurrent, s->gpu->device.context));
    TRY(CU(cuStreamCreate, &stream, CU_STREAM_NON_BLOCKING));
    s->stream = stream;
    for (int capacity =
             whole_tiles(wanted < s->gpu->batch_members ? wanted : s->gpu->batch_members);
         ; capacity = whole_tiles(capacity / 2)) {
        tumble_status status = allocate_batch(s, capacity);
        if (status == TUMBLE_OK || !driver_was_out_of_memory()) {
            return status;
        }
        if (capacity == TILE) {
            return fail(TUMBLE_UNAVAILABLE, "%s has no memory for even %d members: %s",
                        s->gpu->device.name, TILE, tumble_error());
        }
        status = wait_for(s);
        free_batch(s, &status);
        TRY(status);
    }
}

static tumble_status dismantle(struct cuda_buffers *s, tumble_status status) {
    if (s->stream) {
        CU_TIDY(&status, cuStreamSynchronize, s->stream);
        CU_TIDY(&status, cuStreamDestroy, s->stream);
    }
    free_batch(s, &status);
    free(s);
    return status;
}

tumble_status cuda_acquire(struct engine *engine, int worker, int wanted,
                           struct batch_buffers **buffers) {
    const struct cuda_engine *cuda = (const struct cuda_engine *)engine;
    struct cuda_buffers *s = calloc(1, sizeof *s);
    if (!s) {
        return out_of_memory();
    }
    s->buffers.engine = engine;
    s->gpu = &cuda->gpus[worker % cuda->count];
    const tumble_status status = equip(s, wanted);
    if (status != TUMBLE_OK) {
        return dismantle(s, status);
    }
    *buffers = &s->buffers;
    return TUMBLE_OK;
}

tumble_status cuda_release(struct batch_buffers *buffers) {
    return dismantle((struct cuda_buffers *)buffers, TUMBLE_OK);
}

tumble_status cuda_upload(struct batch_buffers *buffers) {
    struct cuda_buffers *s = (struct cuda_buffers *)buffers;
    const struct batch *batch = &buffers->batch;
    const size_t count = (size_t)batch->count;
    TRY(send(s, batch->parameters, used_bytes(buffers, buffers->engine->plan->parameters)));
    TRY(send(s, batch->state, used_bytes(buffers, buffers->engine->plan->state_rows)));
    TRY(send(s, batch->step, count * sizeof *batch->step));
    TRY(send(s, batch->status, count * sizeof *batch->status));
    return wait_for(s);
}

/* Copies the slots that some member has filled, and the stops. */
static tumble_status drain(struct cuda_buffers *s) {
    const struct batch *batch = &s->buffers.batch;
    int slots = 0;
    bool stopped = false;
    for (int i = 0; i < batch->count; i++) {
        if (batch->queued[i] < 0 || batch->queued[i] > batch->slots || batch->status[i] < 0 ||
            batch->status[i] >= STATUSES) {
            return fail(TUMBLE_FAILED, "%s returned a damaged batch", s->gpu->device.name);
        }
        slots = batch->queued[i] > slots ? batch->queued[i] : slots;
        stopped = stopped || batch->status[i] == STATUS_STOPPED;
    }
    if (stopped) {
        TRY(fetch(s, batch->stops, used_bytes(&s->buffers, RECORD_ROWS)));
    }
    for (int slot = 0; slot < slots; slot++) {
        TRY(fetch(s, crossing_slot(s->buffers.engine->plan, batch, slot),
                  used_bytes(&s->buffers, RECORD_ROWS)));
        TRY(fetch(s, batch->crossing_step + (size_t)slot * (size_t)batch->capacity,
                  (size_t)batch->count * sizeof *batch->crossing_step));
    }
    return slots > 0 || stopped ? wait_for(s) : TUMBLE_OK;
}

tumble_status cuda_advance(struct batch_buffers *buffers, const struct launch *job) {
    struct cuda_buffers *s = (struct cuda_buffers *)buffers;
    const struct batch *batch = &buffers->batch;
    const size_t count = (size_t)batch->count;
    TRY(launch(s, ENTRY_ADVANCE, job));
    if (batch->slots > 0 || buffers->engine->plan->stops > 0) {
        TRY(launch(s, ENTRY_LOCATE, job));
    }
    TRY(fetch(s, batch->step, count * sizeof *batch->step));
    TRY(fetch(s, batch->status, count * sizeof *batch->status));
    TRY(fetch(s, batch->queued, count * sizeof *batch->queued));
    TRY(wait_for(s));
    return drain(s);
}

tumble_status cuda_sample(struct batch_buffers *buffers, const struct launch *job) {
    struct cuda_buffers *s = (struct cuda_buffers *)buffers;
    TRY(launch(s, ENTRY_SAMPLE, job));
    TRY(fetch(s, buffers->batch.sample, used_bytes(buffers, RECORD_ROWS)));
    return wait_for(s);
}

tumble_status cuda_download(struct batch_buffers *buffers) {
    struct cuda_buffers *s = (struct cuda_buffers *)buffers;
    TRY(fetch(s, buffers->batch.state, used_bytes(buffers, buffers->engine->plan->state_rows)));
    return wait_for(s);
}
