/* The back ends of body-n: the dense methods, on one of the three tables of operations. The
 * members' matrices stay in the session's memory from one upload to the next. */
#include <stdlib.h>
#include <string.h>

#include "backend/cuda.h"
#include "backend/host.h"
#include "base/file.h"
#include "dense/stepper.h"

/* A host works through a few members at a time, which stay in its cache; a device takes all. */
enum { CACHED_NUMBERS = 256, HOST_NUMBERS = 1 << 14, DEVICE_NUMBERS = 1 << 21 };

struct dense_engine {
    struct engine engine;
    int first_device; /* from 1, as in the options; 0 on a host */
};

struct dense_station {
    struct station station;
    struct stepper all; /* its stacks have room for the whole batch */
    int portion;
    void *block;        /* of the batch */
    struct lane *lanes; /* the host's copies */
    double *matrices[2], *numbers;
};

static size_t entries_of(const struct dense_station *s) {
    return (size_t)s->all.n * (size_t)s->all.n;
}
static size_t stack_bytes(const struct dense_station *s) {
    return (size_t)s->station.batch.count * entries_of(s) * sizeof(double);
}

static tumble_status dense_release(struct station *station) {
    struct dense_station *s = (struct dense_station *)station;
    const tumble_status status = s->all.dense ? s->all.dense->ops->close(s->all.dense) : TUMBLE_OK;
    free(s->block);
    free(s->lanes);
    free(s->matrices[0]);
    free(s->matrices[1]);
    free(s->numbers);
    free(s);
    return status;
}

static tumble_status equip(struct dense_station *s, const tumble_options *options, int capacity) {
    const struct plan *plan = s->all.plan;
    const size_t entries = entries_of(s);
    struct batch *batch = &s->station.batch;
    *batch = (struct batch){.capacity = capacity};
    s->portion = options->device            ? capacity
                 : entries < CACHED_NUMBERS ? (int)(CACHED_NUMBERS / entries)
                                            : 1;
    s->block = calloc(batch_lay_out(plan, 0, batch), 1);
    s->lanes = calloc((size_t)capacity, sizeof *s->lanes);
    s->matrices[0] = calloc((size_t)capacity * entries, sizeof(double));
    s->matrices[1] = calloc((size_t)capacity * entries, sizeof(double));
    s->numbers = calloc(2 * entries + RECORD_COLUMNS + MAX_DIMENSION, sizeof(double));
    if (!s->block || !s->lanes || !s->matrices[0] || !s->matrices[1] || !s->numbers) {
        return out_of_memory();
    }
    batch_lay_out(plan, (uintptr_t)s->block, batch);
    TRY(s->station.engine->dense->open(options, true, &s->all.dense));
    struct dense *d = s->all.dense;
    for (int i = 0; i < STACKS; i++) {
        s->all.stacks[i] = d->ops->allocate(d, (size_t)capacity * entries * sizeof(double));
    }
    s->all.scratch = d->ops->allocate(d, (size_t)scratch_stacks(plan) * (size_t)s->portion *
                                             entries * sizeof(double));
    s->all.lanes = d->ops->allocate(d, (size_t)capacity * sizeof *s->lanes);
    s->all.unfinished = d->ops->allocate(d, sizeof(int));
    return d->status;
}

static tumble_status dense_acquire(struct engine *engine, int worker, int wanted,
                                   struct station **station) {
    const int first_device = ((const struct dense_engine *)engine)->first_device;
    const tumble_options options = {.device = first_device ? first_device + worker : 0};
    for (int capacity = whole_tiles(wanted);; capacity = whole_tiles(capacity / 2)) {
        struct dense_station *s = calloc(1, sizeof *s);
        if (!s) {
            return out_of_memory();
        }
        *s = (struct dense_station){
            {engine}, {.plan = engine->plan, .n = engine->plan->dimension, .level = 1}};
        const tumble_status status = equip(s, &options, capacity);
        if (status == TUMBLE_OK) {
            *station = &s->station;
            return status;
        }
        dense_release(&s->station);
        if (status != TUMBLE_UNAVAILABLE || capacity == TILE) {
            return status;
        }
    }
}

