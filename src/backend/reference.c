/* The reference back end: the kernel as scalar C, built into the library. */
#include <stdlib.h>

#include "backend/host.h"

/* The build compiles kernels/entry/reference.c under each of these names. The baseline of x86-64
 * has no fused multiply-add and calls libm for it; the _fma ones use the instruction. */
extern const struct host_kernel reference_double, reference_single;
extern const struct host_kernel reference_double_fma, reference_single_fma;

static const struct host_kernel *kernel_for(const struct plan *plan) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("fma")) {
        return plan->single ? &reference_single_fma : &reference_double_fma;
    }
#endif
    return plan->single ? &reference_single : &reference_double;
}

static tumble_status reference_open(const struct plan *plan, const tumble_options *options,
                                    struct engine **engine) {
    struct host_engine *host = malloc(sizeof *host);
    if (!host) {
        return out_of_memory();
    }
    host_engine_init(host, &reference_backend, plan, options, kernel_for(plan));
    facts_text(&host->engine.about, "provenance", "backend", "reference");
    *engine = &host->engine;
    return TUMBLE_OK;
}

static tumble_status reference_close(struct engine *engine) {
    free(engine);
    return TUMBLE_OK;
}

const struct backend reference_backend = {reference_open, reference_close, HOST_OPERATIONS};
