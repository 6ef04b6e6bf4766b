/* tumble_run(): from a study to a published result. */
#include "api/run.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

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

tumble_status check_target(const char *path, const tumble_options *options) {
    struct stat existing;
    if (!*path || (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))) {
        return fail(TUMBLE_BAD_INPUT, "'%s' cannot be an ordinary file; name another", path);
    }
    if (!options->force && lstat(path, &existing) == 0) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s exists already; replace it with --force, or give the result another name",
                    path);
    }
    return TUMBLE_OK;
}

/* Counts only the rows that are certain. */
static tumble_status check_room(const tumble_study *study, const tumble_options *options,
                                const struct workplace *place, const char *path) {
    const double members = (double)(options->end - options->first);
    const double traced = fmin(fmax((double)(study->trajectories - options->first), 0), members);
    const double span = study->plan.stops ? 0 : fabs(study->timeline.duration);
    const double rows = members + (traced > 0 ? traced * span / study->output_every : 0) +
                        (study->period > 0 ? members * span / study->period : 0);
    const double bytes = 8 * (rows * (study->row_width - 1) + members * study->ensemble.width);
    struct statvfs disk;
    if (statvfs(place->folder.text, &disk) != 0 || disk.f_blocks == 0 ||
        bytes <= (double)disk.f_bavail * (double)disk.f_frsize) {
        return TUMBLE_OK;
    }
    return fail(TUMBLE_BAD_INPUT,
                "%s would take at least %.3g GB, and its disk has %.3g GB free; run fewer members, "
                "record less, or write elsewhere",
                path, bytes / 1e9, (double)disk.f_bavail * (double)disk.f_frsize / 1e9);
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
    /* A link, since the last checkpoint may still need the draft. */
    const bool kept =
        link(draft, partial.text) == 0 || draft_publish(draft, partial.text, false) == TUMBLE_OK;
    set_error(!kept ? "%s" : "%s; the %lld finished members are kept in %s", cause,
              (long long)members, partial.text);
}

static tumble_status fill_and_publish(struct assignment *job, const char *path) {
    const path_text draft = draft_path(job->place, job->draft);
    struct outcome outcome = {0};
    char cause[MESSAGE_SIZE];
    tumble_status status = writer_open(job->study, draft.text, path, &job->writer);
    status = status == TUMBLE_OK ? pool_run(job, &outcome) : status;
    snprintf(cause, sizeof cause, "%s", tumble_error());
    if (status == TUMBLE_INTERRUPTED || outcome.tally.members == 0 || outcome.writer_failed) {
        return status;
    }
    TRY(finish_result(job, &outcome, &job->engine->about,
                      job->options->is_share ? NULL : job->engine->dense));
    if (status != TUMBLE_OK) {
        keep_finished(draft.text, path, outcome.tally.members, cause);
        return status;
    }
    if (workplace_has(job->place, CHECKPOINT) || job->options->is_share) {
        sync_file(draft.text);
    }
    return draft_publish(draft.text, path, job->options->force);
}

static tumble_status run_alone(const tumble_study *study, const tumble_options *options,
                               const struct workplace *place, const char *path) {
    struct timelapse timelapse = {0};
    struct assignment job = {study, options, .timelapse = &timelapse, .place = place};
    struct text checkpoint = {0};
    struct unpacker body;
    tumble_status status = TUMBLE_OK;
    if (workplace_has(place, CHECKPOINT)) {
        status =
            sealed_read(place, CHECKPOINT, study, options->first, options->end, &checkpoint, &body);
        job.checkpoint = &body;
        job.draft = status == TUMBLE_OK ? checkpoint_draft(body) + 1 : 0;
    }
    status =
        status == TUMBLE_OK ? timelapse_init(&timelapse, study, study->statistics_times) : status;
    status = status == TUMBLE_OK ? engine_open(&study->plan, options, &job.engine) : status;
    status = status == TUMBLE_OK ? fill_and_publish(&job, path) : status;
    writer_free(job.writer);
    text_free(&checkpoint);
    timelapse_free(&timelapse);
    engine_close(job.engine, options);
    return status;
}

enum course { RUN_ALONE, RUN_SHARES, RUN_NOTHING };

/* Enters the workplace, and leaves in it only what is to be resumed. */
static tumble_status prepare(const tumble_study *study, const tumble_options *options,
                             const char *path, struct workplace *place, enum course *course) {
    if (study->path && same_file(study->path, path)) {
        return fail(TUMBLE_BAD_INPUT, "%s is the study itself; give the result another name", path);
    }
    if (options->resume && !options->force && is_result_of(path, study, options)) {
        notify(options, "%s is complete already", path);
        *course = RUN_NOTHING;
        workplace_enter(path, place); /* only to clear away what a killed run left */
        return TUMBLE_OK;
    }
    TRY(check_target(path, options));
    TRY(workplace_enter(path, place));
    const bool begun = workplace_has(place, CHECKPOINT) || workplace_has(place, SHARES);
    if (begun && !options->resume && !options->force) {
        return fail(
            TUMBLE_BAD_INPUT,
            "%s has an unfinished run; go on with it by --resume, or start afresh by --force",
            place->folder.text);
    }
    if (!begun || !options->resume) {
        TRY(check_room(study, options, place, path));
        workplace_clear(place);
        TRY(options->team.size > 1 ? plan_shares(study, options, place) : TUMBLE_OK);
    } else {
        notify(options, "resuming from %s", place->folder.text);
    }
    *course = workplace_has(place, SHARES) ? RUN_SHARES : RUN_ALONE;
    if (*course == RUN_ALONE && options->team.size > 1) {
        notify(options, "one process began this run, so one goes on with it");
    }
    return TUMBLE_OK;
}

tumble_status tumble_run(const tumble_study *study, const tumble_options *given, const char *path) {
    enum { COURSES = 8 };
    tumble_options options = options_or_defaults(given);
    const struct team *team = &options.team;
    struct workplace place = {make_path("%s.work", path), -1};
    enum course course = RUN_ALONE;
    TRY(settle_members(study, &options));
    tumble_status status = team->rank == 0 ? prepare(study, &options, path, &place, &course)
                                           : fail(TUMBLE_OK, "%s", "");
    const int agreed = team_meet(team, COURSES * (int)status + (int)course);
    status = (tumble_status)(agreed / COURSES);
    if (status == TUMBLE_OK && agreed % COURSES == RUN_SHARES) {
        status = run_shares(study, &options, &place, path);
    } else if (status == TUMBLE_OK && agreed % COURSES == RUN_ALONE && team->rank == 0) {
        status = run_alone(study, &options, &place, path);
    }
    const bool resumable = workplace_has(&place, CHECKPOINT) || workplace_has(&place, SHARES);
    if ((status == TUMBLE_FAILED || status == TUMBLE_INTERRUPTED) && resumable &&
        !options.is_share && *tumble_error()) {
        set_error("%s; --resume goes on from the checkpoint in %s", tumble_error(),
                  place.folder.text);
    }
    workplace_leave(&place, status != TUMBLE_OK);
    return status;
}
