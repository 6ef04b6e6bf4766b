/* tumble_replay(): some members of a result again, from that result alone, with their paths. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/run.h"
#include "base/locale.h"
#include "base/number.h"

struct replay {
    const tumble_result *result;
    tumble_study *study;
    int64_t *members; /* in order, and each once */
    size_t count;
    double *inputs, *final; /* as stored, of the member under way */
    int64_t different, first_different;
};

static int ascending(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static tumble_status choose_members(struct replay *r, const int64_t *members, size_t count) {
    const int64_t first = whole_fact(r->result, "first_member");
    const int64_t end = first + r->result->tables[TABLE_FINAL].rows;
    if (count == 0) {
        return fail(TUMBLE_BAD_INPUT, "name a member to replay");
    }
    r->members = malloc(count * sizeof *members);
    if (!r->members) {
        return out_of_memory();
    }
    qsort(memcpy(r->members, members, count * sizeof *members), count, sizeof *members, ascending);
    for (size_t i = 0; i < count; i++) {
        if (r->members[i] < first || r->members[i] >= end) {
            return fail(TUMBLE_BAD_INPUT, "%s has no member %lld; its members are %lld to %lld",
                        r->result->path, (long long)r->members[i], (long long)first,
                        (long long)end - 1);
        }
        if (i == 0 || r->members[i] != r->members[r->count - 1]) {
            r->members[r->count++] = r->members[i];
        }
    }
    return TUMBLE_OK;
}

static tumble_status read_study(struct replay *r, const char *const *settings) {
    static const char *const own[] = {"output.trajectories=all", "output.statistics=false"};
    size_t count = 0;
    while (settings && settings[count]) {
        count++;
    }
    const char **all = calloc(count + COUNT(own) + 1, sizeof *all);
    if (!all) {
        return out_of_memory();
    }
    for (size_t i = 0; i < count + COUNT(own); i++) {
        all[i] = i < count ? settings[i] : own[i - count];
    }
    const tumble_status status = study_of_result(r->result, all, &r->study);
    free(all);
    return status;
}

static tumble_status check_study(const struct replay *r, const tumble_options *options) {
    const tumble_study *study = r->study;
    if (study->missing_file) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s has not kept the file of '%s', as results do from version 0.7 on; run its "
                    "study with --members and --set output.trajectories=all",
                    r->result->path, study->missing_file);
    }
    if (study->plan.user_files && !options->allows_stored_c) {
        return fail(TUMBLE_BAD_INPUT,
                    "a replay would compile and run the C that is stored in %s, with all your "
                    "rights; read it with `tumble info`, and if you trust it add --allow-stored-c",
                    r->result->path);
    }
    if (r->members[r->count - 1] >= study->ensemble.members) {
        return fail(TUMBLE_BAD_INPUT, "with these settings the study has no member %lld",
                    (long long)r->members[r->count - 1]);
    }
    if (study->plan.user_files) {
        notify(options, "running the C that is stored in %s", r->result->path);
    }
    return TUMBLE_OK;
}

/* Those that the result lacks are NaNs. */
static tumble_status read_row(const struct replay *r, enum table which, const char *const *names,
                              int64_t member, double *row) {
    const struct stored_table *table = &r->result->tables[which];
    for (int c = 0; names[c]; c++) {
        const int column = table_column(table, names[c]);
        row[c] = NAN;
        if (column >= 0) {
            TRY(result_read(r->result, table, column,
                            member - whole_fact(r->result, "first_member"), 1, &row[c]));
        }
    }
    return TUMBLE_OK;
}

