/* What a result gets beside its members' rows. */
#include <stdlib.h>
#include <sys/utsname.h>
#include <time.h>

#include "analysis/analysis.h"
#include "api/run.h"
#include "base/interruption.h"
#include "base/number.h"
#include "orbits/search.h"
#include "study/method.h"

void describe_integration(const tumble_study *study, tumble_facts *facts) {
    facts_text(facts, "", "model", "%s", model_name(&study->plan));
    facts_text(facts, "", "method", "%s", methods[study->plan.method].name);
    facts_whole(facts, "", "order", study->plan.order);
    facts_text(facts, "", "precision", study->plan.single ? "single" : "double");
    if (HAS_CLOCKS(&study->plan)) {
        facts_real(facts, "", "tolerance", study->limits.tolerance);
    } else {
        facts_whole(facts, "", "steps", study->timeline.steps);
    }
}

static void add_adaptive_steps(const struct counts *counts, tumble_facts *facts) {
    const double members = (double)counts->members;
    facts_whole(facts, "", "steps", (int64_t)counts->most_steps);
    facts_real(facts, "accuracy", "mean_steps", counts->member_steps / members);
    facts_real(facts, "accuracy", "mean_rejected", counts->rejected / members);
}

/* A merge takes them from its first part, whose study was read with its tables. */
static void add_warnings(const tumble_study *study, tumble_facts *facts) {
    for (size_t i = 0; !study->reader.detached && tumble_study_warning(study, i); i++) {
        facts_text(facts, "warnings", make_path("%zu", i + 1).text, "%s",
                   tumble_study_warning(study, i));
    }
}

static void add_version(const struct versions *versions, tumble_facts *facts) {
    facts_text(facts, "provenance", "version", "%s", versions->text);
    if (versions_warning(versions)) {
        facts_text(facts, "provenance", "written_by", "%s", tumble_version());
        facts_text(facts, "advice", "versions", "%s", versions_warning(versions));
    }
}

static void add_provenance(const tumble_study *study, const struct totals *totals,
                           const tumble_facts *given, tumble_facts *facts) {
    char now[32];
    struct tm calendar;
    struct utsname system = {0};
    const time_t clock = time(NULL);
    strftime(now, sizeof now, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&clock, &calendar));
    uname(&system);
    facts_text(facts, "provenance", "study_name", "%s", study->reader.name);
    facts_text(facts, "provenance", "finished", "%s", now);
    facts_text(facts, "provenance", "host", "%s", system.nodename);
    facts_text(facts, "provenance", "system", "%s %s", system.sysname, system.machine);
    facts_whole(facts, "provenance", "threads", totals->workers);
    facts_real(facts, "provenance", "seconds", seconds_now() - totals->start);
    facts_real(facts, "provenance", "member_steps", totals->counts.member_steps);
    facts_add_all(facts, given);
}

tumble_status finish_result(struct assignment *job, const struct totals *totals,
                            const tumble_facts *provenance, const struct dense_ops *dense) {
    const tumble_study *study = job->study;
    const tumble_options *options = job->options;
    WATCHING(options, (double)(options->end - options->first) * (double)study->timeline.steps);
    const bool complete =
        totals->counts.members == options->end - options->first && !totals->lacks_gathered;
    tumble_facts facts = {0};
    describe_integration(study, &facts);
    facts_whole(&facts, "", "members", totals->counts.members);
    facts_whole(&facts, "", "first_member", options->first);
    facts_whole(&facts, "", "ensemble_members", study->ensemble.members);
    facts_whole(&facts, "", "complete", complete);
    if (study->attachments) {
        facts_text(&facts, "", "attachments", "%016llx", (unsigned long long)study->attachments);
    }
    counts_report(&totals->counts, study, &facts);
    warn_of_long_steps(&totals->counts, study, &facts);
    if (HAS_CLOCKS(&study->plan)) {
        add_adaptive_steps(&totals->counts, &facts);
    }
    if (!options->share) {
        warn_of_coarse_step(study, &totals->counts, true, &facts);
    }
    if (options->mismatch_found && *options->mismatch_found) {
        facts_text(&facts, "advice", "mismatch", "%s", options->mismatch_found);
    }
    add_warnings(study, &facts);
    describe_for_plots(study, &facts);
    if (options->required > 0) {
        facts_real(&facts, "", "required_probability", options->required);
    }
    add_version(&job->draft->versions, &facts);
    add_provenance(study, totals, provenance, &facts);
    struct sheet orbits = {0};
    void *names = NULL;
    tumble_status status =
        options->search ? list_orbits(options->search, &orbits, &facts, &names) : TUMBLE_OK;
    status = status == TUMBLE_OK ? writer_finish(job->writer, &orbits, &facts) : status;
    facts_clear(&facts);
    writer_free(job->writer);
    job->writer = NULL;
    if (status != TUMBLE_OK) {
        text_free(&orbits.cells);
        free(names);
        return status;
    }
    tumble_options on_device = *options;
    on_device.device = job->engine ? job->engine->dense_device : 0;
    const bool keeps_series = totals->counts.members < study->ensemble.members || options->share ||
                              (job->gathered && keeps_series_to_grow(&job->gathered->series,
                                                                     totals->counts.member_steps));
    struct analysis analysis = {
        study, &on_device,   complete ? job->gathered : NULL,    &totals->counts.drift,
        dense, keeps_series, {host_threads(options), job->spent}};
    analysis.sheets[TABLE_ORBITS] = orbits;
    const tumble_status analysed = analyse(&analysis, job->draft->file, job->draft->result);
    free(names);
    return analysed;
}
