#include "backend/host.h"

#include <stdlib.h>
#include <string.h>

#include "base/cores.h"

/* Enough slots that a pack's queues fill about evenly, and few enough to stay in the cache. */
enum { HOST_SLOTS = 64, ALIGNMENT = 256 };

int host_threads(const tumble_options *options) {
    return options->threads ? options->threads : usable_cores(options->team.local_size);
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
                           struct station **station) {
    (void)worker;
    struct batch batch = {.capacity = whole_tiles(wanted),
                          .slots = engine->plan->section_senses ? HOST_SLOTS : 0};
    const size_t size = ALIGNMENT + batch_lay_out(engine->plan, 0, &batch);
    _Static_assert(sizeof **station <= ALIGNMENT, "the station stands in front of its arrays");
    *station = aligned_alloc(ALIGNMENT, size);
    if (!*station) {
        return out_of_memory();
    }
    memset(*station, 0, size);
    batch_lay_out(engine->plan, (uintptr_t)*station + ALIGNMENT, &batch);
    **station = (struct station){engine, batch};
    return TUMBLE_OK;
}

tumble_status host_release(struct station *station) {
    free(station);
    return TUMBLE_OK;
}

tumble_status host_in_place(struct station *station) {
    (void)station;
    return TUMBLE_OK;
}

static void call(struct station *station, enum entry entry, const struct launch *job) {
    const struct host_engine *host = (const struct host_engine *)station->engine;
    host->kernel->entry[entry](host->engine.plan, &station->batch, job);
}

tumble_status host_advance(struct station *station, const struct launch *job) {
    call(station, ENTRY_ADVANCE, job);
    call(station, ENTRY_LOCATE, job);
    return TUMBLE_OK;
}

tumble_status host_sample(struct station *station, const struct launch *job) {
    call(station, ENTRY_SAMPLE, job);
    return TUMBLE_OK;
}
