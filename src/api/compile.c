#include <string.h>

#include "backend/backend.h"
#include "base/file.h"
#include "base/locale.h"
#include "base/names.h"
#include "compile/cpu.h"
#include "compile/cuda.h"
#include "study/study.h"

/* The step kernel's binary, PTX or source, or the row kernel's source. */
enum form { FORM_BINARY, FORM_SOURCE, FORM_ROWS, FORM_PTX };

static tumble_status choose_form(bool on_cuda, const char *emit, const char *path, int *form) {
    static const char *const cpu_forms[] = {"object", "source", "rows", NULL};
    static const char *const cuda_forms[] = {"cubin", "source", "rows", "ptx", NULL};
    const char *ending = path ? strrchr(path, '.') : NULL;
    *form = on_cuda && ending && strcmp(ending, ".ptx") == 0 ? FORM_PTX : FORM_BINARY;
    return !emit     ? TUMBLE_OK
           : on_cuda ? choose_name(cuda_forms, emit, "form of a cuda kernel", form)
                     : choose_name(cpu_forms, emit, "form of a cpu kernel", form);
}

static tumble_status compile_and_write(const struct plan *plan, const tumble_options *options,
                                       bool on_cuda, int form, const char *path,
                                       tumble_facts *facts) {
    struct kernel kernels[2] = {0};
    const struct text *texts[] = {&kernels[STEP_KERNEL].binary, &kernels[STEP_KERNEL].source,
                                  &kernels[ROW_KERNEL].source, &kernels[STEP_KERNEL].ptx};
    tumble_status status = TUMBLE_OK;
    if (plan->dimension) {
        status = cuda_compile(plan, DENSE_KERNEL, options, kernels);
        facts_add_all(facts, &kernels->about);
    } else {
        status =
            compile_kernels(on_cuda ? cuda_compile : cpu_compile, plan, options, 2, kernels, facts);
    }
    if (status == TUMBLE_OK && path) {
        status = write_file(path, texts[form]->data, texts[form]->size);
    }
    free_kernels(kernels, 2);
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
    if (path) {
        TRY(check_not_an_input(study->reader.files_read, path));
    }
    int form = FORM_BINARY;
    TRY(choose_form(backend == BACKEND_CUDA, emit, path, &form));
    if (form == FORM_ROWS && study->plan.dimension) {
        return fail(TUMBLE_BAD_INPUT, "the rows of a body-n are made by the built-in kernel");
    }
    tumble_facts facts = {0};
    const tumble_status status =
        compile_and_write(&study->plan, &options, backend == BACKEND_CUDA, form, path, &facts);
    return facts_hand_over(status, &facts, report);
}
