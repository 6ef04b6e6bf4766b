#include "backend/host.h"

#include <math.h>
#include <stdlib.h>

#include "base/helpers.h"

/* Enough slots that a pack's queues fill about evenly, and few enough to stay in the cache. */
enum { HOST_SLOTS = 64, ALIGNMENT = 256 };

/* The crossings of a batch should stay in the cache. A short run has few, and more members then
 * share the cost of each launch. */
static int tiles_of_batch(const struct plan *plan, const struct workload *workload) {
    if (!plan->section_senses || may_stop(plan)) {
        return 64;
    }
    return HAS_CLOCKS(plan) ? 8 : (int)fmax(1, fmin(2048 / fmax(workload->steps, 1), 16));
}

void host_engine_init(struct host_engine *host, const struct backend *backend,
                      const struct plan *plan, const tumble_options *options,
                      const struct workload *workload) {
    host->engine = (struct engine){
        .backend = backend,
        .plan = plan,
        .reduce = options->backend == BACKEND_REFERENCE ? reduce_scalar : reducer_for(options->isa),
        .dense = &blas_dense,
        .workers = host_threads(options),
        .lanes = host->steps->lanes,
        .batch_members = TILE * tiles_of_batch(plan, workload),
        .batches_each = HAS_CLOCKS(plan) ? 4 : 16}; /* lanes are refilled from within a batch */
}

struct batch_buffers *host_buffers(struct engine *engine, size_t size, int wanted,
                                   struct gathered *gathered) {
    struct batch batch = {.image = gathered->image.pixels,
                          .capacity = whole_tiles(wanted),
                          .slots = engine->plan->section_senses ? HOST_SLOTS : 0};
    /* Most slots are never used, and calloc() leaves their pages alone. */
    struct batch_buffers *buffers =
        calloc(1, size + ALIGNMENT + batch_lay_out(engine->plan, 0, true, &batch));
    if (buffers) {
        const uintptr_t arrays = ((uintptr_t)buffers + size + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
        batch_lay_out(engine->plan, arrays, true, &batch);
        batch_share_numbers(engine->plan, &batch);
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
