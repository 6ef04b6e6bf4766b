#include "backend/backend.h"

static const struct backend *const backends[] = {
    [BACKEND_REFERENCE] = &reference_backend, [BACKEND_CPU] = &cpu_backend};

tumble_status engine_open(const struct plan *plan, const tumble_options *options,
                          struct engine **engine) {
    *engine = NULL;
    enum backend_choice choice = options->backend;
    if (options->isa != ISA_AUTO) {
        if (choice != BACKEND_AUTO && choice != BACKEND_CPU) {
            return fail(TUMBLE_BAD_INPUT, "an isa belongs to the cpu back end, not to %s",
                        backend_names[choice]);
        }
        choice = BACKEND_CPU;
    }
    if (choice != BACKEND_AUTO) {
        return backends[choice]->open(plan, options, engine);
    }
    if (cpu_backend.open(plan, options, engine) == TUMBLE_OK) {
        return TUMBLE_OK;
    }
    notify(options, "using the reference back end, which is much slower: %s", tumble_error());
    return reference_backend.open(plan, options, engine);
}

void engine_close(struct engine *engine) {
    if (engine) {
        facts_clear(&engine->about);
        engine->backend->close(engine);
    }
}
