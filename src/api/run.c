/* tumble_run(): from a study to a published result. */
#include "api/run.h"
#include "base/interruption.h"
#include "base/locale.h"
#include "statistics/pilot.h"
#include "study/limits.h"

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

tumble_status check_requirements(const tumble_study *study, const tumble_options *options) {
    return options->required > 0 && study->outcomes.requirement_count == 0
               ? fail(TUMBLE_BAD_INPUT,
                      "--require has nothing to judge: the study has no `requirements`")
               : TUMBLE_OK;
}

bool wants_bins(const tumble_study *study, const tumble_options *options) {
    const int64_t counted = independent_before(&study->ensemble, options->end) -
                            independent_before(&study->ensemble, options->first);
    return options->share ? options->share->wants_bins
                          : study->statistics_times > 0 && counted > LISTED_MEMBERS;
}

/* Most of the words of an accumulator are stored in one byte. */
double statistics_bytes(const tumble_study *study, double members, bool in_bins, bool with_edges) {
    const double binned = (double)sizeof(struct accumulator) / sizeof(long long) +
                          (with_edges ? BINS * (double)sizeof(double) : 0);
    return (double)study->statistics_times * (1 + study->plan.summary_width) *
           (in_bins ? binned : members * sizeof(double));
}

struct workload workload_of(const tumble_study *study, const tumble_options *options) {
    const struct plan *plan = &study->plan;
    const double members = (double)(options->end - options->first);
    const double traced = fmin(fmax((double)(study->trajectories - options->first), 0), members);
    const double span = may_stop(plan) ? 0 : fabs(study->timeline.duration);
    const double rows = members + (traced > 0 ? traced * span / study->output_every : 0);
    const double crossings =
        study->period > 0 && plan->crossing_width && !plan->has_when
            ? members * fmax(span - fmax(study->section.after, study->phase - study->period), 0) /
                  study->period
            : 0;
    const double numbers = rows * (plan->row_width - 1) + crossings * (plan->crossing_width - 1) +
                           members * plan->inputs;
    return (struct workload){
        members, (double)study->timeline.steps, 8 * numbers,
        (double)study->statistics_times +
            (study->period > 0 ? fabs(study->timeline.duration) / study->period : 0),
        wants_bins(study, options)};
}

static tumble_status check_room(const tumble_study *study, const tumble_options *options,
                                const struct work_folder *place, const char *path) {
    const struct workload workload = workload_of(study, options);
    const bool is_part = options->share || workload.members < (double)study->ensemble.members;
    const double bytes =
        workload.stored_bytes +
        (is_part ? statistics_bytes(study, workload.members, workload.reduces, true) : 0) +
        (options->ranks.size > 1 ? shares_bytes(study, options) : 0);
    const double room = free_bytes(place->folder.text);
    if (bytes <= room) {
        return TUMBLE_OK;
    }
    return fail(TUMBLE_BAD_INPUT,
                "%s would take at least %.3g GB with its work files, and its disk has %.3g GB "
                "free; run fewer members, "
                "record less, or write elsewhere",
                path, bytes / 1e9, room / 1e9);
}

enum course { RUN_ALONE, RUN_SHARES, RUN_NOTHING };

/* A damaged result is not taken for a complete one. */
static tumble_status verify_if_there(const char *path) {
    struct stat existing;
    tumble_result *result = NULL;
    if (stat(path, &existing) != 0 || !S_ISREG(existing.st_mode)) {
        return TUMBLE_OK;
    }
    TRY(tumble_result_open(path, &result));
    const tumble_status status = tumble_result_verify(result);
    tumble_result_free(result);
    return status;
}

