/* A run by several ranks. The members are cut into shares once. Each share is a run of its
 * own, with its own checkpoints, to a part in the work folder; whoever is free takes the next. The
 * first process then merges the parts. Any number of ranks can go on with such a run. */
#include <stdlib.h>
#include <string.h>

#include "api/run.h"
#include "base/interruption.h"
#include "base/number.h"
#include "statistics/pilot.h"
#include "study/limits.h"

enum { SHARES_A_PROCESS = 8 };

static int64_t share_size(const tumble_options *options) {
    const int64_t shares = (int64_t)options->ranks.size * SHARES_A_PROCESS;
    const int64_t size = (options->end - options->first + shares - 1) / shares;
    return size > TILE ? (size + TILE - 1) / TILE * TILE : size;
}

/* Each process runs the pilot once. If that would add more than half to its members, it lists their
 * values instead, and the merge finds the pilot among those of the whole ensemble. */
static bool shares_want_bins(const tumble_study *study, const tumble_options *options,
                             int64_t size) {
    const bool is_whole = options->end - options->first == study->ensemble.members;
    return wants_bins(study, options) &&
           (!is_whole ||
            independent_before(&study->ensemble, size * SHARES_A_PROCESS) > LISTED_MEMBERS);
}

double shares_bytes(const tumble_study *study, const tumble_options *options) {
    const int64_t size = share_size(options);
    const struct workload workload = workload_of(study, options);
    const bool in_bins = shares_want_bins(study, options, size);
    const double counted = (double)independent_before(&study->ensemble, size);
    /* Each process stores the edges with one share, and has one checkpoint. */
    return workload.stored_bytes +
           workload.members / (double)size * statistics_bytes(study, counted, in_bins, false) +
           (in_bins ? 2 : 1) * options->ranks.size *
               statistics_bytes(study, counted, in_bins, true);
}

tumble_status plan_shares(const tumble_study *study, const tumble_options *options,
                          const struct work_folder *place) {
    const int64_t size = share_size(options);
    struct text body = {0};
    PACK(&body, size);
    const tumble_status status =
        sealed_write(place, SHARES, study, options, &(struct versions){TUMBLE_VERSION}, &body);
    text_free(&body);
    return status;
}

/* Shares before this one are done or under way, so they count towards the progress. */
struct share_progress {
    const tumble_options *options;
    double before, total;
};

static bool report_share(void *context, double done, double total) {
    const struct share_progress *p = context;
    const double estimate =
        p->before + done * (p->options->ranks.size > 1 ? p->options->ranks.size : 1);
    (void)total;
    return report_progress(p->options, estimate < p->total ? estimate : p->total, p->total);
}

static path_text part_path(const struct work_folder *place, int64_t share) {
    return work_file(place, "part%lld.h5", (long long)share);
}

static tumble_status run_share(const tumble_study *study, const tumble_options *options,
                               const struct work_folder *place, int64_t share, int64_t size,
                               struct share *common) {
    const double steps = (double)study->timeline.steps;
    struct share_progress progress = {options, (double)(share * size) * steps,
                                      (double)(options->end - options->first) * steps};
    tumble_options own = *options;
    own.first = options->first + share * size;
    own.end = own.first + size < options->end ? own.first + size : options->end;
    own.ranks = (struct ranks){.local_rank = options->ranks.local_rank,
                               .local_size = options->ranks.local_size};
    own.share = common;
    own.resume = own.force = true;
    own.mismatch = MISMATCH_IGNORE;
    own.notice = share == 0 ? own.notice : NULL;
    tumble_options_on_progress(&own, options->progress ? report_share : NULL, &progress);
    const path_text path = part_path(place, share);
    return is_result_of(path.text, study, &own) ? TUMBLE_OK : run_members(study, own, path.text);
}

static tumble_status merge_shares(const tumble_study *study, const tumble_options *options,
                                  const struct work_folder *place, const char *path, int64_t shares,
                                  double seconds) {
    const size_t room = strlen(place->folder.text) + 32;
    const char **parts = calloc((size_t)shares + 1, sizeof *parts + room);
    if (!parts) {
        return out_of_memory();
    }
    for (int64_t share = 0; share < shares; share++) {
        char *name = (char *)(parts + shares + 1) + (size_t)share * room;
        snprintf(name, room, "%s", part_path(place, share).text);
        parts[share] = name;
    }
    tumble_facts provenance = {0};
    facts_whole(&provenance, "provenance", "ranks", options->ranks.size ? options->ranks.size : 1);
    if (!options->resume) {
        facts_real(&provenance, "provenance", "seconds", seconds);
    }
    const tumble_status status = merge_parts(study, options, parts, place, path, &provenance);
    facts_clear(&provenance);
    free(parts);
    return status;
}

tumble_status run_shares(const tumble_study *study, const tumble_options *options,
                         const struct work_folder *place, const char *path) {
    const struct ranks *ranks = &options->ranks;
    const double start = seconds_now();
    struct sealed plan = {0};
    int64_t size = 0;
    const tumble_status status = sealed_read(place, SHARES, study, options, &plan);
    UNPACK(&plan.body, size);
    text_free(&plan.file);
    TRY(status);
    const int64_t shares = size > 0 ? (options->end - options->first + size - 1) / size : 0;
    struct share common = {shares > 0 && shares_want_bins(study, options, size)};
    tumble_status ran = TUMBLE_OK;
    for (int64_t share = -1;
         ran == TUMBLE_OK &&
         (share = ranks->size > 1 ? ranks->ticket(ranks->context) : share + 1) < shares;) {
        ran = run_share(study, options, place, share, size, &common);
    }
    free(common.binning.edges);
    TRY(ran);
    if (ranks_meet(ranks, 0) < 0) {
        return fail(TUMBLE_INTERRUPTED, "interrupted");
    }
    return ranks->rank == 0
               ? merge_shares(study, options, place, path, shares, seconds_now() - start)
               : TUMBLE_OK;
}
