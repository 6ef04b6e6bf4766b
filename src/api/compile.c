#include <string.h>

#include "backend/backend.h"
#include "base/file.h"
#include "base/locale.h"
#include "base/names.h"
#include "compile/cpu.h"
#include "compile/cuda.h"
#include "study/study.h"

static tumble_status compile_for_cpu(const struct plan *plan, const tumble_options *options,
                                     const char *emit, const char *path, tumble_facts *facts) {
    static const char *const forms[] = {"object", "source", NULL};
    int form = 0;
    TRY(choose_name(forms, emit ? emit : forms[0], "form of a cpu kernel", &form));
    struct text texts[2] = {{0}};
    tumble_status status = cpu_compile(plan, options, &texts[1], &texts[0], facts);
    if (status == TUMBLE_OK && path) {
        status = write_file(path, texts[form].data, texts[form].size);
    }
    text_free(&texts[0]);
    text_free(&texts[1]);
    return status;
}

static tumble_status compile_for_cuda(const struct plan *plan, const tumble_options *options,
                                      const char *emit, const char *path, tumble_facts *facts) {
    static const char *const forms[] = {"cubin", "ptx", "source", NULL};
    const char *ending = path ? strrchr(path, '.') : NULL;
    int form = 0;
    TRY(choose_name(forms, emit ? emit : forms[ending && strcmp(ending, ".ptx") == 0],
                    "form of a cuda kernel", &form));
    struct cuda_kernel kernel = {0};
    const struct text *texts[] = {&kernel.cubin, &kernel.ptx, &kernel.source};
    tumble_status status =
        cuda_compile(plan->dimension ? NULL : plan, options->architecture, options, &kernel, facts);
    if (status == TUMBLE_OK && path) {
        status = write_file(path, texts[form]->data, texts[form]->size);
    }
    cuda_kernel_free(&kernel);
    return status;
}

tumble_status tumble_compile(const tumble_study *study, const tumble_options *given,
                             const char *emit, const char *path, tumble_facts **report) {
    IN_C_LOCALE;
    const tumble_options options = options_or_defaults(given);
    enum backend_choice backend = BACKEND_AUTO;
    *report = NULL;
    TRY(implied_backend(&options, &backend));
    if (backend == BACKEND_REFERENCE) {
        return fail(TUMBLE_BAD_INPUT,
                    "the reference back end is built in, and has nothing to compile");
    }
    if (backend != BACKEND_CUDA && study->plan.dimension) {
        return fail(TUMBLE_BAD_INPUT,
                    "on the cpu a body-n runs through BLAS, and has nothing to compile");
    }
    if (path && study->path && same_file(path, study->path)) {
        return fail(TUMBLE_BAD_INPUT, "%s is the study itself; give the kernel another name", path);
    }
    tumble_facts facts = {0};
    const tumble_status status = (backend == BACKEND_CUDA ? compile_for_cuda : compile_for_cpu)(
        &study->plan, &options, emit, path, &facts);
    return facts_hand_over(status, &facts, report);
}
