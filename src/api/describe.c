/* What a run of a study would do. */
#include <math.h>
#include <stdlib.h>

#include "analysis/analysis.h"
#include "api/run.h"
#include "base/locale.h"
#include "base/text.h"
#include "sample/preview.h"
#include "schedule/counts.h"
#include "study/force.h"

/* Of `tumble check`: the steps that a member tries. The error of the first and the last is tried
 * too. */
enum { TRIAL_STEPS = 4, COST_IN_STEPS = TRIAL_STEPS + 2 * 3 };

struct census {
    const tumble_study *study;
    int64_t tried;        /* the first members, which take steps */
    struct counts others; /* which only start */
    tumble_facts *facts;
    bool advised;
};

static bool count_member(void *context, const struct previewed *one) {
    struct census *c = context;
    c->advised = c->advised || advise_on_body(c->study, one->inputs, c->facts);
    if (one->member < c->tried) {
        return true;
    }
    if (one->start.status == STATUS_INVALID) {
        note_invalid(&c->others, one->start.flaw);
    }
    count_status(&c->others, one->member, one->start.status);
    return true;
}

static tumble_status sample_members(const tumble_study *study, tumble_facts *facts) {
    const double members = fmin((double)study->ensemble.members, MOST_PREVIEWED);
    struct census census = {
        study, (int64_t)fmin(members, 1 + affordable_steps(study) / COST_IN_STEPS), .facts = facts,
        .advised = all_constant(study->body.numbers + BODY_ADDED, 36)};
    struct counts counts;
    if (study->plan.user_files) {
        TRY(check_custom(study, facts, &(bool){false}));
    }
    TRY(preview_members(study, count_member, &census));
    TRY(run_trial(study, 0, census.tried, TRIAL_STEPS, &counts));
    warn_of_coarse_step(study, &counts, false, facts);
    counts_merge(&counts, &census.others);
    counts.drift.seen = 0; /* a few steps tell nothing of that */
    facts_whole(facts, "", "sampled", counts.members);
    facts_whole(facts, "", "tried", census.tried);
    counts_report(&counts, study, facts);
    return TUMBLE_OK;
}

static void add_list(tumble_facts *facts, const char *key, const char *const *names) {
    struct text list = {0};
    for (int i = 0; names[i]; i++) {
        text_printf(&list, "%s%s", i ? " " : "", names[i]);
    }
    text_printf(&list, "%s", list.size ? "" : "none");
    facts_take_text(facts, "", key, &list);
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
        add_list(&facts, "columns", study->final_columns);
    }
    facts_text(&facts, "", "section",
               plan->section_senses ? "plane"
               : study->period > 0  ? "period"
                                    : "none");
    facts_whole(&facts, "", "trajectories",
                study->trajectories < study->ensemble.members ? study->trajectories
                                                              : study->ensemble.members);

    return facts_hand_over(sample_members(study, &facts), &facts, description);
}
