/* A run by one process: afresh or from a checkpoint, to a published result. */
#include <string.h>
#include <unistd.h>

#include "api/run.h"
#include "orbits/search.h"
#include "schedule/ending.h"
#include "statistics/series_file.h"

/* Publishes the members that a broken run finished, under a name that no other file has. */
static void keep_finished(struct assignment *job, const struct totals *totals) {
    const char *path = job->draft->result;
    const size_t length = strlen(path);
    const int stem =
        (int)(length > 3 && strcmp(path + length - 3, ".h5") == 0 ? length - 3 : length);
    char cause[MESSAGE_SIZE];
    snprintf(cause, sizeof cause, "%s", tumble_error());
    path_text partial = make_path("%.*s.partial.h5", stem, path);
    for (int n = 2; access(partial.text, F_OK) == 0; n++) {
        partial = make_path("%.*s.partial-%d.h5", stem, path, n);
    }
    const bool kept =
        finish_result(job, totals, &job->engine->about, job->engine->dense) == TUMBLE_OK &&
        draft_set_aside(job->draft, partial.text);
    set_error(!kept ? "%s" : "%s; the %lld finished members are kept in %s", cause,
              (long long)totals->counts.members, partial.text);
}

/* Only what is wrong with the checkpoint itself is a reason to discard it. */
static tumble_status explain_resuming(tumble_status status, const struct work_folder *place) {
    return status != TUMBLE_BAD_INPUT
               ? status
               : fail(status,
                      "cannot resume from %s: %s; to start afresh, use --force without --resume",
                      place->folder.text, tumble_error());
}

/* An interruption here leaves a checkpoint with every member, so only the analysis is done again.
 */
static tumble_status finish_or_save(struct assignment *job, struct totals *totals) {
    struct text ending = {0};
    tumble_status status = prepare_ending(job, totals, &ending);
    if (status == TUMBLE_OK) {
        status = finish_result(job, totals, &job->engine->about,
                               job->options->share ? NULL : job->engine->dense);
    }
    if (status == TUMBLE_INTERRUPTED) {
        status = save_ending(job, totals, &ending);
        status = status == TUMBLE_OK ? fail(TUMBLE_INTERRUPTED, "interrupted") : status;
    }
    text_free(&ending);
    return status;
}

static tumble_status fill_and_publish(struct assignment *job) {
    struct draft *draft = job->draft;
    struct totals totals = {0};
    struct workload workload = workload_of(job->study, job->options);
    workload.steps = expected_steps(job->study, job->options);
    workload.steps_are_tried = true;
    add_versions(&draft->versions, tumble_version());
    TRY(gathered_init(job->gathered, job->study));
    struct series *series = &job->gathered->series;
    struct share *share = job->options->share;
    series->wants_bins = workload.reduces;
    series->is_borrowed = share && share->binning.edges && !job->checkpoint;
    if (series->is_borrowed) {
        TRY(binning_copy(&series->binning, &share->binning));
    }
    TRY(engine_open(&job->study->plan, job->options, &workload, &job->engine));
    TRY(writer_new(job->study, draft->file, draft->result, &job->writer));
    if (!job->checkpoint) {
        TRY(writer_start(job->writer));
    }
    const tumble_status status = pool_run(job, &totals);
    if (status == TUMBLE_FAILED && totals.counts.members > 0 && !totals.writer_failed &&
        !job->options->share) {
        keep_finished(job, &totals);
    }
    TRY(job->checkpoint ? explain_resuming(status, draft->place) : status);
    TRY(finish_or_save(job, &totals));
    TRY(draft_deliver(draft));
    return share && !share->binning.edges ? binning_copy(&share->binning, &series->binning)
                                          : TUMBLE_OK;
}

static tumble_status resume(struct assignment *job, struct sealed *checkpoint) {
    struct draft *draft = job->draft;
    TRY(sealed_read(draft->place, CHECKPOINT, job->study, job->options, checkpoint));
    TRY(explain_resuming(draft_continue(draft, checkpoint), draft->place));
    if (!draft->is_finished) {
        job->checkpoint = checkpoint;
        job->spent = NULL;
        if (versions_warning(&draft->versions)) {
            notify(job->options, "warning: %s", versions_warning(&draft->versions));
        }
        return fill_and_publish(job);
    }
    if (draft->file) {
        return draft_deliver(draft);
    }
    return is_result_of(draft->result, job->study, job->options)
               ? sync_result(draft->result)
               : explain_resuming(fail(TUMBLE_BAD_INPUT, "its result was written, and is gone"),
                                  draft->place);
}

tumble_status run_alone(const tumble_study *study, const tumble_options *options,
                        const struct work_folder *place, const char *path) {
    struct gathered gathered = {0};
    struct time_spent spent = {0};
    struct draft draft = {place, study, options, path};
    struct assignment job = {study, options, .gathered = &gathered, .spent = &spent,
                             .draft = &draft};
    struct sealed checkpoint = {0};
    tumble_status status = TUMBLE_OK;
    if (options->search) {
        job.own = members_of_rounds(options->search);
    }
    if (work_folder_has(place, CHECKPOINT)) {
        status = resume(&job, &checkpoint);
    } else {
        status = draft_begin(&draft);
        status = status == TUMBLE_OK ? fill_and_publish(&job) : status;
    }
    writer_free(job.writer);
    draft_close(&draft);
    text_free(&checkpoint.file);
    gathered_free(&gathered);
    engine_close(job.engine, options);
    return status;
}