/* A column of the table of members comes from the stored inputs. The others are drawn again. */
static tumble_status prepare_member(struct replay *r, int64_t member) {
    struct ensemble *ensemble = &r->study->ensemble;
    TRY(read_row(r, TABLE_INPUTS, ensemble->names, member, r->inputs));
    for (struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        if (input->kind == INPUT_COLUMN) {
            input->values = r->inputs + input->first;
            input->stride = 0;
        }
    }
    return read_row(r, TABLE_FINAL, r->study->final_columns, member, r->final);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the type is that of take_final
static void compare_final(void *context, const double *inputs, double *row) {
    struct replay *r = context;
    const struct stored_table *stored = &r->result->tables[TABLE_FINAL];
    for (int c = 0; c < outcome_width(&r->study->plan); c++) {
        if (row[c] != r->final[c] && !(isnan(row[c]) && isnan(r->final[c])) &&
            table_column(stored, r->study->final_columns[c]) >= 0) {
            r->first_different = r->different++ ? r->first_different : (int64_t)inputs[0];
            return;
        }
    }
}

static tumble_status finish(const struct replay *r, struct assignment *job,
                            const struct totals *totals) {
    tumble_facts facts = {0};
    facts_add_all(&facts, &job->engine->about);
    facts_whole(&facts, "", "replayed", (int64_t)r->count);
    facts_whole(&facts, "", "same_as_stored", (int64_t)r->count - r->different);
    const char *name = tumble_facts_find(&r->result->facts, "provenance", "study_name");
    facts_text(&facts, "provenance", "study_name", "%s", name ? name : r->result->path);
    facts_text(&facts, "provenance", "replay_of", "%s", r->result->path);
    for (size_t i = 0; tumble_study_warning(r->study, i); i++) {
        facts_text(&facts, "warnings", make_path("%zu", i + 1).text, "%s",
                   tumble_study_warning(r->study, i));
    }
    const char *mismatch = tumble_facts_find(&r->result->facts, "advice", "mismatch");
    if (mismatch) {
        facts_text(&facts, "advice", "mismatch", "%s", mismatch);
    }
    if (r->different > 0) {
        facts_text(&facts, "advice", "replay",
                   "the final row of member %lld is not the stored one; a setting, another "
                   "version of tumble, or BLAS for a body-n, has changed it",
                   (long long)r->first_different);
    }
    job->gathered = NULL;
    const tumble_status status = finish_result(job, totals, &facts, NULL);
    facts_clear(&facts);
    return status == TUMBLE_OK ? draft_deliver(job->draft) : status;
}

/* One after another, into one writer. The job's options are `own`. */
static tumble_status run_all(struct replay *r, struct assignment *job, tumble_options *own) {
    own->first = r->members[0];
    own->end = own->first + 1;
    struct workload workload = workload_of(r->study, own);
    workload.steps = expected_steps(r->study, own) * (double)r->count;
    workload.steps_are_tried = true;
    add_versions(&job->draft->versions, tumble_version());
    TRY(gathered_init(job->gathered, r->study));
    TRY(engine_open(&r->study->plan, own, &workload, &job->engine));
    TRY(draft_begin(job->draft));
    TRY(writer_new(r->study, job->draft->file, job->draft->result, &job->writer));
    TRY(writer_start(job->writer));
    struct totals totals = {.start = seconds_now(), .workers = 1};
    for (size_t i = 0; i < r->count; i++) {
        struct totals of_member;
        own->first = r->members[i];
        own->end = own->first + 1;
        TRY(prepare_member(r, r->members[i]));
        TRY(pool_run(job, &of_member));
        counts_merge(&totals.counts, &of_member.counts);
    }
    own->first = r->members[0];
    own->end = own->first + (int64_t)r->count;
    return finish(r, job, &totals);
}

static tumble_status run_in_folder(struct replay *r, tumble_options *options, const char *path) {
    struct work_folder place = {.lock = -1};
    struct gathered gathered = {0};
    struct draft draft = {&place, r->study, options, path};
    struct assignment job = {r->study, options, .gathered = &gathered, .draft = &draft,
                             .own = {NULL, compare_final, r}};
    r->inputs = calloc((size_t)r->study->ensemble.width, sizeof *r->inputs);
    r->final = calloc((size_t)r->study->plan.final_width, sizeof *r->final);
    tumble_status status =
        r->inputs && r->final ? enter_unused_folder(path, &place) : out_of_memory();
    status = status == TUMBLE_OK ? run_all(r, &job, options) : status;
    writer_free(job.writer);
    draft_close(&draft);
    gathered_free(&gathered);
    engine_close(job.engine, options);
    work_folder_leave(&place, true);
    return status;
}

tumble_status tumble_replay(const tumble_result *result, const int64_t *members, size_t count,
                            const char *const *settings, const tumble_options *given,
                            const char *path) {
    IN_C_LOCALE;
    tumble_options options = options_or_defaults(given);
    struct replay replay = {result};
    options.checkpoint = -1;
    options.ranks = (struct ranks){0};
    if (same_file(result->path, path)) {
        return fail(TUMBLE_BAD_INPUT, "%s is the result itself; give the paths another name", path);
    }
    TRY(check_plain_run(result));
    TRY(check_target(path, &options));
    tumble_status status = choose_members(&replay, members, count);
    status = status == TUMBLE_OK ? read_study(&replay, settings) : status;
    status =
        status == TUMBLE_OK ? check_not_an_input(replay.study->reader.files_read, path) : status;
    status = status == TUMBLE_OK ? check_study(&replay, &options) : status;
    status = status == TUMBLE_OK ? run_in_folder(&replay, &options, path) : status;
    tumble_study_free(replay.study);
    free(replay.members);
    free(replay.inputs);
    free(replay.final);
    return status;
}
