/* One worker's stream, and its batch: on the device, and in pinned memory as far as the host looks
 * at it. */
#include <stdlib.h>

#include "backend/cuda/engine.h"

tumble_status launch_threads(const struct cuda_buffers *s, CUfunction entry, int threads,
                             void **arguments) {
    const int blocks = threads ? (threads + BLOCK_THREADS - 1) / BLOCK_THREADS : 1;
    return CU(cuLaunchKernel, entry, (unsigned)blocks, 1, 1, BLOCK_THREADS, 1, 1, 0, s->stream,
              arguments, NULL);
}

tumble_status cuda_launch(struct batch_buffers *buffers, enum entry entry,
                          const struct launch *job) {
    struct cuda_buffers *s = (struct cuda_buffers *)buffers;
    struct launch copy = *job;
    if (entry == ENTRY_record && buffers->batch.count > 0) {
        TRY(clear_totals(s));
    }
    s->on_device.count = buffers->batch.count;
    return launch_threads(s, s->gpu->entries[entry], s->on_device.count,
                          (void *[]){&s->on_device, &copy});
}

static CUdeviceptr mirror_of(const struct cuda_buffers *s, const void *array) {
    return s->memory + (CUdeviceptr)((const char *)array - s->pinned);
}

tumble_status cuda_send(struct batch_buffers *buffers, void *array, size_t size) {
    const struct cuda_buffers *s = (const struct cuda_buffers *)buffers;
    return size ? CU(cuMemcpyHtoDAsync, mirror_of(s, array), array, size, s->stream) : TUMBLE_OK;
}

tumble_status cuda_fetch(struct batch_buffers *buffers, void *array, size_t size) {
    const struct cuda_buffers *s = (const struct cuda_buffers *)buffers;
    return size ? CU(cuMemcpyDtoHAsync, array, mirror_of(s, array), size, s->stream) : TUMBLE_OK;
}

tumble_status cuda_wait(struct batch_buffers *buffers) {
    return CU(cuStreamSynchronize, ((const struct cuda_buffers *)buffers)->stream);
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
    TRY(CU(cuMemAlloc, &memory, batch_lay_out(plan, 0, true, &s->on_device)));
    s->memory = memory;
    TRY(CU(cuMemAllocHost, &pinned, batch_lay_out(plan, 0, false, batch)));
    s->pinned = pinned;
    batch_lay_out(plan, (uintptr_t)pinned, false, batch);
    batch_lay_out(plan, (uintptr_t)memory, true, &s->on_device);
    s->on_device.image = device_pointer(s->image);
    TRY(cuda_send(&s->buffers, batch->numbers, batch_set_numbers(plan, batch)));

    /* The driver finds room for a kernel's code and stack at its first launch. An empty one makes
     * that happen here, where a smaller batch can still be tried. */
    for (int entry = 0; entry < ENTRIES; entry++) {
        TRY(cuda_launch(&s->buffers, (enum entry)entry, &(struct launch){0}));
    }
    return cuda_wait(&s->buffers);
}

static tumble_status equip(struct cuda_buffers *s, int wanted) {
    CUstream stream = NULL;
    TRY(CU(cuCtxSetCurrent, s->gpu->device.context));
    TRY(CU(cuStreamCreate, &stream, CU_STREAM_NON_BLOCKING));
    s->stream = stream;
    const tumble_status for_totals = allocate_totals(s);
    if (for_totals != TUMBLE_OK && driver_was_out_of_memory()) {
        return fail(TUMBLE_UNAVAILABLE, "%s has no memory for the image and the statistics: %s",
                    s->gpu->device.name, tumble_error());
    }
    TRY(for_totals);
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
        status = cuda_wait(&s->buffers);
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
    free_totals(s, &status);
    free(s);
    return status;
}

tumble_status cuda_acquire(struct engine *engine, int worker, int wanted, struct gathered *gathered,
                           struct batch_buffers **buffers) {
    const struct cuda_engine *cuda = (const struct cuda_engine *)engine;
    struct cuda_buffers *s = calloc(1, sizeof *s);
    if (!s) {
        return out_of_memory();
    }
    s->buffers = (struct batch_buffers){engine, .gathered = gathered};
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
