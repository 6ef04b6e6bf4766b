#include "compile/kernels.h"

#include <signal.h>
#include <string.h>

#include "base/helpers.h"
#include "base/interruption.h"
#include "base/number.h"
#include "compile/cuda.h"

struct compiling {
    compile_function *compile;
    const struct plan *plan;
    const tumble_options *options;
    struct kernel *kernels;
};

/* Only the caller's thread gives notices. */
static tumble_status compile_one(void *context, int64_t kind) {
    const struct compiling *all = context;
    tumble_options options = *all->options;
    options.notice = kind == STEP_KERNEL ? options.notice : NULL;
    return all->compile(all->plan, (enum kernel_kind)kind, &options, &all->kernels[kind]);
}

tumble_status compile_kernels(compile_function *compile, const struct plan *plan,
                              const tumble_options *options, int count, struct kernel *kernels,
                              tumble_facts *about) {
    WATCHING(options, 1);
    const double start = seconds_now();
    /* NVRTC takes these signals while it parses. Two threads could leave it with them. */
    struct sigaction on_interrupt;
    struct sigaction on_termination;
    sigaction(SIGINT, NULL, &on_interrupt);
    sigaction(SIGTERM, NULL, &on_termination);
    const tumble_status status =
        run_tasks((struct helpers){*memory_limit_note() ? 1 : host_threads(options)}, count,
                  compile_one, &(struct compiling){compile, plan, options, kernels});
    if (compile == cuda_compile) {
        sigaction(SIGINT, &on_interrupt, NULL);
        sigaction(SIGTERM, &on_termination, NULL);
    }
    /* A job scheduler sends its signal to the compiler too, which may end before tumble has asked.
     */
    TRY(status == TUMBLE_FAILED || status == TUMBLE_BAD_INPUT ? check_interruption_now()
                                                              : TUMBLE_OK);
    TRY(status);
    facts_add_all(about, &kernels[STEP_KERNEL].about);
    for (int kind = 0; kind < count; kind++) {
        const char *from = tumble_facts_find(&kernels[kind].about, "provenance", "kernel");
        if (from && strcmp(from, "compiled") == 0) {
            facts_text(about, "provenance", "kernel", "%s", from);
        }
    }
    facts_real(about, "provenance", "kernel_seconds", seconds_now() - start);
    return TUMBLE_OK;
}

void free_kernels(struct kernel *kernels, int count) {
    for (int kind = 0; kind < count; kind++) {
        text_free(&kernels[kind].source);
        text_free(&kernels[kind].binary);
        text_free(&kernels[kind].ptx);
        facts_clear(&kernels[kind].about);
    }
}
