#include "backend/cpu.h"
#include "base/file.h"
#include "base/names.h"
#include "study/study.h"

tumble_status tumble_compile(const tumble_study *study, const tumble_options *given,
                             const char *emit, const char *path, tumble_facts **report) {
    static const char *const forms[] = {"object", "source", NULL};
    const tumble_options options = options_or_defaults(given);
    int form = 0;
    *report = NULL;
    if (options.backend == BACKEND_REFERENCE) {
        return fail(TUMBLE_BAD_INPUT,
                    "the reference back end is built in, and has nothing to compile");
    }
    if (emit) {
        TRY(choose_name(forms, emit, "form to emit", &form));
    }
    if (path && study->path && same_file(path, study->path)) {
        return fail(TUMBLE_BAD_INPUT, "%s is the study itself; give the kernel another name", path);
    }
    struct text texts[2] = {{0}};
    tumble_facts facts = {0};
    tumble_status status = cpu_compile(&study->plan, &options, &texts[1], &texts[0], &facts);
    if (status == TUMBLE_OK && path) {
        status = write_file(path, texts[form].data, texts[form].size);
    }
    text_free(&texts[0]);
    text_free(&texts[1]);
    return facts_hand_over(status, &facts, report);
}
