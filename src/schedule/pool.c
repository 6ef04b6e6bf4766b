#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/interruption.h"
#include "base/locale.h"
#include "base/number.h"
#include "schedule/pool_state.h"
#include "schedule/record.h"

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

/* Brings what a worker has gathered on its device to the host. */
static void collect(struct pool *pool, struct worker *worker) {
    if (!worker->holds_totals) {
        return;
    }
    pthread_mutex_unlock(&pool->lock);
    const long long start = thread_nanoseconds();
    const tumble_status status = worker->buffers->engine->backend->collect(worker->buffers);
    count_kernel_time(worker, start);
    pthread_mutex_lock(&pool->lock);
    worker->holds_totals = false;
    pool->holding--;
    pool->totals->lacks_gathered = pool->totals->lacks_gathered || status != TUMBLE_OK;
    note_failure(pool, status);
}

static void hold_totals(struct pool *pool, struct worker *worker) {
    if (!worker->holds_totals && worker->buffers->engine->backend->collect) {
        worker->holds_totals = true;
        pool->holding++;
    }
}

/* Until something may have changed. */
static void wait_idly(struct pool *pool, struct worker *worker) {
    if (pool->control.pausing && worker->holds_totals) {
        collect(pool, worker);
        return;
    }
    pool->idle++;
    if (pool->control.pausing) {
        pthread_cond_signal(&pool->settled);
    }
    pthread_cond_wait(&pool->moved, &pool->lock);
    pool->idle--;
}

/* A worker comes here between two launches, when a checkpoint is due. */
static tumble_status pause_worker(struct worker *worker) {
    struct pool *pool = (struct pool *)worker->control;
    struct slot *slot = (struct slot *)worker->output;
    TRY(worker_save(worker, &slot->saved));
    pthread_mutex_lock(&pool->lock);
    while (pool->control.pausing && !pool->control.stop) {
        wait_idly(pool, worker);
    }
    hold_totals(pool, worker);
    pthread_mutex_unlock(&pool->lock);
    text_free(&slot->saved);
    return TUMBLE_OK;
}

/* The others wait meanwhile, so this worker may use their threads. */
static void make_bins(struct pool *pool) {
    const struct assignment *job = pool->job;
    pool->writing = true;
    pthread_mutex_unlock(&pool->lock);
    const tumble_status status = series_make_bins(
        &job->gathered->series, (struct helpers){host_threads(job->options), job->spent});
    pthread_mutex_lock(&pool->lock);
    pool->writing = false;
    pool->bins_at = INT64_MAX;
    note_failure(pool, status);
    pthread_cond_broadcast(&pool->moved);
}

/* Of the pilot, or of the members that may run now. All workers share those before the bins. */
static struct slot *new_batch(struct pool *pool, int capacity) {
    const int64_t end = pool->job->options->end;
    int64_t *next = pool->next_pilot < 0 ? &pool->next_pilot : &pool->next_member;
    const int64_t left = (*next < 0 ? 0 : pool->bins_at < end ? pool->bins_at : end) - *next;
    const int wanted = pool->bins_at == INT64_MAX ? pool->batch_members : pool->pilot_batch;
    const int most = capacity < wanted ? capacity : wanted;
    if (left == 0 || pool->claimed - pool->written == pool->slot_count) {
        return NULL;
    }
    struct slot *slot = slot_at(pool, pool->claimed++);
    slot->output.first = *next;
    slot->output.count = left < most ? (int)left : most;
    *next += slot->output.count;
    return slot;
}

/* A restored batch, or else a new one. Waiting for a free slot bounds the memory that finished
 * batches hold. */
static struct slot *claim(struct pool *pool, struct worker *worker) {
    while (!pool->control.stop) {
        if (pool->control.pausing) {
            wait_idly(pool, worker);
            continue;
        }
        for (int64_t batch = pool->written; batch < pool->claimed; batch++) {
            if (slot_at(pool, batch)->state == SLOT_WAITING) {
                return slot_at(pool, batch);
            }
        }
        struct slot *slot = new_batch(pool, worker->buffers->batch.capacity);
        if (slot || pool->next_member == pool->job->options->end) {
            return slot;
        }
        if (pool->claimed == pool->written && !pool->writing) {
            make_bins(pool);
        } else {
            wait_idly(pool, worker);
        }
    }
    return NULL;
}

