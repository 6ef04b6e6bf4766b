/* Tests the gradients of a user's C, through the scalar kernel (kernels/gradient_check.h). */
#include <math.h>
#include <string.h>

#include "api/run.h"
#include "backend/cpu.h"
#include "sample/preview.h"

/* Of force i, or of the Hamiltonian if that is -1. */
static bool has_gradient(const struct plan *plan, int i) {
    return i < 0 ? plan->hamiltonian_at != 0
                 : plan->force_id[i] == FORCE_custom &&
                       !(plan->force_traits[i] & (TRAIT_DRIVEN | TRAIT_DRAG));
}

static tumble_status check_with(const tumble_study *study, const struct engine *engine,
                                const double *member, tumble_facts *facts) {
    const struct plan *plan = &study->plan;
    const void *symbol = cpu_symbol(engine, "tumble_gradient_mismatch");
    double (*mismatch_of)(const double *, int) = NULL;
    memcpy(&mismatch_of, &symbol, sizeof mismatch_of);
    for (int i = -1; i < plan->force_count; i++) {
        if (!has_gradient(plan, i)) {
            continue;
        }
        const path_text key = i < 0 ? make_path("body.hamiltonian") : make_path("forces.%d", i);
        const double mismatch = mismatch_of(member, i);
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

struct checking {
    const tumble_study *study;
    const struct engine *engine;
    tumble_facts *facts;
    tumble_status status;
};

static bool check_first_valid(void *context, const struct previewed *one) {
    struct checking *p = context;
    if (one->start.status == STATUS_INVALID) {
        return true;
    }
    p->status = check_with(p->study, p->engine, one->workspace, p->facts);
    return false;
}

tumble_status check_custom(const tumble_study *study, tumble_facts *facts, bool *mismatched) {
    tumble_options options = options_or_defaults(NULL);
    struct engine *engine = NULL;
    options.backend = BACKEND_REFERENCE;
    struct plan plain = study->plan;
    plain.coordinates = 0; /* the kernel over dual numbers has no such check */
    TRY(engine_open(&plain, &options, &(struct workload){0}, &engine));
    struct checking checking = {study, engine, facts, TUMBLE_OK};
    const tumble_status status = preview_members(study, check_first_valid, &checking);
    *mismatched = checking.status == TUMBLE_BAD_INPUT;
    engine_close(engine, &options);
    return status == TUMBLE_OK ? checking.status : status;
}

/* If the check cannot be compiled, the run either fails in the same way or needs no C compiler. */
tumble_status check_gradients(const tumble_study *study, const tumble_options *options,
                              char found[MESSAGE_SIZE]) {
    bool wanted = false;
    for (int i = -1; options->mismatch != MISMATCH_IGNORE && i < study->plan.force_count; i++) {
        wanted = wanted || has_gradient(&study->plan, i);
    }
    tumble_facts facts = {0};
    bool mismatched = false;
    if (wanted) {
        check_custom(study, &facts, &mismatched);
        facts_clear(&facts);
    }
    if (mismatched && options->mismatch == MISMATCH_REFUSE) {
        return fail(TUMBLE_BAD_INPUT, "%s; to run it all the same, set the option mismatch to warn",
                    tumble_error());
    }
    snprintf(found, MESSAGE_SIZE, "%s", mismatched ? tumble_error() : "");
    if (mismatched) {
        notify(options, "warning: %s", found);
    }
    return TUMBLE_OK;
}