/* Enters the work folder, and leaves in it only what is to be resumed. */
static tumble_status prepare(const tumble_study *study, const tumble_options *options,
                             const char *path, struct work_folder *place, enum course *course) {
    TRY(check_not_an_input(study->reader.files_read, path));
    if (options->resume && !options->force) {
        TRY(verify_if_there(path));
    }
    if (options->resume && !options->force && is_result_of(path, study, options)) {
        notify(options, "%s is complete already", path);
        *course = RUN_NOTHING;
        work_folder_enter(path, place); /* only to clear away what a killed run left */
        return sync_result(path);
    }
    TRY(check_target(path, options));
    TRY(check_gradients(study, options, options->mismatch_found));
    TRY(work_folder_enter(path, place));
    const bool begun = is_resumable(place);
    if (begun && !options->resume && !options->force) {
        return fail(
            TUMBLE_BAD_INPUT,
            "%s has an unfinished run; go on with it by --resume, or start afresh by --force",
            place->folder.text);
    }
    if (!begun || !options->resume) {
        TRY(check_room(study, options, place, path));
        work_folder_clear(place);
        if (options->ranks.size > 1) {
            TRY(plan_shares(study, options, place));
        }
    } else {
        notify(options, "resuming from %s", place->folder.text);
    }
    *course = work_folder_has(place, SHARES) ? RUN_SHARES : RUN_ALONE;
    if (*course == RUN_ALONE && options->ranks.size > 1) {
        notify(options, "one process began this run, so one goes on with it");
    }
    return TUMBLE_OK;
}

/* Whether this process finds what the first has prepared, and so has the same run in mind. */
static bool sees_same_run(const tumble_study *study, const tumble_options *options,
                          const struct work_folder *place, const char *path, enum course course) {
    return course == RUN_NOTHING
               ? is_result_of(path, study, options)
               : sealed_is_own(study, options, place, course == RUN_SHARES ? SHARES : CHECKPOINT);
}

/* The first process prepares the run and explains any failure. The others leave no message. */
static tumble_status agree_on_course(const tumble_study *study, const tumble_options *options,
                                     const char *path, struct work_folder *place,
                                     enum course *course) {
    enum { COURSES = 8 };
    const struct ranks *ranks = &options->ranks;
    const bool was_begun = options->resume && is_resumable(place);
    const tumble_status prepared =
        ranks->rank == 0 ? prepare(study, options, path, place, course) : fail(TUMBLE_OK, "%s", "");
    const int agreed = ranks_meet(ranks, COURSES * (int)prepared + (int)*course);
    *course = (enum course)(agreed % COURSES);
    if (agreed >= COURSES || ranks->size < 2) {
        return (tumble_status)(agreed / COURSES);
    }
    const bool same = sees_same_run(study, options, place, path, *course);
    if (ranks->rank > 0) {
        set_error("%s", "");
    }
    const int stranger = ranks_meet(ranks, same ? 0 : ranks->size - ranks->rank);
    if (stranger < 0) {
        return fail(TUMBLE_INTERRUPTED, "interrupted");
    }
    if (stranger > 0 && stranger < ranks->size && ranks->rank == 0) {
        set_error("rank %d does not have the study, the members and the result of rank 0, or "
                  "cannot see the folder of %s; to give each rank a run of its own, add --no-mpi",
                  ranks->size - stranger, path);
        if (!was_begun && place->lock >= 0) {
            work_folder_clear(place);
        }
    }
    return stranger > 0 ? TUMBLE_BAD_INPUT : TUMBLE_OK;
}

tumble_status run_members(const tumble_study *study, tumble_options options, const char *path) {
    WATCHING(&options, (double)(options.end - options.first) * (double)study->timeline.steps);
    struct work_folder place = {make_path("%s.work", path), -1};
    enum course course = RUN_ALONE;
    char mismatch[MESSAGE_SIZE] = "";
    options.mismatch_found = mismatch;
    tumble_status status = agree_on_course(study, &options, path, &place, &course);
    if (status == TUMBLE_OK && course == RUN_SHARES) {
        status = run_shares(study, &options, &place, path);
    } else if (status == TUMBLE_OK && course == RUN_ALONE && options.ranks.rank == 0) {
        status = run_alone(study, &options, &place, path);
    }
    if ((status == TUMBLE_FAILED || status == TUMBLE_INTERRUPTED) && is_resumable(&place) &&
        !options.share && *tumble_error()) {
        set_error("%s; --resume goes on from the checkpoint in %s", tumble_error(),
                  place.folder.text);
    }
    work_folder_leave(&place, status != TUMBLE_OK);
    return status;
}

tumble_status tumble_run(const tumble_study *study, const tumble_options *given, const char *path) {
    IN_C_LOCALE;
    tumble_options options = options_or_defaults(given);
    TRY(settle_members(study, &options));
    TRY(check_requirements(study, &options));
    return options.extend ? extend_result(study, &options, path)
                          : run_members(study, options, path);
}
