/* The reference back end: the kernels as scalar C, built into the library. */
#include <stdlib.h>

#include "backend/host.h"

/* The build compiles the files kernels/entry/reference*.c under these names. The baseline of x86-64
 * has no fused multiply-add and calls libm for it; the _fma ones use the instruction. */
extern const struct host_kernel reference_double, reference_single, reference_rows;
extern const struct host_kernel reference_double_fma, reference_single_fma, reference_rows_fma;
extern const struct host_kernel reference_plain_fma;
extern const struct host_kernel reference_dual_double, reference_dual_single;
extern const struct host_kernel reference_dual_double_fma;

#ifdef __x86_64__
#define BUILT_IN(name) (__builtin_cpu_supports("fma") ? &name##_fma : &name)
#else
#define BUILT_IN(name) (&name)
#endif

const struct host_kernel *built_in_rows(void) { return BUILT_IN(reference_rows); }

static const struct host_kernel *built_in_steps(const struct plan *plan) {
    if (plan->coordinates) {
        return plan->single ? &reference_dual_single : BUILT_IN(reference_dual_double);
    }
#ifdef __x86_64__
    const bool is_plain = plan->user_states == 0 && !(plan->programs_used & ~EVENT_PROGRAMS);
    if (is_plain && !plan->single && __builtin_cpu_supports("fma")) {
        return &reference_plain_fma;
    }
#endif
    return plan->single ? BUILT_IN(reference_single) : BUILT_IN(reference_double);
}

static tumble_status reference_open(const struct plan *plan, const tumble_options *options,
                                    const struct workload *workload, struct engine **engine) {
    struct host_engine *host = malloc(sizeof *host);
    if (!host) {
        return out_of_memory();
    }
    host->steps = built_in_steps(plan);
    host->rows = built_in_rows();
    host_engine_init(host, &reference_backend, plan, options, workload);
    facts_text(&host->engine.about, "provenance", "backend", "reference");
    *engine = &host->engine;
    return TUMBLE_OK;
}

static tumble_status reference_close(struct engine *engine) {
    free(engine);
    return TUMBLE_OK;
}

const struct backend reference_backend = {reference_open, reference_close, HOST_OPERATIONS};
