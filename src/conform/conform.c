/* tumble_conform(): every back end at hand against the reference. */
#include <string.h>
#include <unistd.h>

#include "backend/backend.h"
#include "base/file.h"
#include "base/locale.h"
#include "compile/cpu.h"
#include "compile/cuda.h"
#include "conform/difference.h"

struct trial {
    const tumble_study *study;
    tumble_options options;
    path_text folder;
    tumble_result *reference;
    tumble_facts report;
    int agreed, disagreed, failed;
};

static tumble_status run_and_open(struct trial *trial, const char *name,
                                  const tumble_options *options, tumble_result **result) {
    static const char *const shown[] = {"device", "compiler"};
    const path_text path = make_path("%s/%s.h5", trial->folder.text, name);
    TRY(tumble_run(trial->study, options, path.text));
    TRY(tumble_result_open(path.text, result));
    unlink(path.text);
    const tumble_facts *facts = &(*result)->facts;
    facts_text(&trial->report, name, "digest", "%s", tumble_facts_find(facts, "", "digest"));
    for (int i = 0; i < COUNT(shown); i++) {
        if (tumble_facts_find(facts, "provenance", shown[i])) {
            facts_text(&trial->report, name, shown[i], "%s",
                       tumble_facts_find(facts, "provenance", shown[i]));
        }
    }
    facts_real(&trial->report, name, "seconds", facts_number(facts, "provenance", "seconds", 0));
    return TUMBLE_OK;
}

static void report_difference(struct trial *trial, const char *name,
                              const struct difference *difference) {
    tumble_facts *report = &trial->report;
    if (difference->member >= 0) {
        facts_whole(report, name, "member", difference->member);
    }
    if (difference->member >= 0 && HAS_CLOCKS(&trial->study->plan)) {
        facts_real(report, name, "t", (double)difference->step * trial->study->timeline.step);
    } else {
        facts_whole(report, name, difference->member >= 0 ? "step" : "row", difference->step);
    }
    facts_text(report, name, "in", "%s", difference->place);
    facts_text(report, name, "column", "%s", difference->column);
    facts_real(report, name, "expected", difference->expected);
    facts_real(report, name, "found", difference->value);
    facts_real(report, name, "ulps",
               ulps_apart(trial->study, difference->expected, difference->value));
}

static tumble_status compare_with(struct trial *trial, const char *name,
                                  const tumble_options *options, struct difference *difference) {
    tumble_result *result = NULL;
    tumble_status status = run_and_open(trial, name, options, &result);
    if (status == TUMBLE_OK) {
        status = compare_results(trial->study, trial->reference, result, difference);
    }
    tumble_result_free(result);
    if (status == TUMBLE_OK && difference->found) {
        status = trial->study->plan.dimension || difference->member < 0
                     ? TUMBLE_OK
                     : trace_difference(trial->study, options, trial->folder.text, difference);
        report_difference(trial, name, difference);
    }
    return status;
}

/* A back end's status starts as "not run", and only a finished comparison changes it to "agrees".
 */
static tumble_status try_backend(struct trial *trial, const char *name,
                                 const tumble_options *options) {
    struct difference difference = {0};
    facts_text(&trial->report, name, "status", "not run");
    const tumble_status status = compare_with(trial, name, options, &difference);
    if (status == TUMBLE_INTERRUPTED) {
        return fail(status, "interrupted");
    }
    if (status != TUMBLE_OK) {
        const char *kept = strstr(tumble_error(), "; the ");
        const size_t length = kept && strstr(kept, trial->folder.text)
                                  ? (size_t)(kept - tumble_error())
                                  : strcspn(tumble_error(), "\n");
        facts_text(&trial->report, name, "reason", "%.*s", (int)length, tumble_error());
    }
    if (difference.found || status != TUMBLE_UNAVAILABLE) {
        facts_text(&trial->report, name, "status",
                   difference.found      ? "differs"
                   : status == TUMBLE_OK ? "agrees"
                                         : "failed");
        ++*(difference.found      ? &trial->disagreed
            : status == TUMBLE_OK ? &trial->agreed
                                  : &trial->failed);
    }
    return TUMBLE_OK;
}

