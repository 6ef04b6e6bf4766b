#include "backend/host.h"

#include <stdlib.h>
#include <string.h>

#include "base/helpers.h"

/* Enough slots that a pack's queues fill about evenly, and few enough to stay in the cache. */
enum { HOST_SLOTS = 64, ALIGNMENT = 256 };

void host_engine_init(struct host_engine *host, const struct backend *backend,
                      const struct plan *plan, const tumble_options *options) {
    host->engine = (struct engine){
        .backend = backend,
        .plan = plan,
        .reduce = options->backend == BACKEND_REFERENCE ? reduce_scalar : reducer_for(options->isa),
        .dense = &blas_dense,
        .workers = host_threads(options),
        .lanes = host->steps->lanes,
        .batch_members = TILE * (!plan->section_senses || may_stop(plan) ? 64
                                 : HAS_CLOCKS(plan)                      ? 8
                                                                         : 1),
        .batches_each = HAS_CLOCKS(plan) ? 4 : 16}; /* lanes are refilled from within a batch */
}

struct batch_buffers *host_buffers(struct engine *engine, size_t size, int wanted,
                                   struct gathered *gathered) {
    struct batch batch = {.image = gathered->image.pixels,
                          .capacity = whole_tiles(wanted),
                          .slots = engine->plan->section_senses ? HOST_SLOTS : 0};
    const size_t front = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    const size_t whole = front + batch_lay_out(engine->plan, 0, true, &batch);
    struct batch_buffers *buffers = aligned_alloc(ALIGNMENT, whole);
    if (buffers) {
        memset(buffers, 0, whole);
        batch_lay_out(engine->plan, (uintptr_t)buffers + front, true, &batch);
        batch_set_numbers(engine->plan, &batch);
        *buffers = (struct batch_buffers){engine, batch, gathered};
    }
    return buffers;
}

tumble_status host_acquire(struct engine *engine, int worker, int wanted, struct gathered *gathered,
                           struct batch_buffers **buffers) {
    (void)worker;
    *buffers = host_buffers(engine, sizeof **buffers, wanted, gathered);
    return *buffers ? TUMBLE_OK : out_of_memory();
}

tumble_status host_release(struct batch_buffers *buffers) {
    free(buffers);
    return TUMBLE_OK;
}

tumble_status host_launch(struct batch_buffers *buffers, enum entry entry,
                          const struct launch *job) {
    const struct host_engine *host = (const struct host_engine *)buffers->engine;
    const struct host_kernel *kernel = (int)entry < FIRST_ROW_ENTRY ? host->steps : host->rows;
    kernel->entry[entry](host->engine.plan, &buffers->batch, job);
    return TUMBLE_OK;
}

tumble_status host_in_place(struct batch_buffers *buffers, void *array, size_t size) {
    (void)buffers, (void)array, (void)size;
    return TUMBLE_OK;
}

tumble_status host_wait(struct batch_buffers *buffers) {
    (void)buffers;
    return TUMBLE_OK;
}

tumble_status host_reduce(struct batch_buffers *buffers, int64_t time) {
    return series_reduce(&buffers->gathered->series, time, buffers->engine->reduce,
                         buffers->batch.summary, buffers->batch.count);
}
