/* What a run of a study would do. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/run.h"
#include "backend/cpu.h"
#include "base/text.h"
#include "sample/draw.h"
#include "sample/member.h"
#include "schedule/tally.h"
#include "study/force.h"

enum { MOST_SAMPLED = 10000 };

static tumble_status probe_with(const tumble_study *study, const struct engine *engine,
                                const double *member, tumble_facts *facts) {
    const struct plan *plan = &study->plan;
    const void *symbol = cpu_symbol(engine, "tumble_probe");
    double (*probe)(const double *, int) = NULL;
    memcpy(&probe, &symbol, sizeof probe);
    for (int i = plan->hamiltonian_at ? -1 : 0; i < plan->force_count; i++) {
        if (i >= 0 && (plan->force_id[i] != FORCE_custom ||
                       (plan->force_form[i] & (TRAIT_DRIVEN | TRAIT_DRAG)))) {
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

/* Compiles the user's C, and tests its gradients on the first member that has a body. */
static tumble_status probe_custom(const tumble_study *study, double *inputs, tumble_facts *facts) {
    double *member = inputs + study->ensemble.width;
    tumble_options options = options_or_defaults(NULL);
    struct engine *engine = NULL;
    options.backend = BACKEND_REFERENCE;
    tumble_status status = engine_open(&study->plan, &options, &engine);
    for (int64_t i = 0; status == TUMBLE_OK && i < study->ensemble.members && i < MOST_SAMPLED;
         i++) {
        draw_inputs(&study->ensemble, i, inputs);
        if (make_member(study, inputs, NULL, member).status != STATUS_INVALID) {
            status = probe_with(study, engine, member, facts);
            break;
        }
    }
    engine_close(engine, &options);
    return status;
}

static tumble_status sample_members(const tumble_study *study, struct tally *tally,
                                    tumble_facts *facts) {
    double *inputs =
        calloc((size_t)study->ensemble.width + member_workspace(study), sizeof *inputs);
    if (!inputs) {
        return out_of_memory();
    }
    for (int64_t member = 0; member < study->ensemble.members && member < MOST_SAMPLED; member++) {
        draw_inputs(&study->ensemble, member, inputs);
        const struct start start = make_member(study, inputs, NULL, inputs + study->ensemble.width);
        if (start.status == STATUS_INVALID) {
            tally_invalid(tally, start.flaw);
        }
        tally_member(tally, member, start.status);
    }
    facts_whole(facts, "", "sampled", tally->members);
    tally_report(tally, study, facts);
    const tumble_status status =
        study->plan.custom_source ? probe_custom(study, inputs, facts) : TUMBLE_OK;
    free(inputs);
    return status;
}

static void add_list(tumble_facts *facts, const char *key, const char *const *names) {
    struct text list = {0};
    for (int i = 0; names[i]; i++) {
        text_printf(&list, "%s%s", i ? " " : "", names[i]);
    }
    facts_text(facts, "", key, "%s", list.size ? list.data : "none");
    facts->failed = facts->failed || list.failed;
    text_free(&list);
}

tumble_status tumble_study_describe(const tumble_study *study, tumble_facts **description) {
    const struct plan *plan = &study->plan;
    tumble_facts facts = {0};
    const char *forces[MAX_FORCES + 1] = {0};
    for (int i = 0; i < plan->force_count; i++) {
        forces[i] = force_kinds[plan->force_id[i]].name;
    }
    describe_integration(study, &facts);
    facts_whole(&facts, "", "members", study->ensemble.members);
    facts_text(&facts, "", "mass_matrix", plan->full_mass ? "full" : "diagonal");
    add_list(&facts, "forces", forces);
    add_list(&facts, "inputs", study->ensemble.names + 1);
    if (plan->dimension) {
        facts_whole(&facts, "", "n", plan->dimension);
    } else {
        add_list(&facts, "columns", study->columns);
    }
    facts_text(&facts, "", "section",
               plan->section_senses ? "plane"
               : study->period > 0  ? "period"
                                    : "none");
    facts_whole(&facts, "", "trajectories",
                study->trajectories < study->ensemble.members ? study->trajectories
                                                              : study->ensemble.members);

    struct tally tally = {0};
    return facts_hand_over(sample_members(study, &tally, &facts), &facts, description);
}