/* Hands over the batches whose turn has come, unless another worker is at it. */
static void write_in_order(struct pool *pool) {
    while (!pool->writing && pool->written < pool->claimed) {
        struct slot *slot = slot_at(pool, pool->written);
        if (slot->state == SLOT_RUNNING || slot->state == SLOT_WAITING) {
            return;
        }
        if (slot->state == SLOT_FINISHED && !is_pilot(&slot->output) &&
            !pool->totals->writer_failed) {
            pool->writing = true;
            pthread_mutex_unlock(&pool->lock);
            const tumble_status status =
                pool->job->writer ? output_write(&slot->output, pool->job->writer) : TUMBLE_OK;
            pthread_mutex_lock(&pool->lock);
            pool->writing = false;
            pool->totals->writer_failed = status != TUMBLE_OK;
            counts_merge(&pool->totals->counts, &slot->output.counts);
            note_failure(pool, status);
        }
        pool->written++;
        pthread_cond_broadcast(&pool->moved);
    }
}

static tumble_status run_batch(struct worker *worker, struct slot *slot) {
    struct batch_output *output = &slot->output;
    if (slot->saved.size > 0) {
        TRY(worker_restore(worker, output, &slot->saved));
        text_free(&slot->saved);
    } else {
        TRY(output_restart(output, output->first, output->count));
        TRY(worker_load(worker, output));
    }
    return worker_run(worker);
}

static void run_batches(struct pool *pool, struct worker *worker) {
    write_in_order(pool);
    for (struct slot *slot = NULL; (slot = claim(pool, worker));) {
        slot->state = SLOT_RUNNING;
        hold_totals(pool, worker);
        pthread_mutex_unlock(&pool->lock);
        const tumble_status status = run_batch(worker, slot);
        pthread_mutex_lock(&pool->lock);
        slot->state = status == TUMBLE_OK ? SLOT_FINISHED : SLOT_LOST;
        note_failure(pool, status);
        write_in_order(pool);
    }
    collect(pool, worker);
}

static void *work(void *context) {
    IN_C_LOCALE;
    struct pool *pool = context;
    struct engine *engine = pool->job->engine;
    struct batch_buffers *buffers = NULL;
    struct worker worker = {0};
    pthread_mutex_lock(&pool->lock);
    const int index = pool->started++;
    pthread_mutex_unlock(&pool->lock);

    const int wanted =
        pool->largest_restored > pool->batch_members ? pool->largest_restored : pool->batch_members;
    tumble_status status =
        engine->backend->acquire(engine, index, wanted, pool->job->gathered, &buffers);
    if (status == TUMBLE_OK) {
        status = worker_init(&worker, pool->job->study, buffers, &pool->control);
    }
    pthread_mutex_lock(&pool->lock);
    if (status == TUMBLE_OK) {
        run_batches(pool, &worker);
    } else if (status != TUMBLE_UNAVAILABLE) {
        note_failure(pool, status);
    } else if (++pool->left_out == pool->totals->workers) {
        note_failure(pool, TUMBLE_FAILED);
    }
    pthread_mutex_unlock(&pool->lock);

    worker_free(&worker);
    status = buffers ? engine->backend->release(buffers) : TUMBLE_OK;
    pthread_mutex_lock(&pool->lock);
    note_failure(pool, status);
    pool->running--;
    pthread_cond_signal(&pool->settled);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static void wait_until_settled(struct pool *pool, long long nanoseconds) {
    struct timespec wake;
    clock_gettime(CLOCK_MONOTONIC, &wake);
    wake.tv_sec += (wake.tv_nsec + nanoseconds) / 1000000000;
    wake.tv_nsec = (wake.tv_nsec + nanoseconds) % 1000000000;
    pthread_cond_clockwait(&pool->settled, &pool->lock, CLOCK_MONOTONIC, &wake);
}

static void urge(struct pool *pool, enum urgency urgency) {
    __atomic_store_n(&pool->control.urgency, (int)urgency, __ATOMIC_RELAXED);
}

/* The workers wait only while their state is copied to memory. If `last`, they then stop. A worker
 * whose one step takes longer than PATIENCE gives it up, and the checkpoint before stays. */
static void take_checkpoint(struct pool *pool, bool last) {
    static const double PATIENCE = 1.2;
    const double start = seconds_now();
    struct text body = {0};
    int64_t lowest = 0;
    pool->control.pausing = true;
    pthread_cond_broadcast(&pool->moved);
    while ((pool->idle < pool->running || pool->holding > 0) && !pool->control.stop) {
        if (last) {
            urge(pool, seconds_now() < start + PATIENCE ? URGENCY_HURRY : URGENCY_ABANDON);
        }
        wait_until_settled(pool, 50000000);
    }
    const bool wanted = !pool->control.stop && pool->running > 0;
    tumble_status status = wanted ? checkpoint_gather_draft(pool, &body) : TUMBLE_OK;
    status =
        wanted && status == TUMBLE_OK ? checkpoint_gather_members(pool, &body, &lowest) : status;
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
    const double total = (double)(options->end - options->first + pool->extra_members) *
                         (double)pool->job->study->timeline.steps;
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
        if (pool->control.stop) {
            urge(pool, URGENCY_ABANDON);
        }
        if (pool->running > 0) {
            wait_until_settled(pool, tick);
        }
    }
}

