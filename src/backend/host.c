#include "backend/host.h"

#include <stdlib.h>
#include <string.h>

#include "base/cores.h"

/* Enough slots that a pack's queues fill about evenly, and few enough to stay in the cache. */
enum { HOST_SLOTS = 64, ALIGNMENT = 256 };

int host_threads(const tumble_options *options) {
    return options->threads ? options->threads : usable_cores(options->ranks.local_size);
}

void host_engine_init(struct host_engine *host, const struct backend *backend,
                      const struct plan *plan, const tumble_options *options,
                      const struct host_kernel *kernel) {
    host->kernel = kernel;
    host->engine =
        (struct engine){.backend = backend,
                        .plan = plan,
                        .dense = &blas_dense,
                        .workers = host_threads(options),
                        .lanes = kernel->lanes,
                        .batch_members = plan->section_senses && !plan->stops ? TILE : 64 * TILE,
                        .batches_each = 16};
}

tumble_status host_acquire(struct engine *engine, int worker, int wanted,
                           struct batch_buffers **buffers) {
    (void)worker;
    struct batch batch = {.capacity = whole_tiles(wanted),
                          .slots = engine->plan->section_senses ? HOST_SLOTS : 0};
    const size_t size = ALIGNMENT + batch_lay_out(engine->plan, 0, &batch);
    _Static_assert(sizeof **buffers <= ALIGNMENT, "the buffers stands in front of its arrays");
    *buffers = aligned_alloc(ALIGNMENT, size);
    if (!*buffers) {
        return out_of_memory();
    }
    memset(*buffers, 0, size);
    batch_lay_out(engine->plan, (uintptr_t)*buffers + ALIGNMENT, &batch);
    **buffers = (struct batch_buffers){engine, batch};
    return TUMBLE_OK;
}

tumble_status host_release(struct batch_buffers *buffers) {
    free(buffers);
    return TUMBLE_OK;
}

tumble_status host_in_place(struct batch_buffers *buffers) {
    (void)buffers;
    return TUMBLE_OK;
}

static void call(struct batch_buffers *buffers, enum entry entry, const struct launch *job) {
    const struct host_engine *host = (const struct host_engine *)buffers->engine;
    host->kernel->entry[entry](host->engine.plan, &buffers->batch, job);
}

tumble_status host_advance(struct batch_buffers *buffers, const struct launch *job) {
    call(buffers, ENTRY_ADVANCE, job);
    call(buffers, ENTRY_LOCATE, job);
    return TUMBLE_OK;
}

tumble_status host_sample(struct batch_buffers *buffers, const struct launch *job) {
    call(buffers, ENTRY_SAMPLE, job);
    return TUMBLE_OK;
}
