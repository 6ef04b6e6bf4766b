/* What a run of a study would do. */
#include <stdlib.h>

#include "analysis/analysis.h"
#include "api/run.h"
#include "base/locale.h"
#include "base/text.h"
#include "sample/preview.h"
#include "schedule/counts.h"
#include "study/force.h"

struct census {
    const tumble_study *study;
    struct counts *counts;
    tumble_facts *facts;
    bool advised;
};

static bool count_member(void *context, const struct previewed *one) {
    struct census *c = context;
    if (one->start.status == STATUS_INVALID) {
        note_invalid(c->counts, one->start.flaw);
    }
    c->advised = c->advised || advise_on_body(c->study, one->inputs, c->facts);
    count_status(c->counts, one->member, one->start.status);
    return true;
}

static tumble_status sample_members(const tumble_study *study, struct counts *counts,
                                    tumble_facts *facts) {
    struct census census = {study, counts, facts,
                            all_constant(study->body.numbers + BODY_ADDED, 36)};
    TRY(preview_members(study, count_member, &census));
    facts_whole(facts, "", "sampled", counts->members);
    counts_report(counts, study, facts);
    return study->plan.user_files ? check_custom(study, facts, &(bool){false}) : TUMBLE_OK;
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

    struct counts counts = {0};
    return facts_hand_over(sample_members(study, &counts, &facts), &facts, description);
}