/* Small enough that the workers finish together, in whole packs. */
static int choose_batch(const struct engine *engine, const tumble_options *options, int64_t members,
                        int batches_each) {
    const int64_t batches = engine->workers > 1 ? (int64_t)engine->workers * batches_each : 1;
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
    pool->running = pool->totals->workers = created;
    supervise(pool);
    pthread_mutex_unlock(&pool->lock);
    for (int i = 0; i < created; i++) {
        pthread_join(threads[i], NULL);
    }
    free(threads);
    /* An interruption that came after the last batch has nothing left to stop. */
    const bool whole =
        !pool->totals->writer_failed && !pool->totals->lacks_gathered &&
        pool->totals->counts.members == pool->job->options->end - pool->job->options->first;
    return pool->status == TUMBLE_OK || (pool->status == TUMBLE_INTERRUPTED && whole)
               ? TUMBLE_OK
               : fail(pool->status, "%s", pool->message);
}

tumble_status make_slots(struct pool *pool, int count) {
    pool->slots = calloc((size_t)count, sizeof *pool->slots);
    pool->slot_count = pool->slots ? count : 0;
    for (int i = 0; i < pool->slot_count; i++) {
        output_init(&pool->slots[i].output, pool->job->study,
                    pool->job->draft ? pool->job->draft->place->folder.text : "");
    }
    return pool->slots ? TUMBLE_OK : out_of_memory();
}

/* Where the run's first members are the pilot, they run once. Otherwise the pilot runs ahead of
 * them, and only its values are kept. A checkpoint may have settled this already. */
static void plan_pilot(struct pool *pool) {
    const tumble_study *study = pool->job->study;
    struct series *series = &pool->job->gathered->series;
    const int64_t end = pool->job->options->end;
    if (series->wants_bins && !series->binning.edges && pool->bins_at == INT64_MAX &&
        pool->next_member < end) {
        const int64_t after = pilot_member(study, PILOT_MEMBERS - 1) + 1;
        series->pilot_is_listed = pool->next_member == 0 && pilot_comes_first(study) && after < end;
        pool->bins_at = series->pilot_is_listed ? after : pool->next_member;
        pool->extra_members = series->pilot_is_listed ? 0 : PILOT_MEMBERS;
        pool->next_pilot = -pool->extra_members;
    }
    series->wants_bins = series->binning.edges || pool->bins_at != INT64_MAX;
    pool->pilot_batch =
        pool->pilot_batch < pool->batch_members ? pool->pilot_batch : pool->batch_members;
}

tumble_status pool_run(const struct assignment *job, struct totals *totals) {
    const tumble_options *options = job->options;
    struct pool pool = {.control = {.helpers = {1, job->spent},
                                    .pause = pause_worker,
                                    .own = job->own,
                                    .skips_trials = job->own.take_final && !job->writer,
                                    .first_given = options->first,
                                    .trial_steps = job->trial_steps},
                        .job = job,
                        .totals = totals,
                        .batch_members =
                            choose_batch(job->engine, options, options->end - options->first,
                                         job->engine->batches_each),
                        .pilot_batch = choose_batch(job->engine, options, PILOT_MEMBERS, 1),
                        .bins_at = INT64_MAX,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .moved = PTHREAD_COND_INITIALIZER,
                        .settled = PTHREAD_COND_INITIALIZER,
                        .next_member = options->first};
    const int64_t batches =
        (options->end - options->first + pool.batch_members - 1) / pool.batch_members;
    const int workers = batches < job->engine->workers ? (int)batches : job->engine->workers;
    pool.control.helpers.threads = (host_threads(options) + workers - 1) / workers;
    *totals = (struct totals){.start = seconds_now()};
    tumble_status status = job->checkpoint
                               ? checkpoint_restore(&pool, job->checkpoint, 2 * workers - 1)
                               : make_slots(&pool, 2 * workers - 1);
    if (status == TUMBLE_OK) {
        plan_pilot(&pool);
        status = run_workers(&pool, workers);
    } else {
        totals->writer_failed = true;
    }
    for (int i = 0; i < pool.slot_count; i++) {
        output_free(&pool.slots[i].output);
        text_free(&pool.slots[i].saved);
    }
    free(pool.slots);
    return status;
}
