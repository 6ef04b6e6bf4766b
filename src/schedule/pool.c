#include "schedule/pool.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "schedule/flight.h"

/* A place in the ring of batches that are claimed but not yet written. */
struct berth {
    struct harvest harvest;
    enum { BERTH_FLYING, BERTH_FINISHED, BERTH_LOST } state;
};

struct pool {
    const struct assignment *job;
    struct outcome *outcome;
    struct control control;
    int batch_members;

    pthread_mutex_t lock; /* over all below, and the outcome */
    pthread_cond_t moved, ended;
    struct berth *berths;
    int berth_count;
    int64_t claimed, written; /* batches */
    int64_t next_member;
    bool writing;
    int started, running, left_out; /* workers */
    tumble_status status;
    char message[MESSAGE_SIZE];
};

/* Keeps the first failure, with this thread's message, and stops the run. */
static void note_failure(struct pool *pool, tumble_status status) {
    if (status != TUMBLE_OK && pool->status == TUMBLE_OK) {
        pool->status = status;
        snprintf(pool->message, sizeof pool->message, "%s", tumble_error());
        pool->control.stop = true;
        pthread_cond_broadcast(&pool->moved);
    }
}

/* Waits for a free berth, which bounds the memory that finished batches hold. */
static struct berth *claim(struct pool *pool, int capacity, int64_t *first, int *count) {
    while (pool->claimed - pool->written == pool->berth_count && !pool->control.stop) {
        pthread_cond_wait(&pool->moved, &pool->lock);
    }
    const int64_t left = pool->job->options->end - pool->next_member;
    if (left == 0 || pool->control.stop) {
        return NULL;
    }
    *first = pool->next_member;
    *count = capacity < pool->batch_members ? capacity : pool->batch_members;
    *count = left < *count ? (int)left : *count;
    pool->next_member += *count;
    struct berth *berth = &pool->berths[pool->claimed++ % pool->berth_count];
    berth->state = BERTH_FLYING;
    return berth;
}

/* Writes the batches whose turn has come, unless another worker is at it. */
static void write_in_order(struct pool *pool) {
    while (!pool->writing && pool->written < pool->claimed) {
        struct berth *berth = &pool->berths[pool->written % pool->berth_count];
        if (berth->state == BERTH_FLYING) {
            return;
        }
        if (berth->state == BERTH_FINISHED && !pool->outcome->writer_failed) {
            pool->writing = true;
            pthread_mutex_unlock(&pool->lock);
            const tumble_status status = harvest_write(&berth->harvest, pool->job->writer);
            pthread_mutex_lock(&pool->lock);
            pool->writing = false;
            pool->outcome->writer_failed = status != TUMBLE_OK;
            tally_merge(&pool->outcome->tally, &berth->harvest.tally);
            note_failure(pool, status);
        }
        pool->written++;
        pthread_cond_broadcast(&pool->moved);
    }
}

static void fly_batches(struct pool *pool, struct flight *flight) {
    int64_t first = 0;
    int count = 0;
    for (struct berth *berth = NULL;
         (berth = claim(pool, flight->station->batch.capacity, &first, &count));) {
        pthread_mutex_unlock(&pool->lock);
        tumble_status status = harvest_restart(&berth->harvest, first, count);
        if (status == TUMBLE_OK) {
            status = flight_run(flight, &berth->harvest);
        }
        pthread_mutex_lock(&pool->lock);
        berth->state = status == TUMBLE_OK ? BERTH_FINISHED : BERTH_LOST;
        note_failure(pool, status);
        write_in_order(pool);
    }
}

