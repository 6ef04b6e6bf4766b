/* The option `extend`: the members that a result lacks run as parts in its work folder, and a merge
 * then replaces it in one move. Until then it is only read. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "api/run.h"
#include "statistics/pilot.h"
#include "study/limits.h"

/* The bins must be those that the larger ensemble gets. */
static bool bins_would_last(const tumble_study *study) {
    return pilot_comes_first(study) ||
           independent_before(&study->ensemble, study->ensemble.members) <= LISTED_MEMBERS;
}

/* Large sums that take more bytes than the run took steps are as well made again. */
bool keeps_series_to_grow(const struct series *series, double member_steps) {
    enum { SMALL_BYTES = 16 << 20 };
    const tumble_study *study = series->study;
    double bytes = series->binning.edges ? statistics_bytes(study, 0, true, true) : 0;
    for (int64_t time = 0; time < series->count; time++) {
        bytes += (double)series->snapshots[time].rows.size;
    }
    return series->count > 0 && study->ensemble.members > 1 &&
           study->ensemble.sampler != SAMPLER_LATIN && bins_would_last(study) &&
           (bytes <= SMALL_BYTES || bytes <= member_steps);
}

/* What is there already. */
struct growth {
    int64_t first, end;
    bool has_series; /* that a merge can take */
};

static tumble_status check_sampler(const tumble_study *study, const tumble_study *stored) {
    const struct ensemble *now = &study->ensemble;
    const struct ensemble *before = &stored->ensemble;
    if (now->members == before->members) {
        return TUMBLE_OK;
    }
    if (before->sampler == SAMPLER_LATIN && before->dimensions > 0) {
        return fail(
            TUMBLE_BAD_INPUT,
            "the sampler latin cannot grow: it cuts each input's range into as many "
            "strata as there are members, so every member would change; random and sobol can");
    }
    for (int i = 0; i < now->count && i < before->count; i++) {
        if (now->inputs[i].kind == INPUT_GRID && before->inputs[i].kind == INPUT_GRID &&
            now->inputs[i].count != before->inputs[i].count) {
            return fail(TUMBLE_BAD_INPUT,
                        "the grid %s cannot grow: with another count, its members get other points",
                        now->inputs[i].name);
        }
    }
    return TUMBLE_OK;
}

static bool has_accumulators(const tumble_result *result) {
    USING_HDF5;
    return H5Lexists(result->file, "accumulators", H5P_DEFAULT) > 0;
}

static tumble_status compare(const tumble_study *study, const tumble_study *stored,
                             const tumble_result *result, const tumble_options *options,
                             struct growth *growth) {
    growth->first = whole_fact(result, "first_member");
    growth->end = growth->first + whole_fact(result, "members");
    TRY(check_sampler(study, stored));
    if (study_differs_in_kind(study, stored)) {
        return fail(TUMBLE_BAD_INPUT, "only ensemble.members may change, and %s", tumble_error());
    }
    if (growth->first < options->first || growth->end > options->end) {
        return fail(TUMBLE_BAD_INPUT,
                    "it has the members %lld:%lld, and would lose some for %lld:%lld",
                    (long long)growth->first, (long long)growth->end, (long long)options->first,
                    (long long)options->end);
    }
    growth->has_series =
        study->statistics_times == 0 ||
        (has_accumulators(result) && study->statistics_stride == stored->statistics_stride &&
         (study->ensemble.members == stored->ensemble.members || bins_would_last(stored)));
    return TUMBLE_OK;
}

static tumble_status survey(const tumble_study *study, const tumble_options *options,
                            const char *path, struct growth *growth) {
    tumble_result *result = NULL;
    tumble_study *stored = NULL;
    tumble_status status = tumble_result_open(path, &result);
    status = status == TUMBLE_OK ? check_plain_run(result) : status;
    status = status == TUMBLE_OK ? tumble_result_verify(result) : status;
    status = status == TUMBLE_OK ? study_of_result(result, NULL, &stored) : status;
    status = status == TUMBLE_OK ? compare(study, stored, result, options, growth) : status;
    tumble_study_free(stored);
    tumble_result_free(result);
    return status == TUMBLE_BAD_INPUT ? fail(status, "cannot extend %s: %s", path, tumble_error())
                                      : status;
}

