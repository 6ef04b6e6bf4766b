/* Hearing an interruption where no members run, as while a kernel compiles and in the analysis. The
 * progress callback is asked there too, with the figures that it was last given. */
#ifndef TUMBLE_BASE_INTERRUPTION_H
#define TUMBLE_BASE_INTERRUPTION_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/options.h"

struct watch {
    const tumble_options *options;
    pthread_t caller; /* the one thread that may call back */
    double done, total;
    double due; /* on the clock, for the next call */
    atomic_bool stopped;
};

/* Holds, on this thread, to the end of its block. One that holds already stays in force. `total` is
 * for the callback until some progress has been reported. */
#define WATCHING(options, total)                            \
    struct watch watch __attribute__((cleanup(end_watch))); \
    begin_watch(&watch, options, total)
void begin_watch(struct watch *watch, const tumble_options *options, double total);
void end_watch(const struct watch *watch);

/* The watch of this thread, or NULL. A helper joins that of the thread which it helps. */
struct watch *current_watch(void);
void join_watch(struct watch *watch);

/* Returns whether to go on. */
bool report_progress(const tumble_options *options, double done, double total);

/* Fails once the callback has asked to stop, and from then on. Long work calls this often: it calls
 * back at most ten times a second. It must not be called with a lock held. */
tumble_status check_interruption(void);
/* The same, but it does not wait for its turn to call back. */
tumble_status check_interruption_now(void);
/* The same, but it never calls back. */
tumble_status known_interruption(void);

#endif
