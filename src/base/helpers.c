#include "base/helpers.h"

#include <pthread.h>
#include <time.h>

#include "base/cores.h"
#include "base/locale.h"

enum { MOST_HELPERS = 256 };

int host_threads(const tumble_options *options) {
    return options->threads ? options->threads : usable_cores(options->ranks.local_size);
}

long long thread_nanoseconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1000000000LL * now.tv_sec + now.tv_nsec;
}

struct tasks {
    task_function *run;
    void *context;
    struct time_spent *spent;
    int64_t count;
    atomic_llong next;
    atomic_int status;
    char message[MESSAGE_SIZE];
};

static void take_tasks(struct tasks *tasks, int64_t first) {
    const long long start = thread_nanoseconds();
    for (int64_t task = first; task < tasks->count && tasks->status == TUMBLE_OK;
         task = tasks->next++) {
        const tumble_status status = tasks->run(tasks->context, task);
        if (status != TUMBLE_OK &&
            atomic_compare_exchange_strong(&tasks->status, &(int){TUMBLE_OK}, (int)status)) {
            snprintf(tasks->message, sizeof tasks->message, "%s", tumble_error());
        }
    }
    if (tasks->spent) {
        tasks->spent->in_tasks += thread_nanoseconds() - start;
    }
}

static void *help(void *context) {
    IN_C_LOCALE;
    struct tasks *tasks = context;
    take_tasks(tasks, tasks->next++);
    return NULL;
}

tumble_status run_tasks(struct helpers helpers, int64_t count, task_function *run, void *context) {
    struct tasks tasks = {run, context, helpers.spent, count, 1, TUMBLE_OK};
    pthread_t threads[MOST_HELPERS];
    int started = 0;
    while (started + 1 < helpers.threads && started + 1 < count && started < MOST_HELPERS &&
           pthread_create(&threads[started], NULL, help, &tasks) == 0) {
        started++;
    }
    take_tasks(&tasks, 0);
    for (int i = 0; i < started; i++) {
        pthread_join(threads[i], NULL);
    }
    return tasks.status == TUMBLE_OK ? TUMBLE_OK : fail(tasks.status, "%s", tasks.message);
}
