#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/locale.h"
#include "base/number.h"
#include "sample/given.h"
#include "schedule/pool_state.h"

/* Keeps the first failure, with this thread's message, and stops the run. */
static void note_failure(struct pool *pool, tumble_status status) {
    if (status != TUMBLE_OK && pool->status == TUMBLE_OK) {
        pool->status = status;
        snprintf(pool->message, sizeof pool->message, "%s", tumble_error());
        pool->control.stop = true;
        pthread_cond_broadcast(&pool->moved);
        pthread_cond_signal(&pool->settled);
    }
}

static void wait_idly(struct pool *pool) {
    pool->idle++;
    if (pool->control.pausing) {
        pthread_cond_signal(&pool->settled);
    }
    pthread_cond_wait(&pool->moved, &pool->lock);
    pool->idle--;
}

/* A flight comes here between two launches, when a checkpoint is due. */
static tumble_status pause_flight(struct flight *flight) {
    struct pool *pool = (struct pool *)flight->control;
    struct berth *berth = (struct berth *)flight->harvest;
    TRY(flight_save(flight, &berth->flight));
    pthread_mutex_lock(&pool->lock);
    while (pool->control.pausing && !pool->control.stop) {
        wait_idly(pool);
    }
    pthread_mutex_unlock(&pool->lock);
    text_free(&berth->flight);
    return TUMBLE_OK;
}

/* A restored batch, or else a new one. Waiting for a free berth bounds the memory that finished
 * batches hold. */
static struct berth *claim(struct pool *pool, int capacity) {
    for (; !pool->control.stop; wait_idly(pool)) {
        for (int64_t batch = pool->written; !pool->control.pausing && batch < pool->claimed;
             batch++) {
            if (berth_at(pool, batch)->state == BERTH_WAITING) {
                return berth_at(pool, batch);
            }
        }
        const int64_t left = pool->job->options->end - pool->next_member;
        if (!pool->control.pausing && left == 0) {
            break;
        }
        if (!pool->control.pausing && pool->claimed - pool->written < pool->berth_count) {
            const int most = capacity < pool->batch_members ? capacity : pool->batch_members;
            struct berth *berth = berth_at(pool, pool->claimed++);
            berth->harvest.first = pool->next_member;
            berth->harvest.count = left < most ? (int)left : most;
            pool->next_member += berth->harvest.count;
            return berth;
        }
    }
    return NULL;
}

static tumble_status hand_over(const struct assignment *job, struct harvest *harvest) {
    for (int i = 0; !job->writer && i < harvest->count; i++) {
        const int64_t index = harvest->first + i - job->options->first;
        return_state(job->study, harvest_final(harvest, i),
                     job->states + index * given_size(job->study),
                     job->statuses ? job->statuses + index : NULL);
    }
    return job->writer ? harvest_write(harvest, job->writer) : TUMBLE_OK;
}

