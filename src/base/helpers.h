/* Threads for the host's own work, and the time that it takes. */
#ifndef TUMBLE_BASE_HELPERS_H
#define TUMBLE_BASE_HELPERS_H

#include <stdatomic.h>

#include "base/options.h"

/* The threads that the options ask for, or one for each core that this process has to itself. */
int host_threads(const tumble_options *options);

/* The processor's time, summed over threads. */
struct time_spent {
    atomic_llong in_kernels, in_tasks; /* nanoseconds */
};

/* Of the calling thread. */
long long thread_nanoseconds(void);

struct helpers {
    int threads;              /* with the caller */
    struct time_spent *spent; /* or NULL */
};

/* Runs the tasks 0 to count - 1, each once, and returns the first failure with its message. The
 * caller runs task 0, and all of them if no thread can be started. An interruption
 * (interruption.h) ends them early. */
typedef tumble_status task_function(void *context, int64_t task);
tumble_status run_tasks(struct helpers helpers, int64_t count, task_function *run, void *context);

#endif