static tumble_status try_cpus(struct trial *trial) {
    if (trial->study->plan.dimension) {
        tumble_options options = trial->options;
        options.backend = BACKEND_CPU;
        return try_backend(trial, "cpu", &options);
    }
    for (enum isa isa = ISA_AVX512; isa_names[isa]; isa++) {
        tumble_options options = trial->options;
        if (options.isa == ISA_AUTO || options.isa == isa) {
            options.backend = BACKEND_CPU;
            options.isa = isa;
            TRY(try_backend(trial, make_path("cpu-%s", isa_names[isa]).text, &options));
        }
    }
    return TUMBLE_OK;
}

/* Each device runs the whole study, so that none passes on another's work. */
static tumble_status try_gpus(struct trial *trial) {
    tumble_options options = trial->options;
    int devices = 0;
    options.backend = BACKEND_CUDA;
    if (options.device || cuda_devices(&devices) != TUMBLE_OK || devices == 1) {
        return try_backend(trial, "cuda", &options);
    }
    for (options.device = 1; options.device <= devices; options.device++) {
        TRY(try_backend(trial, make_path("cuda-%d", options.device - 1).text, &options));
    }
    return TUMBLE_OK;
}

static tumble_status hold_trial(struct trial *trial, enum backend_choice only) {
    tumble_options options = trial->options;
    options.backend = BACKEND_REFERENCE;
    options.isa = ISA_AUTO;
    options.device = options.architecture = 0;
    facts_text(&trial->report, "", "verdict", "none");
    facts_text(&trial->report, "", "criterion",
               trial->study->plan.dimension
                   ? "a relative tolerance of %g, as body-n runs through BLAS"
                   : "equal bits",
               DENSE_TOLERANCE);
    facts_text(&trial->report, "reference", "status", "reference");
    const tumble_status status = run_and_open(trial, "reference", &options, &trial->reference);
    TRY(status == TUMBLE_INTERRUPTED ? fail(status, "interrupted") : status);
    facts_whole(&trial->report, "", "members",
                (int64_t)facts_number(&trial->reference->facts, "", "members", 0));
    facts_whole(&trial->report, "", "members_ok",
                (int64_t)facts_number(&trial->reference->facts, "counts", "ok", 0));
    facts_whole(&trial->report, "", "steps",
                (int64_t)facts_number(&trial->reference->facts, "", "steps", 0));
    if (only != BACKEND_CUDA) {
        TRY(try_cpus(trial));
    }
    if (only != BACKEND_CPU) {
        TRY(try_gpus(trial));
    }
    facts_text(&trial->report, "", "verdict",
               trial->disagreed ? "disagree"
               : trial->failed  ? "failed"
               : trial->agreed  ? "agree"
                                : "nothing compared");
    return TUMBLE_OK;
}

tumble_status tumble_conform(const tumble_study *study, const tumble_options *options,
                             tumble_facts **report) {
    IN_C_LOCALE;
    struct trial trial = {.study = study, .options = options_or_defaults(options)};
    enum backend_choice only = BACKEND_AUTO;
    int devices = 0;
    *report = NULL;
    trial.options.checkpoint = -1;
    trial.options.mismatch = MISMATCH_IGNORE;
    TRY(implied_backend(&trial.options, &only));
    if (only == BACKEND_REFERENCE) {
        return fail(TUMBLE_BAD_INPUT,
                    "the reference is what the others are compared with; name cpu or cuda");
    }
    if (only == BACKEND_CUDA) {
        TRY(cuda_devices(&devices));
    }
    TRY(scratch_create(&trial.folder));
    const tumble_status status = hold_trial(&trial, only);
    tumble_result_free(trial.reference);
    remove_folder(trial.folder.text);
    return facts_hand_over(status, &trial.report, report);
}