/* Hands over the batches whose turn has come, unless another worker is at it. */
static void write_in_order(struct pool *pool) {
    while (!pool->writing && pool->written < pool->claimed) {
        struct berth *berth = berth_at(pool, pool->written);
        if (berth->state == BERTH_FLYING || berth->state == BERTH_WAITING) {
            return;
        }
        if (berth->state == BERTH_FINISHED && !pool->outcome->writer_failed) {
            pool->writing = true;
            pthread_mutex_unlock(&pool->lock);
            const tumble_status status = hand_over(pool->job, &berth->harvest);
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

static tumble_status fly(struct flight *flight, struct berth *berth) {
    struct harvest *harvest = &berth->harvest;
    if (berth->flight.size > 0) {
        TRY(flight_restore(flight, harvest, &berth->flight));
        text_free(&berth->flight);
    } else {
        TRY(harvest_restart(harvest, harvest->first, harvest->count));
        TRY(flight_board(flight, harvest));
    }
    return flight_run(flight);
}

static void fly_batches(struct pool *pool, struct flight *flight) {
    write_in_order(pool);
    for (struct berth *berth = NULL; (berth = claim(pool, flight->station->batch.capacity));) {
        berth->state = BERTH_FLYING;
        pthread_mutex_unlock(&pool->lock);
        const tumble_status status = fly(flight, berth);
        pthread_mutex_lock(&pool->lock);
        berth->state = status == TUMBLE_OK ? BERTH_FINISHED : BERTH_LOST;
        note_failure(pool, status);
        write_in_order(pool);
    }
}

static void *work(void *context) {
    IN_C_LOCALE;
    struct pool *pool = context;
    struct engine *engine = pool->job->engine;
    struct station *station = NULL;
    struct flight flight = {0};
    pthread_mutex_lock(&pool->lock);
    const int worker = pool->started++;
    pthread_mutex_unlock(&pool->lock);

    const int wanted =
        pool->largest_restored > pool->batch_members ? pool->largest_restored : pool->batch_members;
    tumble_status status = engine->backend->acquire(engine, worker, wanted, &station);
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
    pthread_cond_signal(&pool->settled);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* The workers wait only while their state is copied to memory. If `last`, they then stop. */
static void take_checkpoint(struct pool *pool, bool last) {
    struct text body = {0};
    int64_t lowest = 0;
    pool->control.pausing = true;
    while (pool->idle < pool->running && !pool->control.stop) {
        pthread_cond_wait(&pool->settled, &pool->lock);
    }
    const bool wanted = !pool->control.stop && pool->running > 0;
    tumble_status status = wanted ? checkpoint_gather(pool, &body, &lowest) : TUMBLE_OK;
    pool->control.pausing = last;
    pthread_cond_broadcast(&pool->moved);
    pthread_mutex_unlock(&pool->lock);
    status = wanted && status == TUMBLE_OK ? checkpoint_commit(pool->job, &body, lowest) : status;
    text_free(&body);
    pthread_mutex_lock(&pool->lock);
    note_failure(pool, status);
}

static void supervise(struct pool *pool) {
    const tumble_options *options = pool->job->options;
    const double total =
        (double)(options->end - options->first) * (double)pool->job->study->timeline.steps;
    const double interval = options->checkpoint != 0 ? options->checkpoint : 60;
    const bool saves = pool->job->writer && interval > 0;
    const long long tick = saves && interval < 0.1 ? (long long)(1e9 * interval) : 100000000;
    for (double due = seconds_now() + interval; pool->running > 0;) {
        pthread_mutex_unlock(&pool->lock);
        const bool go_on = pool->control.stop ||
                           report_progress(options, (double)pool->control.member_steps, total);
        pthread_mutex_lock(&pool->lock);
        if (saves && (!go_on || seconds_now() >= due)) {
            take_checkpoint(pool, !go_on);
            due = seconds_now() + interval;
        }
        note_failure(pool, go_on ? TUMBLE_OK : fail(TUMBLE_INTERRUPTED, "interrupted"));
        struct timespec wake;
        clock_gettime(CLOCK_MONOTONIC, &wake);
        wake.tv_sec += (wake.tv_nsec + tick) / 1000000000;
        wake.tv_nsec = (wake.tv_nsec + tick) % 1000000000;
        if (pool->running > 0) {
            pthread_cond_clockwait(&pool->settled, &pool->lock, CLOCK_MONOTONIC, &wake);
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

static tumble_status run_workers(struct pool *pool, int workers) {
    pthread_t *threads = calloc((size_t)workers, sizeof *threads);
    if (!threads) {
        return out_of_memory();
    }
    pthread_mutex_lock(&pool->lock);
    int created = 0;
    int cause = 0;
    while (created < workers &&
           (cause = pthread_create(&threads[created], NULL, work, pool)) == 0) {
        created++;
    }
    if (created == 0) {
        note_failure(pool, fail(TUMBLE_FAILED, "cannot start a thread: %s%s", strerror(cause),
                                memory_limit_note()));
    }
    pool->running = pool->outcome->workers = created;
    supervise(pool);
    pthread_mutex_unlock(&pool->lock);
    for (int i = 0; i < created; i++) {
        pthread_join(threads[i], NULL);
    }
    free(threads);
    /* An interruption that came after the last batch has nothing left to stop. */
    const bool whole =
        !pool->outcome->writer_failed &&
        pool->outcome->tally.members == pool->job->options->end - pool->job->options->first;
    return pool->status == TUMBLE_OK || (pool->status == TUMBLE_INTERRUPTED && whole)
               ? TUMBLE_OK
               : fail(pool->status, "%s", pool->message);
}

tumble_status make_berths(struct pool *pool, int count) {
    pool->berths = calloc((size_t)count, sizeof *pool->berths);
    pool->berth_count = pool->berths ? count : 0;
    for (int i = 0; i < pool->berth_count; i++) {
        harvest_init(&pool->berths[i].harvest, pool->job->study,
                     pool->job->draft ? pool->job->draft->place->folder.text : "");
    }
    return pool->berths ? TUMBLE_OK : out_of_memory();
}

tumble_status pool_run(const struct assignment *job, struct outcome *outcome) {
    const tumble_options *options = job->options;
    struct pool pool = {.control = {.timelapse = job->timelapse,
                                    .pause = pause_flight,
                                    .given = job->states,
                                    .first_given = options->first},
                        .job = job,
                        .outcome = outcome,
                        .batch_members = choose_batch(job->engine, options),
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .moved = PTHREAD_COND_INITIALIZER,
                        .settled = PTHREAD_COND_INITIALIZER,
                        .next_member = options->first};
    const int64_t batches =
        (options->end - options->first + pool.batch_members - 1) / pool.batch_members;
    const int workers = batches < job->engine->workers ? (int)batches : job->engine->workers;
    *outcome = (struct outcome){.start = seconds_now()};
    tumble_status status = job->checkpoint
                               ? checkpoint_restore(&pool, job->checkpoint, 2 * workers - 1)
                               : make_berths(&pool, 2 * workers - 1);
    if (status == TUMBLE_OK) {
        status = run_workers(&pool, workers);
    } else {
        outcome->writer_failed = true;
    }
    for (int i = 0; i < pool.berth_count; i++) {
        harvest_free(&pool.berths[i].harvest);
        text_free(&pool.berths[i].flight);
    }
    free(pool.berths);
    return status;
}
