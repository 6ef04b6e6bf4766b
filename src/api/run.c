/* tumble_run(): from a study to a published result. */
#include "api/run.h"

#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#include "analysis/analysis.h"
#include "base/file.h"
#include "base/number.h"
#include "schedule/pool.h"
#include "study/method.h"

tumble_status settle_members(const tumble_study *study, tumble_options *options) {
    const int64_t members = study->ensemble.members;
    options->end = options->end ? options->end : members;
    if (options->end > members || options->first >= members) {
        return fail(TUMBLE_BAD_INPUT,
                    "members %lld:%lld go beyond the ensemble, whose members are 0:%lld",
                    (long long)options->first, (long long)options->end, (long long)members);
    }
    return TUMBLE_OK;
}

void describe_integration(const tumble_study *study, tumble_facts *facts) {
    facts_text(facts, "", "model", "%s", model_name(&study->plan));
    facts_text(facts, "", "method", "%s", methods[study->plan.method].name);
    facts_whole(facts, "", "order", study->plan.order);
    facts_text(facts, "", "precision", study->plan.single ? "single" : "double");
    facts_whole(facts, "", "steps", study->timeline.steps);
}

static void add_provenance(const struct assignment *job, const struct outcome *outcome,
                           double seconds, tumble_facts *facts) {
    char now[32];
    struct tm calendar;
    struct utsname system = {0};
    const time_t clock = time(NULL);
    strftime(now, sizeof now, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&clock, &calendar));
    uname(&system);
    facts_text(facts, "provenance", "version", "%s", tumble_version());
    facts_text(facts, "provenance", "study_name", "%s", job->study->reader.name);
    facts_text(facts, "provenance", "finished", "%s", now);
    facts_text(facts, "provenance", "host", "%s", system.nodename);
    facts_text(facts, "provenance", "system", "%s %s", system.sysname, system.machine);
    for (size_t i = 0; i < job->engine->about.count; i++) {
        const struct fact *fact = &job->engine->about.items[i];
        facts_set(facts, fact->group, fact->key, fact->kind, fact->value);
    }
    facts_whole(facts, "provenance", "threads", outcome->workers);
    facts_real(facts, "provenance", "seconds", seconds);
    facts_real(facts, "provenance", "member_steps", outcome->tally.member_steps);
}

/* What a plot needs to know of the study: its own choices, and its grids. */
static void add_plot_hints(const tumble_study *study, tumble_facts *facts) {
    const char *const chosen[][2] = {
        {"x", study->plot_x}, {"y", study->plot_y}, {"color", study->plot_colour}};
    for (int i = 0; i < COUNT(chosen); i++) {
        if (chosen[i][1]) {
            facts_text(facts, "plot", chosen[i][0], "%s", chosen[i][1]);
        }
    }
    for (const struct input *input = study->ensemble.inputs;
         input < study->ensemble.inputs + study->ensemble.count; input++) {
        if (input->kind == INPUT_GRID && input->count > 1 && input->low != input->high) {
            facts_whole(facts, "grids", input->name, input->count);
        }
    }
    facts_whole(facts, "plot", "first_added", ROW_COLUMNS + study->model_columns);
    if (study->ensemble.group > 1) {
        facts_whole(facts, "", "sensitivity_group", study->ensemble.group);
    }
}

static tumble_status finish_file(const struct assignment *job, const struct outcome *outcome,
                                 const char *draft, double seconds) {
    const tumble_study *study = job->study;
    const tumble_options *options = job->options;
    tumble_facts facts = {0};
    describe_integration(study, &facts);
    facts_whole(&facts, "", "members", outcome->tally.members);
    facts_whole(&facts, "", "first_member", options->first);
    facts_whole(&facts, "", "ensemble_members", study->ensemble.members);
    facts_whole(&facts, "", "complete", outcome->tally.members == options->end - options->first);
    tally_report(&outcome->tally, study, &facts);
    add_plot_hints(study, &facts);
    add_provenance(job, outcome, seconds, &facts);
    const tumble_status status = writer_finish(job->writer, &facts);
    facts_clear(&facts);
    TRY(status);
    const bool complete = outcome->tally.members == options->end - options->first;
    struct analysis analysis = {study,
                                options,
                                complete ? job->timelapse : NULL,
                                &outcome->tally.drift,
                                job->engine->dense,
                                outcome->tally.members < study->ensemble.members};
    return analyse(&analysis, draft);
}

/* Publishes the members that a broken run finished, under a name that no other file has. */
static void keep_finished(const char *draft, const char *path, int64_t members, const char *cause) {
    const size_t length = strlen(path);
    const int stem =
        (int)(length > 3 && strcmp(path + length - 3, ".h5") == 0 ? length - 3 : length);
    path_text partial = make_path("%.*s.partial.h5", stem, path);
    for (int n = 2; access(partial.text, F_OK) == 0; n++) {
        partial = make_path("%.*s.partial-%d.h5", stem, path, n);
    }
    const bool renamed = draft_publish(draft, partial.text, false) == TUMBLE_OK;
    set_error("%s; the %lld finished members are kept in %s", cause, (long long)members,
              renamed ? partial.text : draft);
}

/* Leaves no draft behind, unless the message names it. */
static tumble_status fill_and_publish(struct assignment *job, const char *draft, const char *path) {
    const double start = seconds_now();
    struct outcome outcome = {0};
    char cause[MESSAGE_SIZE];
    tumble_status status = writer_open(job->study, draft, path, &job->writer);
    if (status == TUMBLE_OK) {
        status = pool_run(job, &outcome);
    }
    snprintf(cause, sizeof cause, "%s", tumble_error());
    const bool usable = outcome.tally.members > 0 && !outcome.writer_failed;
    const tumble_status finished =
        usable ? finish_file(job, &outcome, draft, seconds_now() - start) : status;
    writer_free(job->writer);
    if (finished != TUMBLE_OK) {
        unlink(draft);
        return finished;
    }
    if (status != TUMBLE_OK) {
        keep_finished(draft, path, outcome.tally.members, cause);
        return status;
    }
    return draft_publish(draft, path, job->options->force);
}

tumble_status tumble_run(const tumble_study *study, const tumble_options *given, const char *path) {
    tumble_options options = options_or_defaults(given);
    struct timelapse timelapse = {0};
    struct assignment job = {
        .study = study, .timelapse = &timelapse, .options = &options, .beside = path};
    struct stat existing;
    path_text draft;
    TRY(settle_members(study, &options));
    if (study->path && same_file(study->path, path)) {
        return fail(TUMBLE_BAD_INPUT, "%s is the study itself; give the result another name", path);
    }
    if (!options.force && lstat(path, &existing) == 0 && !S_ISDIR(existing.st_mode)) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s exists already; replace it with --force, or give the result another name",
                    path);
    }
    TRY(draft_create(path, &draft));
    tumble_status status = timelapse_init(&timelapse, study, study->statistics_times);
    status = status == TUMBLE_OK ? engine_open(&study->plan, &options, &job.engine) : status;
    if (status == TUMBLE_OK) {
        status = fill_and_publish(&job, draft.text, path);
    } else {
        unlink(draft.text);
    }
    timelapse_free(&timelapse);
    engine_close(job.engine, &options);
    return status;
}
