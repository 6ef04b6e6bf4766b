#include "base/interruption.h"

#include "base/locale.h"
#include "base/number.h"

static const double seconds_between_calls = 0.1;

static _Thread_local struct watch *current;

void begin_watch(struct watch *watch, const tumble_options *options, double total) {
    *watch =
        (struct watch){options, pthread_self(), 0, total, seconds_now() + seconds_between_calls};
    if (!current && options->progress) {
        current = watch;
    }
}

void end_watch(const struct watch *watch) {
    if (current == watch) {
        current = NULL;
    }
}

struct watch *current_watch(void) {
    return current;
}
void join_watch(struct watch *watch) { current = watch; }

static bool may_call_back(void) {
    return current && pthread_equal(current->caller, pthread_self());
}

/* A share has a callback that passes other figures on to the program's, and only those are kept.
 * The program's callback may itself use the library, which must not find this watch. */
bool report_progress(const tumble_options *options, double done, double total) {
    IN_PROGRAMS_LOCALE;
    struct watch *const watch = current;
    if (may_call_back() && options->progress == watch->options->progress) {
        watch->done = done;
        watch->total = total;
        watch->due = seconds_now() + seconds_between_calls;
        current = NULL;
    }
    const bool go_on =
        !options->progress || options->progress(options->progress_context, done, total);
    current = watch;
    return go_on;
}

tumble_status known_interruption(void) {
    return current && current->stopped ? fail(TUMBLE_INTERRUPTED, "interrupted") : TUMBLE_OK;
}

tumble_status check_interruption_now(void) {
    if (may_call_back() && !current->stopped) {
        struct watch *const watch = current;
        watch->stopped = !report_progress(watch->options, watch->done, watch->total);
    }
    return known_interruption();
}

tumble_status check_interruption(void) {
    return may_call_back() && seconds_now() >= current->due ? check_interruption_now()
                                                            : known_interruption();
}
