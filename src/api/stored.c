#include "api/stored.h"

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
