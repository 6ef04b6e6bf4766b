/* tumble_run(): from a study to a published result. */
#include "api/run.h"

#include <math.h>
#include <sys/stat.h>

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
    const double room = free_bytes(place->folder.text);
    if (bytes <= room) {
        return TUMBLE_OK;
    }
    return fail(TUMBLE_BAD_INPUT,
                "%s would take at least %.3g GB, and its disk has %.3g GB free; run fewer members, "
                "record less, or write elsewhere",
                path, bytes / 1e9, room / 1e9);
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
        return sync_result(path);
    }
    TRY(check_target(path, options));
    TRY(workplace_enter(path, place));
    const bool begun = is_resumable(place);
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
    if ((status == TUMBLE_FAILED || status == TUMBLE_INTERRUPTED) && is_resumable(&place) &&
        !options.is_share && *tumble_error()) {
        set_error("%s; --resume goes on from the checkpoint in %s", tumble_error(),
                  place.folder.text);
    }
    workplace_leave(&place, status != TUMBLE_OK);
    return status;
}
