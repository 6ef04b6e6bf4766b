#include "store/stored_study.h"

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

tumble_status read_kept_files(const tumble_result *result, tumble_facts *files) {
    USING_HDF5;
    if (!hdf5_read_facts(result->file, "sources", files) ||
        !hdf5_read_facts(result->file, "curves", files)) {
        return result_damaged(result);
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
    if (files_read_for(&result->facts)) {
        facts_set(&files, "provenance", "files_read", FACT_TEXT, files_read_for(&result->facts));
    }
    status = status == TUMBLE_OK ? study_from_store(&stored, settings, study) : status;
    facts_clear(&files);
    return status;
}

bool result_differs(const tumble_study *study, const tumble_result *result) {
    return study_differs(study, stored_text(result), stored_attachments(result));
}
