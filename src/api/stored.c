#include "api/stored.h"

#include <stdlib.h>

#include "base/file.h"

static const char *stored_text(const tumble_result *result) {
    const char *text = tumble_facts_find(&result->facts, "", "study");
    return text ? text : "";
}

static uint64_t stored_attachments(const tumble_result *result) {
    const char *digest = tumble_facts_find(&result->facts, "", "attachments");
    return digest ? strtoull(digest, NULL, 16) : 0;
}

int64_t whole_fact(const tumble_result *result, const char *key) {
    const double value = facts_number(&result->facts, "", key, 0);
    return value >= 0 && value < 1e15 ? (int64_t)value : 0;
}

static tumble_status read_kept_files(const tumble_result *result, tumble_facts *files) {
    USING_HDF5;
    if (!hdf5_read_facts(result->file, "sources", files) ||
        !hdf5_read_facts(result->file, "curves", files)) {
        return fail(TUMBLE_BAD_INPUT, "%s: the result is damaged: %s", result->path, hdf5_cause());
    }
    if (files_read_for(&result->facts)) {
        facts_set(files, "provenance", "files_read", FACT_TEXT, files_read_for(&result->facts));
    }
    return files->failed ? out_of_memory() : TUMBLE_OK;
}

tumble_status study_of_result(const tumble_result *result, const char *const *settings,
                              tumble_study **study) {
    tumble_facts files = {0};
    const struct stored_study stored = {stored_text(result), result->path,
                                        whole_fact(result, "ensemble_members"),
                                        stored_attachments(result), &files};
    tumble_status status = read_kept_files(result, &files);
    status = status == TUMBLE_OK ? study_from_store(&stored, settings, study) : status;
    facts_clear(&files);
    return status;
}

bool result_differs(const tumble_study *study, const tumble_result *result) {
    return study_differs(study, stored_text(result), stored_attachments(result));
}

tumble_status check_plain_run(const tumble_result *result) {
    const char *why =
        whole_fact(result, "returns")
            ? "has periodic orbits, which do not merge, grow or replay; find them all in one run"
        : tumble_facts_find(&result->facts, "", "replayed")
            ? "is a replay of some members; take the result that they came from"
        : !whole_fact(result, "complete")
            ? "is from a run that ended early; finish that with --resume"
            : NULL;
    return why ? fail(TUMBLE_BAD_INPUT, "%s %s", result->path, why) : TUMBLE_OK;
}

bool is_result_of(const char *path, const tumble_study *study, const tumble_options *options) {
    tumble_result *result = NULL;
    const bool is = tumble_result_open(path, &result) == TUMBLE_OK &&
                    check_plain_run(result) == TUMBLE_OK &&
                    whole_fact(result, "first_member") == options->first &&
                    whole_fact(result, "members") == options->end - options->first &&
                    !result_differs(study, result);
    tumble_result_free(result);
    return is;
}
