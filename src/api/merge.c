/* tumble_merge(): one result from parts of an ensemble. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/analysis.h"
#include "api/merge_gathered.h"
#include "api/run.h"
#include "base/locale.h"
#include "base/number.h"
#include "store/selection.h"

struct counting {
    const struct assignment *job;
    struct counts *counts;
    struct plan plan; /* without the columns that a part of an older version lacks */
};

static tumble_status count_row(void *context, const double *row, const double *inputs) {
    const struct counting *counting = context;
    const struct assignment *job = counting->job;
    struct counts *counts = counting->counts;
    (void)inputs;
    if (row[ROW_MEMBER] != (double)(job->options->first + counts->members) ||
        !(row[ROW_STATUS] >= 0 && row[ROW_STATUS] < STATUSES)) {
        return fail(TUMBLE_BAD_INPUT, "its members are not those that it names");
    }
    count_final_row(counts, &counting->plan, row);
    return TUMBLE_OK;
}

static int invariant_named(const tumble_study *study, const char *name) {
    for (int i = 0; name && i < INVARIANTS; i++) {
        if (invariant_name(study, i) && strcmp(invariant_name(study, i), name) == 0) {
            return i;
        }
    }
    return -1;
}

static tumble_status add_drift(const tumble_study *study, const tumble_result *part,
                               struct drift *drift) {
    static const char *const columns[] = {"t", "invariant", "worst", NULL};
    struct selection history = {0};
    for (int i = 0; i < INVARIANTS; i++) {
        const char *name = invariant_name(study, i);
        drift->seen |= (name && tumble_facts_find(&part->facts, "drift", name)) << i;
    }
    if (part->tables[TABLE_DRIFT].rows) {
        TRY(select_rows(part, TABLE_DRIFT, NULL, NULL, columns, &history));
    }
    for (size_t k = 0; k < history.count; k++) {
        const struct selected_row *row = &history.rows[k];
        const int i = invariant_named(study, row->labels[1]);
        const int span = (int)fmin(
            fmax(DRIFT_SPANS * row->at[0] / study->timeline.duration - 0.5, 0), DRIFT_SPANS - 1);
        if (i >= 0) {
            drift->worst[span][i] = fmax(drift->worst[span][i], row->at[2]);
        }
    }
    free(history.rows);
    return TUMBLE_OK;
}

static tumble_status add_part(struct assignment *job, const tumble_result *part,
                              struct totals *totals, tumble_facts *provenance) {
    static const char *const kept[] = {"study_name", "backend", "isa", "device", "chosen_because"};
    struct counts *counts = &totals->counts;
    const char *why = tumble_facts_find(&part->facts, "advice", "invalid");
    if (why && strstr(why, ": ") && counts->with[STATUS_INVALID] == 0) {
        snprintf(counts->invalid_why, sizeof counts->invalid_why, "%s", strstr(why, ": ") + 2);
    }
    for (int table = 0; table < MEMBER_TABLES; table++) {
        TRY(writer_copy(job->writer, (enum table)table, part, part->tables[table].rows));
    }
    struct counting counting = {job, counts, job->study->plan};
    for (int id = 0; id < BLOCKS; id++) {
        counting.plan.column_at[id] *=
            counting.plan.column_at[id] < part->tables[TABLE_FINAL].width;
    }
    TRY(each_member(&(struct analysis){.result = part}, count_row, &counting));
    TRY(add_drift(job->study, part, &counts->drift));
    add_stored_doubts(&counts->doubts, &part->facts);
    const char *version = tumble_facts_find(&part->facts, "provenance", "version");
    add_versions(&job->draft->versions, version ? version : "unknown");
    counts->member_steps += facts_number(&part->facts, "provenance", "member_steps", 0);
    totals->start -= facts_number(&part->facts, "provenance", "seconds", 0);
    totals->workers = (int)fmin(
        fmax(facts_number(&part->facts, "provenance", "threads", 1), totals->workers), 1e6);
    for (int i = 0; i < COUNT(kept); i++) {
        const char *value = tumble_facts_find(&part->facts, "provenance", kept[i]);
        const char *before = tumble_facts_find(provenance, "provenance", kept[i]);
        if (value && (!before || (i > 0 && i < 4 && !strstr(before, value)))) {
            facts_text(provenance, "provenance", kept[i], "%s%s%s", before ? before : "",
                       before ? ", " : "", value);
        }
    }
    for (size_t i = 0; whole_fact(part, "first_member") == 0 && i < part->facts.count; i++) {
        const struct fact *fact = &part->facts.items[i];
        if (strcmp(fact->group, "warnings") == 0 ||
            (strcmp(fact->group, "advice") == 0 && strcmp(fact->key, "mismatch") == 0)) {
            facts_set(provenance, fact->group, fact->key, fact->kind, fact->value);
        }
    }
    return TUMBLE_OK;
}

static tumble_status blame_part(tumble_status status, const char *path) {
    return status == TUMBLE_BAD_INPUT ? fail(status, "cannot merge %s: %s", path, tumble_error())
                                      : status;
}

