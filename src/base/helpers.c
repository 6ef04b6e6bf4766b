#include "base/helpers.h"

#include <pthread.h>
#include <time.h>

#include "base/cores.h"
#include "base/interruption.h"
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
    struct watch *watch;
    int64_t count;
    atomic_llong next;
    atomic_int status;
    char message[MESSAGE_SIZE];
};

static void take_tasks(struct tasks *tasks, int64_t first) {
    const long long start = thread_nanoseconds();
    for (int64_t task = first; task < tasks->count && tasks->status == TUMBLE_OK;
         task = tasks->next++) {
        tumble_status status = check_interruption();
        status = status == TUMBLE_OK ? tasks->run(tasks->context, task) : status;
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
    join_watch(tasks->watch);
    take_tasks(tasks, tasks->next++);
    return NULL;
}

/* Only the caller can learn of an interruption, so it goes on asking for its helpers. */
static void wait_for_helper(pthread_t thread) {
    enum { SECOND = 1000000000, PAUSE = SECOND / 20 };
    while (current_watch() && check_interruption() == TUMBLE_OK) {
        struct timespec wake;
        clock_gettime(CLOCK_REALTIME, &wake);
        wake.tv_sec += (wake.tv_nsec + PAUSE) / SECOND;
        wake.tv_nsec = (wake.tv_nsec + PAUSE) % SECOND;
        if (pthread_timedjoin_np(thread, NULL, &wake) == 0) {
            return;
        }
    }
    pthread_join(thread, NULL);
}

tumble_status run_tasks(struct helpers helpers, int64_t count, task_function *run, void *context) {
    struct tasks tasks = {run, context, helpers.spent, current_watch(), count, 1, TUMBLE_OK};
    pthread_t threads[MOST_HELPERS];
    int started = 0;
    while (started + 1 < helpers.threads && started + 1 < count && started < MOST_HELPERS &&
           pthread_create(&threads[started], NULL, help, &tasks) == 0) {
        started++;
    }
    take_tasks(&tasks, 0);
    for (int i = 0; i < started; i++) {
        wait_for_helper(threads[i]);
    }
    return tasks.status == TUMBLE_OK ? known_interruption()
                                     : fail(tasks.status, "%s", tasks.message);
}