static void *work(void *context) {
    struct pool *pool = context;
    struct engine *engine = pool->job->engine;
    struct station *station = NULL;
    struct flight flight = {0};
    pthread_mutex_lock(&pool->lock);
    const int worker = pool->started++;
    pthread_mutex_unlock(&pool->lock);

    tumble_status status = engine->backend->acquire(engine, worker, pool->batch_members, &station);
    if (status == TUMBLE_OK) {
        status = flight_init(&flight, pool->job->study, station, &pool->control);
    }
    pthread_mutex_lock(&pool->lock);
    if (status == TUMBLE_OK) {
        fly_batches(pool, &flight);
    } else if (status != TUMBLE_UNAVAILABLE) {
        note_failure(pool, status);
    } else if (++pool->left_out == pool->outcome->workers) {
        note_failure(pool, TUMBLE_FAILED);
    }
    pthread_mutex_unlock(&pool->lock);

    flight_free(&flight);
    status = station ? engine->backend->release(station) : TUMBLE_OK;
    pthread_mutex_lock(&pool->lock);
    note_failure(pool, status);
    pool->running--;
    pthread_cond_signal(&pool->ended);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static void report_until_done(struct pool *pool) {
    const tumble_options *options = pool->job->options;
    const double total =
        (double)(options->end - options->first) * (double)pool->job->study->timeline.steps;
    while (pool->running > 0) {
        if (options->progress && !pool->control.stop) {
            pthread_mutex_unlock(&pool->lock);
            const bool go_on = options->progress(options->progress_context,
                                                 (double)pool->control.member_steps, total);
            pthread_mutex_lock(&pool->lock);
            note_failure(pool, go_on ? TUMBLE_OK : fail(TUMBLE_INTERRUPTED, "interrupted"));
        }
        struct timespec wake;
        clock_gettime(CLOCK_MONOTONIC, &wake);
        wake.tv_sec += (wake.tv_nsec + 100000000) / 1000000000;
        wake.tv_nsec = (wake.tv_nsec + 100000000) % 1000000000;
        if (pool->running > 0) {
            pthread_cond_clockwait(&pool->ended, &pool->lock, CLOCK_MONOTONIC, &wake);
        }
    }
}

/* Small enough that the workers finish together, in whole packs. */
static int choose_batch(const struct engine *engine, const tumble_options *options) {
    const int64_t members = options->end - options->first;
    const int64_t batches =
        engine->workers > 1 ? (int64_t)engine->workers * engine->batches_each : 1;
    const int64_t packs = ((members + batches - 1) / batches + engine->lanes - 1) / engine->lanes;
    const int64_t most = options->batch ? options->batch : engine->batch_members;
    return (int)(packs * engine->lanes < most ? packs * engine->lanes : most);
}

static void run_workers(struct pool *pool, pthread_t *threads, int workers) {
    pthread_mutex_lock(&pool->lock);
    int created = 0;
    int cause = 0;
    while (created < workers &&
           (cause = pthread_create(&threads[created], NULL, work, pool)) == 0) {
        created++;
    }
    if (created == 0) {
        note_failure(pool, fail(TUMBLE_FAILED, "cannot start a thread: %s", strerror(cause)));
    }
    pool->running = pool->outcome->workers = created;
    report_until_done(pool);
    pthread_mutex_unlock(&pool->lock);
    for (int i = 0; i < created; i++) {
        pthread_join(threads[i], NULL);
    }
}

tumble_status pool_run(const struct assignment *job, struct outcome *outcome) {
    const tumble_options *options = job->options;
    struct pool pool = {.job = job,
                        .outcome = outcome,
                        .control.timelapse = job->timelapse,
                        .batch_members = choose_batch(job->engine, options),
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .moved = PTHREAD_COND_INITIALIZER,
                        .ended = PTHREAD_COND_INITIALIZER,
                        .next_member = options->first};
    const int64_t batches =
        (options->end - options->first + pool.batch_members - 1) / pool.batch_members;
    const int workers = batches < job->engine->workers ? (int)batches : job->engine->workers;
    *outcome = (struct outcome){0};
    pool.berth_count = 2 * workers - 1;
    pool.berths = calloc((size_t)pool.berth_count, sizeof *pool.berths);
    pthread_t *threads = calloc((size_t)workers, sizeof *threads);
    if (pool.berths && threads) {
        for (int i = 0; i < pool.berth_count; i++) {
            harvest_init(&pool.berths[i].harvest, job->study, job->beside);
        }
        run_workers(&pool, threads, workers);
        for (int i = 0; i < pool.berth_count; i++) {
            harvest_free(&pool.berths[i].harvest);
        }
    } else {
        note_failure(&pool, out_of_memory());
    }
    free(pool.berths);
    free(threads);
    /* An interruption that came after the last batch has nothing left to stop. */
    if (pool.status == TUMBLE_OK || (pool.status == TUMBLE_INTERRUPTED && !outcome->writer_failed &&
                                     outcome->tally.members == options->end - options->first)) {
        return TUMBLE_OK;
    }
    return fail(pool.status, "%s", pool.message);
}