static void get_moments(const struct dense_station *s, int member, double *moments) {
    batch_get(s->all.plan, s->station.batch.parameters, s->all.n, member, 0, s->all.n, moments);
}

static void send_pair(struct dense_station *s, enum stack first) {
    for (int i = 0; i < 2; i++) {
        s->all.dense->ops->upload(s->all.dense, s->all.stacks[(int)first + i], s->matrices[i],
                                  stack_bytes(s));
    }
}

static tumble_status fetch_pair(struct dense_station *s, enum stack first) {
    for (int i = 0; i < 2; i++) {
        s->all.dense->ops->download(s->all.dense, s->matrices[i], s->all.stacks[(int)first + i],
                                    stack_bytes(s));
    }
    return s->all.dense->status;
}

static tumble_status dense_upload(struct station *station) {
    struct dense_station *s = (struct dense_station *)station;
    const int n = s->all.n;
    const size_t entries = entries_of(s);
    for (int member = 0; member < 2 * station->batch.count; member++) {
        batch_get(s->all.plan, station->batch.state, 2 * n * n, member / 2, member % 2 * n * n,
                  n * n, s->matrices[member % 2] + (size_t)(member / 2) * entries);
    }
    send_pair(s, STACK_R);
    for (int member = 0; member < station->batch.count; member++) {
        const double *d = s->numbers;
        get_moments(s, member, s->numbers);
        for (int at = 0; at < n * n; at++) {
            const double inverse = at % n == at / n ? 0 : 1 / (d[at % n] + d[at / n]);
            s->matrices[0][(size_t)member * entries + (size_t)at] = inverse;
            s->matrices[1][(size_t)member * entries + (size_t)at] =
                at % n == at / n ? 0.5 : d[at % n] * inverse;
        }
    }
    send_pair(s, STACK_INVERSE);
    return s->all.dense->status;
}

/* Takes the live members to the step `until`; or, without `commit`, one step on the side. */
static tumble_status step_members(struct dense_station *s, const struct launch *job, bool commit) {
    const struct batch *batch = &s->station.batch;
    struct dense *d = s->all.dense;
    long long from = 0;
    for (int i = 0; i < batch->count; i++) {
        s->lanes[i] = (struct lane){.step = batch->step[i],
                                    .status = batch->status[i],
                                    .level = batch->status[i] == STATUS_OK};
        from = batch->step[i] > from ? batch->step[i] : from;
    }
    d->ops->upload(d, s->all.lanes, s->lanes, (size_t)batch->count * sizeof *s->lanes);
    for (int first = 0; first < batch->count; first += s->portion) {
        struct stepper part = s->all;
        part.count = batch->count - first < s->portion ? batch->count - first : s->portion;
        part.lanes += first;
        for (int i = 0; i < STACKS; i++) {
            part.stacks[i] += (size_t)first * entries_of(s);
        }
        for (long long k = from; k < (commit ? job->until : from + 1) && d->status == TUMBLE_OK;
             k++) {
            dense_step(&part, job->length, k);
            if (commit) {
                dense_commit(&part);
            }
        }
    }
    d->ops->download(d, s->lanes, s->all.lanes, (size_t)batch->count * sizeof *s->lanes);
    return d->status;
}

static tumble_status dense_advance(struct station *station, const struct launch *job) {
    struct dense_station *s = (struct dense_station *)station;
    TRY(step_members(s, job, true));
    for (int i = 0; i < station->batch.count; i++) {
        station->batch.step[i] = s->lanes[i].step;
        station->batch.status[i] = s->lanes[i].status;
    }
    return TUMBLE_OK;
}

