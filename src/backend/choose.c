#include "backend/backend.h"

#include <math.h>
#include <string.h>

#include "backend/estimate.h"
#include "compile/cuda.h"

static const struct backend *const backends[] = {[BACKEND_REFERENCE] = &reference_backend,
                                                 [BACKEND_CPU] = &cpu_backend,
                                                 [BACKEND_CUDA] = &cuda_backend};

static tumble_status open_backend(enum backend_choice choice, const struct plan *plan,
                                  const tumble_options *given, const struct workload *workload,
                                  struct engine **engine) {
    tumble_options options = *given;
    int devices = 0;
    options.backend = choice;
    if (choice == BACKEND_CUDA && !options.device && options.ranks.local_size > 0) {
        TRY(cuda_devices(&devices));
        options.device = options.ranks.local_rank % devices + 1;
    }
    if (choice == BACKEND_REFERENCE && plan->user_files) {
        return cpu_backend.open(plan, &options, workload, engine);
    }
    return (plan->dimension ? &dense_backend : backends[choice])
        ->open(plan, &options, workload, engine);
}

tumble_status implied_backend(const tumble_options *options, enum backend_choice *choice) {
    const struct {
        bool given;
        const char *name;
        enum backend_choice owner;
    } hints[] = {{options->isa != ISA_AUTO, "an isa", BACKEND_CPU},
                 {options->architecture != 0, "an arch", BACKEND_CUDA},
                 {options->device != 0, "a device", BACKEND_CUDA}};
    *choice = options->backend;
    for (int i = 0; i < COUNT(hints); i++) {
        if (hints[i].given && *choice != BACKEND_AUTO && *choice != hints[i].owner) {
            return fail(TUMBLE_BAD_INPUT, "%s belongs to the %s back end, not to %s", hints[i].name,
                        backend_names[hints[i].owner], backend_names[*choice]);
        }
        *choice = hints[i].given ? hints[i].owner : *choice;
    }
    return TUMBLE_OK;
}

/* Whether the reference would take more than some seconds. A step of a body-n costs about n³. */
static bool is_long(const struct plan *plan, const struct workload *workload) {
    const double n = plan->dimension;
    return workload->members * workload->steps * (1 + n * n * n) > 5e6;
}

/* The reason is in `why` if it does, and in the message if not. A short run does not even start the
 * driver. */
static tumble_status open_gpu_if_faster(const struct plan *plan, const tumble_options *options,
                                        const struct workload *workload, struct engine **engine,
                                        char why[MESSAGE_SIZE]) {
    const double on_cpu = cpu_seconds(plan, options, workload);
    struct gpu_rates rates;
    if (on_cpu <= gpu_start_seconds(plan)) {
        return fail(TUMBLE_UNAVAILABLE, "too little work to repay starting a GPU");
    }
    TRY(cuda_rates(plan, options, &rates));
    const double on_gpu = gpu_seconds(plan, &rates, workload);
    snprintf(why, MESSAGE_SIZE, "estimated at %.2g s on the GPU and %.2g s on the CPU", on_gpu,
             on_cpu);
    return on_gpu < on_cpu ? open_backend(BACKEND_CUDA, plan, options, workload, engine)
                           : fail(TUMBLE_UNAVAILABLE, "%s", why);
}

/* Whether the reference would finish before the kernels are compiled; if so, `why` says that. A
 * short compilation is always made, since the cache repays it to later runs. So is one for a share
 * of a run on several ranks, whose other shares have the same kernels, and for a run of unknown
 * length. */
static bool is_done_before_compiled(const struct plan *plan, const tumble_options *options,
                                    const struct workload *workload, char why[MESSAGE_SIZE]) {
    static const double SHORT_COMPILATION = 2; /* seconds */
    if (plan->dimension || plan->user_files || options->share ||
        (HAS_CLOCKS(plan) && !workload->steps_are_tried)) {
        return false;
    }
    const double running = reference_seconds(plan, options, workload);
    const double bar = fmax(running, SHORT_COMPILATION);
    const double compiling = compile_seconds(plan, options, bar);
    if (compiling <= bar) {
        return false;
    }
    snprintf(why, MESSAGE_SIZE, "estimated at %.2g s, and compiling for the CPU at %.0f s", running,
             compiling);
    return true;
}

static tumble_status open_fastest(const struct plan *plan, const tumble_options *options,
                                  const struct workload *workload, struct engine **engine) {
    char why[MESSAGE_SIZE] = "";
    if (is_done_before_compiled(plan, options, workload, why)) {
        TRY(open_backend(BACKEND_REFERENCE, plan, options, workload, engine));
        facts_text(&(*engine)->about, "provenance", "chosen_because", "%s", why);
        return TUMBLE_OK;
    }
    const tumble_status on_gpu = open_gpu_if_faster(plan, options, workload, engine, why);
    if (on_gpu != TUMBLE_OK) {
        snprintf(why, sizeof why, "%s", tumble_error());
    }
    if (on_gpu == TUMBLE_FAILED) {
        notify(options, "not using the GPU: %s", why);
    }
    const tumble_status status =
        on_gpu == TUMBLE_OK ? on_gpu : open_backend(BACKEND_CPU, plan, options, workload, engine);
    if (status == TUMBLE_INTERRUPTED || (plan->user_files && status != TUMBLE_OK)) {
        return status;
    }
    if (status != TUMBLE_OK && *memory_limit_note() && is_long(plan, workload) &&
        (status == TUMBLE_FAILED || plan->dimension)) {
        return fail(TUMBLE_FAILED,
                    "the cpu back end did not start; raise the limit on memory, or choose "
                    "--backend reference, which is much slower. The cause: %s",
                    tumble_error());
    }
    if (status != TUMBLE_OK) {
        snprintf(why, sizeof why, "%s", tumble_error());
        /* bench/methods.py measures this ratio. */
        notify(options,
               "using the reference back end, which is slower (the demo takes about 25 times as "
               "long): %s",
               why);
        TRY(open_backend(BACKEND_REFERENCE, plan, options, workload, engine));
    }
    facts_text(&(*engine)->about, "provenance", "chosen_because", "%.*s", (int)strcspn(why, "\n"),
               why);
    return TUMBLE_OK;
}

tumble_status engine_open(const struct plan *plan, const tumble_options *options,
                          const struct workload *workload, struct engine **engine) {
    enum backend_choice choice = BACKEND_AUTO;
    *engine = NULL;
    TRY(implied_backend(options, &choice));
    return choice == BACKEND_AUTO ? open_fastest(plan, options, workload, engine)
                                  : open_backend(choice, plan, options, workload, engine);
}

void engine_close(struct engine *engine, const tumble_options *options) {
    if (!engine) {
        return;
    }
    char before[MESSAGE_SIZE];
    snprintf(before, sizeof before, "%s", tumble_error());
    facts_clear(&engine->about);
    if (engine->backend->close(engine) != TUMBLE_OK) {
        notify(options, "while closing the back end: %s", tumble_error());
    }
    set_error("%s", before);
}
