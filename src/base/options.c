#include "base/options.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/locale.h"
#include "base/names.h"
#include "base/number.h"

const char *const backend_names[] = {"auto", "reference", "cpu", "cuda", NULL};
const char *const isa_names[] = {"auto", "avx512", "avx2", "portable", NULL};

tumble_status tumble_options_new(tumble_options **options) {
    *options = calloc(1, sizeof **options);
    return *options ? TUMBLE_OK : out_of_memory();
}

void tumble_options_free(tumble_options *options) { free(options); }

tumble_options options_or_defaults(const tumble_options *options) {
    return options ? *options : (tumble_options){0};
}

static tumble_status set_count(const char *name, const char *value, int fewest, int most,
                               int *count) {
    int64_t number = 0;
    if (!read_whole(value, fewest, most, &number)) {
        return fail(TUMBLE_BAD_INPUT, "%s must be a whole number from %d to %d, not '%.80s'", name,
                    fewest, most, value);
    }
    *count = (int)number;
    return TUMBLE_OK;
}

static tumble_status set_switch(const char *name, const char *value, bool *on) {
    static const char *const truths[] = {"false", "true", NULL};
    const int truth = find_name_any_case(truths, value);
    if (truth < 0) {
        return fail(TUMBLE_BAD_INPUT, "%s must be true or false, not '%.80s'", name, value);
    }
    *on = truth;
    return TUMBLE_OK;
}

static tumble_status set_interval(const char *value, double *seconds) {
    const char *end = NULL;
    const double number = read_number(value, &end);
    if (strcmp(value, "never") != 0 && (end == value || *end || !(number >= 0 && number < 1e9))) {
        return fail(TUMBLE_BAD_INPUT,
                    "checkpoint must be a number of seconds, or never, not '%.80s'", value);
    }
    *seconds = end == value ? -1 : number > 1e-3 ? number : 1e-3;
    return TUMBLE_OK;
}

static tumble_status set_probability(const char *value, double *probability) {
    const char *end = NULL;
    const double number = read_number(value, &end);
    if (*end || !(number > 0 && number <= 1)) {
        return fail(TUMBLE_BAD_INPUT,
                    "require must be a probability above 0 and up to 1, such as 0.99, not '%.80s'",
                    value);
    }
    *probability = number;
    return TUMBLE_OK;
}

static tumble_status set_members(tumble_options *options, const char *value) {
    const int64_t most = 1LL << 53;
    const char *colon = strchr(value, ':');
    char before[32];
    int64_t first = 0;
    int64_t end = 0;
    snprintf(before, sizeof before, "%.*s", colon ? (int)(colon - value) : 0, value);
    if (!colon || (*before && !read_whole(before, 0, most, &first)) ||
        (colon[1] && !read_whole(colon + 1, first + 1, most, &end))) {
        return fail(TUMBLE_BAD_INPUT,
                    "members must be A:B with 0 <= A < B, for members A to B-1, not '%.80s'",
                    value);
    }
    options->first = first;
    options->end = end;
    return TUMBLE_OK;
}

tumble_status tumble_options_set(tumble_options *options, const char *name, const char *value) {
    IN_C_LOCALE;
    enum {
        BACKEND,
        ISA,
        THREADS,
        MEMBERS,
        BATCH,
        ARCH,
        DEVICE,
        CHECKPOINT,
        RESUME,
        FORCE,
        MISMATCH,
        EXTEND,
        REQUIRE,
        ALLOW_STORED_C
    };
    static const char *const names[] = {
        "backend",  "isa",    "threads",    "members",        "batch",
        "arch",     "device", "checkpoint", "resume",         "force",
        "mismatch", "extend", "require",    "allow-stored-c", NULL};
    int index = 0;
    TRY(choose_name(names, name, "option", &index));
    switch (index) {
    case BACKEND:
        TRY(choose_name(backend_names, value, "backend", &index));
        options->backend = (enum backend_choice)index;
        return TUMBLE_OK;
    case ISA:
        TRY(choose_name(isa_names, value, "isa", &index));
        options->isa = (enum isa)index;
        return TUMBLE_OK;
    case THREADS:
        return set_count(name, value, 1, 4096, &options->threads);
    case MEMBERS:
        return set_members(options, value);
    case BATCH:
        return set_count(name, value, 1, 1 << 24, &options->batch);
    case ARCH:
        if (strncmp(value, "sm_", 3) != 0 ||
            set_count(name, value + 3, 1, 9999, &options->architecture) != TUMBLE_OK) {
            return fail(TUMBLE_BAD_INPUT, "arch must be of the form sm_90, not '%.80s'", value);
        }
        return TUMBLE_OK;
    case CHECKPOINT:
        return set_interval(value, &options->checkpoint);
    case RESUME:
        return set_switch(name, value, &options->resume);
    case EXTEND:
        return set_switch(name, value, &options->extend);
    case ALLOW_STORED_C:
        return set_switch(name, value, &options->allows_stored_c);
    case REQUIRE:
        return set_probability(value, &options->required);
    case MISMATCH:
        TRY(choose_name((const char *const[]){"warn", "refuse", "ignore", NULL}, value, "mismatch",
                        &index));
        options->mismatch = (enum mismatch)index;
        return TUMBLE_OK;
    case DEVICE:
        TRY(set_count(name, value, 0, 4095, &index));
        options->device = index + 1;
        return TUMBLE_OK;
    default:
        return set_switch(name, value, &options->force);
    }
}

void tumble_options_on_progress(tumble_options *options, tumble_progress_fn *call, void *context) {
    options->progress = call;
    options->progress_context = context;
}

void tumble_options_on_notice(tumble_options *options, tumble_notice_fn *call, void *context) {
    options->notice = call;
    options->notice_context = context;
}

void tumble_options_team(tumble_options *options, int rank, int size, int local_rank,
                         int local_size, tumble_ticket_fn *ticket, tumble_meet_fn *meet,
                         void *context) {
    options->ranks = (struct ranks){rank, size, local_rank, local_size, ticket, meet, context};
}

void notify(const tumble_options *options, const char *format, ...) {
    if (options->notice) {
        char message[MESSAGE_SIZE];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(message, sizeof message, format, arguments);
        va_end(arguments);
        IN_PROGRAMS_LOCALE;
        options->notice(options->notice_context, message);
    }
}