static tumble_status join(struct assignment *job, const char *const *parts, struct joining *joining,
                          tumble_facts *provenance) {
    struct totals totals = {.start = seconds_now()};
    int count = 0;
    TRY(gathered_init(job->gathered, job->study));
    job->gathered->series.wants_bins = wants_bins(job->study, job->options);
    for (; parts[count]; count++) {
        tumble_result *part = NULL;
        TRY(tumble_result_open(parts[count], &part));
        tumble_status status = tumble_result_verify(part);
        status = status == TUMBLE_OK ? joining_survey(joining, part) : status;
        tumble_result_free(part);
        TRY(blame_part(status, parts[count]));
    }
    TRY(joining_settle(joining, job->options));
    TRY(draft_begin(job->draft));
    TRY(writer_new(job->study, job->draft->file, job->draft->result, &job->writer));
    TRY(writer_start(job->writer));
    for (int i = 0; i < count; i++) {
        tumble_result *part = NULL;
        TRY(tumble_result_open(parts[i], &part));
        part->may_be_damaged = false; /* it has just been verified */
        tumble_status status = add_part(job, part, &totals, provenance);
        status = status == TUMBLE_OK ? joining_add(joining, part) : status;
        tumble_result_free(part);
        TRY(blame_part(status, parts[i]));
    }
    facts_whole(provenance, "provenance", "parts", count);
    if (versions_warning(&job->draft->versions)) {
        notify(job->options, "warning: %s", versions_warning(&job->draft->versions));
    }
    TRY(finish_result(job, &totals, provenance, &blas_dense));
    return draft_deliver(job->draft);
}

tumble_status merge_parts(const tumble_study *study, const tumble_options *options,
                          const char *const *parts, const struct work_folder *place,
                          const char *path, tumble_facts *provenance) {
    struct gathered gathered = {0};
    struct draft draft = {place, study, options, path};
    struct assignment job = {study, options, .gathered = &gathered, .draft = &draft};
    struct joining joining = {&gathered};
    const tumble_status status = join(&job, parts, &joining, provenance);
    joining_free(&joining);
    writer_free(job.writer);
    draft_close(&draft);
    gathered_free(&gathered);
    return status;
}

struct part {
    const char *path;
    int64_t first, end;
};

static int by_first(const void *a, const void *b) {
    const int64_t gap = ((const struct part *)a)->first - ((const struct part *)b)->first;
    return (gap > 0) - (gap < 0);
}

/* The first part gives the study, which the others must share. */
static tumble_status survey_part(struct part *part, const char *first_path, tumble_study **study) {
    tumble_result *result = NULL;
    TRY(tumble_result_open(part->path, &result));
    part->first = whole_fact(result, "first_member");
    part->end = part->first + whole_fact(result, "members");
    tumble_status status = check_plain_run(result);
    status = status == TUMBLE_OK && !*study ? study_of_result(result, NULL, study) : status;
    if (status == TUMBLE_OK && result_differs(*study, result)) {
        status = fail(TUMBLE_BAD_INPUT, "%s and %s are parts of different studies: %s", part->path,
                      first_path, tumble_error());
    }
    tumble_result_free(result);
    return status;
}

static tumble_status order_parts(struct part *parts, size_t count, const char *path,
                                 const char **paths, tumble_study **study) {
    for (size_t i = 0; i < count; i++) {
        if (same_file(parts[i].path, path)) {
            return fail(TUMBLE_BAD_INPUT, "%s is one of the parts; give the result another name",
                        path);
        }
        TRY(survey_part(&parts[i], parts[0].path, study));
    }
    qsort(parts, count, sizeof *parts, by_first);
    for (size_t i = 0; *study && i <= count; i++) {
        const long long reached = i ? parts[i - 1].end : 0;
        const long long next = i < count ? parts[i].first : (*study)->ensemble.members;
        if (next > reached) {
            return fail(TUMBLE_BAD_INPUT,
                        "the parts leave a gap: no part has the members %lld:%lld", reached, next);
        }
        if (next < reached) {
            return fail(TUMBLE_BAD_INPUT, "%s and %s overlap, from member %lld", parts[i - 1].path,
                        i < count ? parts[i].path : "the ensemble's end", next);
        }
        paths[i] = i < count ? parts[i].path : NULL;
    }
    return *study ? TUMBLE_OK : fail(TUMBLE_BAD_INPUT, "there is no part to merge");
}

tumble_status tumble_merge(const char *const *given, const tumble_options *given_options,
                           const char *path) {
    IN_C_LOCALE;
    tumble_options options = options_or_defaults(given_options);
    size_t count = 0;
    TRY(check_target(path, &options));
    while (given[count]) {
        count++;
    }
    struct part *parts = calloc(count + 1, sizeof *parts);
    const char **paths = calloc(count + 1, sizeof *paths);
    for (size_t i = 0; parts && i < count; i++) {
        parts[i].path = given[i];
    }
    tumble_study *study = NULL;
    tumble_facts provenance = {0};
    struct work_folder place = {.lock = -1};
    tumble_status status =
        parts && paths ? order_parts(parts, count, path, paths, &study) : out_of_memory();
    status = status == TUMBLE_OK ? check_not_an_input(study->reader.files_read, path) : status;
    status = status == TUMBLE_OK ? check_requirements(study, &options) : status;
    status = status == TUMBLE_OK ? enter_unused_folder(path, &place) : status;
    if (status == TUMBLE_OK) {
        options.first = 0;
        options.end = study->ensemble.members;
        status = merge_parts(study, &options, paths, &place, path, &provenance);
    }
    work_folder_leave(&place, true);
    facts_clear(&provenance);
    tumble_study_free(study);
    free(parts);
    free(paths);
    return status;
}