/* The columns are R by rows, L above its diagonal, and the energy. */
static void write_record(struct dense_station *s, int member, int status) {
    const int n = s->all.n;
    const double *r = s->matrices[0] + (size_t)member * entries_of(s);
    const double *l = s->matrices[1] + (size_t)member * entries_of(s);
    double *column = s->numbers + RECORD_COLUMNS;
    double d[MAX_DIMENSION];
    double energy = 0;
    get_moments(s, member, d);
    memset(s->numbers, 0, RECORD_COLUMNS * sizeof *s->numbers);
    s->numbers[RECORD_STATUS] = status;
    for (int at = 0; at < n * n; at++) {
        *column++ = r[at / n + at % n * n];
    }
    for (int i = 0; i < n; i++) {
        for (int j = i + 1; j < n; j++) {
            *column++ = l[i + j * n];
            energy += 0.5 * l[i + j * n] * l[i + j * n] / (d[i] + d[j]);
        }
    }
    *column = energy;
    batch_put(s->all.plan, s->station.batch.sample, s->all.plan->record_rows, member, s->numbers);
}

static tumble_status dense_sample(struct station *station, const struct launch *job) {
    struct dense_station *s = (struct dense_station *)station;
    const bool aside = job->length != 0;
    TRY(aside ? step_members(s, job, false) : TUMBLE_OK);
    TRY(fetch_pair(s, aside ? STACK_NEXT_R : STACK_R));
    for (int i = 0; i < station->batch.count; i++) {
        write_record(s, i, aside ? s->lanes[i].status : STATUS_OK);
    }
    return TUMBLE_OK;
}

static tumble_status dense_download(struct station *station) {
    struct dense_station *s = (struct dense_station *)station;
    const size_t entries = entries_of(s);
    TRY(fetch_pair(s, STACK_R));
    for (int member = 0; member < station->batch.count; member++) {
        for (size_t i = 0; i < 2; i++) {
            memcpy(s->numbers + i * entries, s->matrices[i] + (size_t)member * entries,
                   entries * sizeof(double));
        }
        batch_put(s->all.plan, station->batch.state, s->all.plan->state_rows, member, s->numbers);
    }
    return TUMBLE_OK;
}

static tumble_status dense_close(struct engine *engine) {
    free(engine);
    return TUMBLE_OK;
}

/* The options name the back end. A trial session shows that its libraries are there. */
static tumble_status dense_open(const struct plan *plan, const tumble_options *options,
                                struct engine **out) {
    const struct dense_ops *ops = options->backend == BACKEND_CUDA  ? &cuda_dense
                                  : options->backend == BACKEND_CPU ? &blas_dense
                                                                    : &plain_dense;
    struct dense *trial = NULL;
    int devices = 0;
    TRY(ops == &cuda_dense ? cuda_devices(&devices) : TUMBLE_OK);
    TRY(ops->open(options, true, &trial));
    const path_text device = make_path("%s", trial->device ? trial->device : "");
    TRY(ops->close(trial));
    struct dense_engine *dense = calloc(1, sizeof *dense);
    if (!dense) {
        return out_of_memory();
    }
    const int fitting =
        (devices ? DEVICE_NUMBERS : HOST_NUMBERS) / (plan->dimension * plan->dimension);
    const int workers = devices ? (options->device ? 1 : devices) : host_threads(options);
    *dense =
        (struct dense_engine){{&dense_backend, plan, workers, 1, fitting, devices ? 1 : 4, ops},
                              devices ? (options->device ? options->device : 1) : 0};
    *out = &dense->engine;
    facts_text(&dense->engine.about, "provenance", "backend", "%s",
               backend_names[options->backend]);
    facts_text(&dense->engine.about, "provenance", "libraries", "%s", ops->name);
    if (devices) {
        facts_text(&dense->engine.about, "provenance", "device", "%s", device.text);
    }
    return TUMBLE_OK;
}

const struct backend dense_backend = {dense_open,   dense_close,   dense_acquire, dense_release,
                                      dense_upload, dense_advance, dense_sample,  dense_download};