/* The work of an earlier try at the same members stays. */
static tumble_status enter(const tumble_study *study, const tumble_options *options,
                           const char *path, struct work_folder *place) {
    TRY(work_folder_enter(path, place));
    if (sealed_is_own(study, options, place, GROWTH)) {
        return TUMBLE_OK;
    }
    if (is_resumable(place) && !options->force) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s has an unfinished run of other members or another study; finish that, or "
                    "discard it by --force",
                    place->folder.text);
    }
    work_folder_clear(place);
    return sealed_write(place, GROWTH, study, options, &(struct versions){TUMBLE_VERSION},
                        &(struct text){0});
}

/* It is counted into bins if the whole is. */
static tumble_status run_part(const tumble_study *study, tumble_options own, int64_t first,
                              int64_t end, const char *path) {
    struct share whole = {wants_bins(study, &own)};
    own.first = first;
    own.end = end;
    own.share = &whole;
    own.resume = true;
    own.force = false;
    const tumble_status status = run_members(study, own, path);
    free(whole.binning.edges);
    return status;
}

/* The ranks can share only one run, so any members before the result's are the first rank's. */
static tumble_status grow(const tumble_study *study, const tumble_options *options,
                          const struct growth *growth, const struct work_folder *place,
                          const char *path) {
    const path_text before = work_file(place, "before.h5");
    const path_text after = work_file(place, "after.h5");
    const char *parts[] = {before.text, path, growth->end < options->end ? after.text : NULL, NULL};
    const bool has_earlier = options->first < growth->first;
    tumble_options alone = *options;
    alone.ranks = (struct ranks){0};
    alone.force = true;
    if (parts[2]) {
        TRY(run_part(study, *options, growth->end, options->end, after.text));
    }
    if (options->ranks.rank > 0) {
        return TUMBLE_OK;
    }
    if (has_earlier) {
        TRY(run_part(study, alone, options->first, growth->first, before.text));
    }
    tumble_facts provenance = {0};
    const tumble_status status =
        merge_parts(study, &alone, parts + !has_earlier, place, path, &provenance);
    facts_clear(&provenance);
    return status;
}

static tumble_status grow_in_folder(const tumble_study *study, const tumble_options *options,
                                    const struct growth *growth, const char *path) {
    struct work_folder place = {make_path("%s.work", path), -1};
    const tumble_status entered =
        options->ranks.rank == 0 ? enter(study, options, path, &place) : fail(TUMBLE_OK, "%s", "");
    const int agreed = ranks_meet(&options->ranks, (int)entered);
    const tumble_status status = agreed < 0    ? fail(TUMBLE_INTERRUPTED, "interrupted")
                                 : agreed == 0 ? grow(study, options, growth, &place, path)
                                               : (tumble_status)agreed;
    if ((status == TUMBLE_FAILED || status == TUMBLE_INTERRUPTED) && *tumble_error()) {
        set_error("%s; %s is as it was, and --extend goes on from here", tumble_error(), path);
    }
    work_folder_leave(&place, status != TUMBLE_OK);
    return status;
}

/* A run that was killed after it had replaced the result has left its folder. */
static tumble_status leave_complete(const tumble_study *study, const tumble_options *options,
                                    const char *path) {
    struct work_folder place = {.lock = -1};
    if (options->ranks.rank > 0) {
        return TUMBLE_OK;
    }
    notify(options, "%s is complete already", path);
    if (work_folder_enter(path, &place) == TUMBLE_OK) {
        work_folder_leave(&place, !sealed_is_own(study, options, &place, GROWTH) &&
                                      !sealed_is_own(study, options, &place, CHECKPOINT) &&
                                      !sealed_is_own(study, options, &place, SHARES));
    }
    return sync_result(path);
}

tumble_status extend_result(const tumble_study *study, const tumble_options *options,
                            const char *path) {
    struct growth growth = {0};
    tumble_options afresh = *options;
    if (access(path, F_OK) != 0 && errno == ENOENT) {
        return options->resume
                   ? run_members(study, afresh, path)
                   : fail(TUMBLE_BAD_INPUT,
                          "there is no result %s to extend; run the study without --extend, or "
                          "finish its run with --resume",
                          path);
    }
    TRY(survey(study, options, path, &growth));
    if (growth.first == options->first && growth.end == options->end) {
        return leave_complete(study, options, path);
    }
    if (growth.has_series) {
        return grow_in_folder(study, options, &growth, path);
    }
    if (options->ranks.rank == 0) {
        notify(options,
               "%s has not kept the sums behind its statistics over time, so its %lld members run "
               "again with the new ones",
               path, (long long)(growth.end - growth.first));
    }
    afresh.resume = !options->force;
    afresh.force = true;
    return run_members(study, afresh, path);
}
