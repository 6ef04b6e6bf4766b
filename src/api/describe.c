/* What a run of a study would do. */
#include <stdlib.h>

#include "analysis/analysis.h"
#include "api/run.h"
#include "base/locale.h"
#include "base/text.h"
#include "sample/draw.h"
#include "sample/member.h"
#include "schedule/tally.h"
#include "study/force.h"

static tumble_status sample_members(const tumble_study *study, struct tally *tally,
                                    tumble_facts *facts) {
    double *inputs =
        calloc((size_t)study->ensemble.width + member_workspace(study), sizeof *inputs);
    if (!inputs) {
        return out_of_memory();
    }
    double *made = inputs + study->ensemble.width;
    bool advised = all_constant(study->body.numbers + BODY_ADDED, 36);
    for (int64_t member = 0; member < study->ensemble.members && member < MOST_SAMPLED; member++) {
        draw_inputs(&study->ensemble, member, inputs);
        const struct start start = make_member(study, inputs, NULL, made);
        if (start.status == STATUS_INVALID) {
            tally_invalid(tally, start.flaw);
        }
        advised = advised || advise_on_body(study, inputs, facts);
        tally_member(tally, member, start.status);
    }
    facts_whole(facts, "", "sampled", tally->members);
    tally_report(tally, study, facts);
    free(inputs);
    return study->plan.custom_source ? probe_custom(study, facts, &(bool){false}) : TUMBLE_OK;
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
    IN_C_LOCALE;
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
