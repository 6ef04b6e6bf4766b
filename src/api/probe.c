/* Tests the gradients of a user's C, through the scalar kernel (kernels/probe.h). */
#include <math.h>
#include <string.h>

#include "api/run.h"
#include "backend/cpu.h"

static tumble_status probe_with(const tumble_study *study, const struct engine *engine,
                                const double *member, tumble_facts *facts) {
    const struct plan *plan = &study->plan;
    const void *symbol = cpu_symbol(engine, "tumble_probe");
    double (*probe)(const double *, int) = NULL;
    memcpy(&probe, &symbol, sizeof probe);
    for (int i = plan->hamiltonian_at ? -1 : 0; i < plan->force_count; i++) {
        if (i >= 0 && (plan->force_id[i] != FORCE_custom ||
                       (plan->force_traits[i] & (TRAIT_DRIVEN | TRAIT_DRAG)))) {
            continue;
        }
        const path_text key = i < 0 ? make_path("body.hamiltonian") : make_path("forces.%d", i);
        const double mismatch = probe(member, i);
        if (!(mismatch <= (plan->single ? 3e-2 : 1e-5))) {
            return fail(
                TUMBLE_BAD_INPUT, "%s: %s: %s: near the start they differ by %.2g of their size%s",
                study->reader.name, key.text,
                i < 0 ? "the gradient is not that of the Hamiltonian"
                      : "the force is not minus the gradient of the potential",
                mismatch,
                isnan(mismatch) && i >= 0 ? "; if the force reads v or w, add `uses_velocity: true`"
                                          : "");
        }
        facts_text(facts, "gradient_mismatch", key.text, "%.1e", mismatch);
    }
    return TUMBLE_OK;
}

tumble_status probe_custom(const tumble_study *study, const double *member, tumble_facts *facts) {
    tumble_options options = options_or_defaults(NULL);
    struct engine *engine = NULL;
    options.backend = BACKEND_REFERENCE;
    tumble_status status = engine_open(&study->plan, &options, &engine);
    if (status == TUMBLE_OK && member) {
        status = probe_with(study, engine, member, facts);
    }
    engine_close(engine, &options);
    return status;
}
