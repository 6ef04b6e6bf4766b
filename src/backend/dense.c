/* The back ends of body-n: the dense methods, on one of the three tables of operations. The
 * members' matrices stay in the session's memory from one upload to the next. */
#include <stdlib.h>
#include <string.h>

#include "backend/host.h"
#include "base/helpers.h"
#include "compile/cuda.h"
#include "dense/openblas.h"
#include "dense/stepper.h"

/* A host works through a few members at a time, which stay in its cache; a device takes all. */
enum { CACHED_NUMBERS = 256, HOST_NUMBERS = 1 << 14, DEVICE_NUMBERS = 1 << 21 };

struct dense_engine {
    struct engine engine;
    int devices[MAX_DEVICES]; /* of each worker: from 1, as in the options; 0 on a host */
};

struct dense_buffers {
    struct batch_buffers buffers;
    struct stepper all; /* its stacks have room for the whole batch */
    int portion;
    struct lane *lanes; /* the host's copies */
    double *matrices[2], *numbers;
};

static size_t entries_of(const struct dense_buffers *s) {
    return (size_t)s->all.n * (size_t)s->all.n;
}
static size_t stack_bytes(const struct dense_buffers *s) {
    return (size_t)s->buffers.batch.count * entries_of(s) * sizeof(double);
}

static tumble_status dense_release(struct batch_buffers *buffers) {
    struct dense_buffers *s = (struct dense_buffers *)buffers;
    const tumble_status status = s->all.dense ? s->all.dense->ops->close(s->all.dense) : TUMBLE_OK;
    free(s->lanes);
    free(s->matrices[0]);
    free(s->matrices[1]);
    free(s->numbers);
    free(s);
    return status;
}

static tumble_status equip(struct dense_buffers *s, const tumble_options *options, int capacity) {
    const struct plan *plan = s->all.plan;
    const size_t entries = entries_of(s);
    s->portion = options->device            ? capacity
                 : entries < CACHED_NUMBERS ? (int)(CACHED_NUMBERS / entries)
                                            : 1;
    s->lanes = calloc((size_t)capacity, sizeof *s->lanes);
    s->matrices[0] = calloc((size_t)capacity * entries, sizeof(double));
    s->matrices[1] = calloc((size_t)capacity * entries, sizeof(double));
    s->numbers = calloc(2 * entries + RECORD_COLUMNS + MAX_DIMENSION, sizeof(double));
    if (!s->lanes || !s->matrices[0] || !s->matrices[1] || !s->numbers) {
        return out_of_memory();
    }
    TRY(s->buffers.engine->dense->open(options, true, &s->all.dense));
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
                                   struct gathered *gathered, struct batch_buffers **buffers) {
    const tumble_options options = {
        .device = ((const struct dense_engine *)engine)->devices[worker % MAX_DEVICES]};
    for (int capacity = whole_tiles(wanted);; capacity = whole_tiles(capacity / 2)) {
        struct dense_buffers *s =
            (struct dense_buffers *)host_buffers(engine, sizeof *s, capacity, gathered);
        if (!s) {
            return out_of_memory();
        }
        s->all = (struct stepper){.plan = engine->plan, .n = engine->plan->dimension, .level = 1};
        const tumble_status status = equip(s, &options, capacity);
        if (status == TUMBLE_OK) {
            *buffers = &s->buffers;
            return status;
        }
        dense_release(&s->buffers);
        if (status != TUMBLE_UNAVAILABLE || capacity == TILE) {
            return status;
        }
    }
}

static void get_moments(const struct dense_buffers *s, int member, double *moments) {
    batch_get(s->all.plan, s->buffers.batch.parameters, s->all.n, member, 0, s->all.n, moments);
}

static void send_pair(struct dense_buffers *s, enum stack first) {
    for (int i = 0; i < 2; i++) {
        s->all.dense->ops->upload(s->all.dense, s->all.stacks[(int)first + i], s->matrices[i],
                                  stack_bytes(s));
    }
}

static tumble_status fetch_pair(struct dense_buffers *s, enum stack first) {
    for (int i = 0; i < 2; i++) {
        s->all.dense->ops->download(s->all.dense, s->matrices[i], s->all.stacks[(int)first + i],
                                    stack_bytes(s));
    }
    return s->all.dense->status;
}

static tumble_status dense_upload(struct batch_buffers *buffers) {
    struct dense_buffers *s = (struct dense_buffers *)buffers;
    const int n = s->all.n;
    const size_t entries = entries_of(s);
    for (int member = 0; member < 2 * buffers->batch.count; member++) {
        batch_get(s->all.plan, buffers->batch.state, s->all.plan->state_rows, member / 2,
                  member % 2 * n * n, n * n,
                  s->matrices[member % 2] + (size_t)(member / 2) * entries);
    }
    send_pair(s, STACK_R);
    for (int member = 0; member < buffers->batch.count; member++) {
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

/* Takes the live members to the step `until`; or, without `commit`, one step or trial on the side.
 */
static tumble_status step_members(struct dense_buffers *s, const struct launch *job, bool commit) {
    const struct batch *batch = &s->buffers.batch;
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
            if (job->source == FROM_NONE) {
                dense_try_step(&part, job->length);
            } else {
                dense_step(&part, job->length, k);
            }
            if (commit) {
                dense_commit(&part);
            }
        }
    }
    d->ops->download(d, s->lanes, s->all.lanes, (size_t)batch->count * sizeof *s->lanes);
    return d->status;
}

static tumble_status dense_advance(struct batch_buffers *buffers, const struct launch *job) {
    struct dense_buffers *s = (struct dense_buffers *)buffers;
    TRY(step_members(s, job, true));
    for (int i = 0; i < buffers->batch.count; i++) {
        buffers->batch.step[i] = s->lanes[i].step;
        buffers->batch.status[i] = s->lanes[i].status;
    }
    return TUMBLE_OK;
}

/* The columns are R by rows, L above its diagonal, and the energy. */
static void write_record(struct dense_buffers *s, int member, int status) {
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
    batch_put(s->all.plan, s->buffers.batch.sample, s->all.plan->record_rows, member, s->numbers);
}

/* Adds half the squared difference between the step and its halves to each lane's `change`, and
 * half the square of the step's own to its `size`. */
static tumble_status gauge_halves(struct dense_buffers *s, int pair, const double *weights) {
    struct dense *d = s->all.dense;
    const size_t bytes = (size_t)s->buffers.batch.count * sizeof *s->lanes;
    struct stepper all = s->all;
    all.count = s->buffers.batch.count;
    d->ops->upload(d, all.lanes, s->lanes, bytes);
    GAUGE(&all, .a = all.stacks[STACK_NEXT_R + pair], .b = all.stacks[STACK_HALVES_R + pair],
          .weights = weights, .alpha = 0.5, .beta = 0.5);
    d->ops->download(d, s->lanes, all.lanes, bytes);
    return d->status;
}

/* The norm is that of kernels/error_norm.h, which needs no floor for a free body. */
static tumble_status try_step(struct dense_buffers *s, const struct launch *job) {
    const struct plan *plan = s->all.plan;
    const struct batch *batch = &s->buffers.batch;
    TRY(step_members(s, job, false));
    TRY(gauge_halves(s, 1, s->all.stacks[STACK_INVERSE]));
    for (struct lane *lane = s->lanes; lane < s->lanes + batch->count; lane++) {
        lane->change = lane->size > 0 ? lane->change / lane->size : 0;
    }
    TRY(gauge_halves(s, 0, NULL));
    for (int i = 0; i < batch->count; i++) {
        double *errors = (double *)batch->state + TILED(plan->state_rows, i) +
                         (ptrdiff_t)plan->state_at[BLOCK_STEP_ERROR] * TILE;
        if (s->lanes[i].status == STATUS_OK &&
            s->lanes[i].change > errors[STEP_ERROR_WHOLE * TILE]) {
            errors[STEP_ERROR_WHOLE * TILE] = errors[STEP_ERROR_POSE * TILE] = s->lanes[i].change;
        }
    }
    return TUMBLE_OK;
}

static tumble_status dense_sample(struct batch_buffers *buffers, const struct launch *job) {
    struct dense_buffers *s = (struct dense_buffers *)buffers;
    if (job->source == FROM_NONE) {
        return try_step(s, job);
    }
    const bool aside = job->length != 0;
    if (aside) {
        TRY(step_members(s, job, false));
    }
    TRY(fetch_pair(s, aside ? STACK_NEXT_R : STACK_R));
    for (int i = 0; i < buffers->batch.count; i++) {
        write_record(s, i, aside ? s->lanes[i].status : STATUS_OK);
    }
    return TUMBLE_OK;
}

static tumble_status dense_download(struct batch_buffers *buffers) {
    struct dense_buffers *s = (struct dense_buffers *)buffers;
    const size_t entries = entries_of(s);
    TRY(fetch_pair(s, STACK_R));
    for (int member = 0; member < buffers->batch.count; member++) {
        batch_get(s->all.plan, buffers->batch.state, s->all.plan->state_rows, member, 0,
                  s->all.plan->state_rows, s->numbers);
        for (size_t i = 0; i < 2; i++) {
            memcpy(s->numbers + i * entries, s->matrices[i] + (size_t)member * entries,
                   entries * sizeof(double));
        }
        batch_put(s->all.plan, buffers->batch.state, s->all.plan->state_rows, member, s->numbers);
    }
    return TUMBLE_OK;
}

/* The host starts the members, and the built-in row kernel records and moves them. */
static tumble_status dense_launch(struct batch_buffers *buffers, enum entry entry,
                                  const struct launch *job) {
    if (entry == ENTRY_advance || entry == ENTRY_sample) {
        return (entry == ENTRY_advance ? dense_advance : dense_sample)(buffers, job);
    }
    if (entry == ENTRY_move) {
        TRY(dense_download(buffers));
    }
    built_in_rows()->entry[entry](buffers->engine->plan, &buffers->batch, job);
    return entry == ENTRY_move ? dense_upload(buffers) : TUMBLE_OK;
}

static tumble_status dense_send(struct batch_buffers *buffers, void *array, size_t size) {
    (void)size;
    return array == buffers->batch.state ? dense_upload(buffers) : TUMBLE_OK;
}

static tumble_status dense_fetch(struct batch_buffers *buffers, void *array, size_t size) {
    (void)size;
    return array == buffers->batch.state ? dense_download(buffers) : TUMBLE_OK;
}

static tumble_status dense_close(struct engine *engine) {
    free(engine);
    return TUMBLE_OK;
}

/* A trial session shows that the device and its libraries work. */
static tumble_status try_device(const tumble_options *given, int device, struct text *names) {
    tumble_options options = *given;
    struct dense *trial = NULL;
    options.device = device;
    TRY(cuda_dense.open(&options, true, &trial));
    text_printf(names, "%s%s", names->size ? ", " : "", trial->device);
    return cuda_dense.close(trial);
}

/* One device that cannot be used does not rule out the others. */
static tumble_status choose_devices(struct dense_engine *dense, const tumble_options *options) {
    struct engine *engine = &dense->engine;
    struct text names = {0};
    int first = 0;
    int end = 0;
    TRY(cuda_device_range(options, &first, &end));
    tumble_status status = TUMBLE_OK;
    for (int ordinal = first; ordinal < end && engine->workers < MAX_DEVICES; ordinal++) {
        status = try_device(options, ordinal + 1, &names);
        if (status == TUMBLE_OK) {
            dense->devices[engine->workers++] = ordinal + 1;
        } else if (end - first > 1) {
            notify(options, "leaving out CUDA device %d: %s", ordinal, tumble_error());
        }
    }
    engine->dense_device = dense->devices[0];
    facts_text(&engine->about, "provenance", "device", "%s", text_string(&names));
    text_free(&names);
    return engine->workers > 0 ? TUMBLE_OK : status;
}

/* The options name the back end. */
static tumble_status dense_open(const struct plan *plan, const tumble_options *options,
                                const struct workload *workload, struct engine **out) {
    (void)workload;
    const bool on_cuda = options->backend == BACKEND_CUDA;
    const struct dense_ops *ops = on_cuda                           ? &cuda_dense
                                  : options->backend == BACKEND_CPU ? &blas_dense
                                                                    : &plain_dense;
    struct dense_engine *dense = calloc(1, sizeof *dense);
    if (!dense) {
        return out_of_memory();
    }
    const int fitting =
        (on_cuda ? DEVICE_NUMBERS : HOST_NUMBERS) / (plan->dimension * plan->dimension);
    struct engine *engine = &dense->engine;
    *engine = (struct engine){&dense_backend,
                              plan,
                              on_cuda ? 0 : host_threads(options),
                              1,
                              fitting,
                              on_cuda ? 1 : 4,
                              reducer_for(ISA_AUTO),
                              ops};
    facts_text(&engine->about, "provenance", "backend", "%s", backend_names[options->backend]);
    facts_text(&engine->about, "provenance", "libraries", "%s", ops->name);
    const tumble_status status = on_cuda              ? choose_devices(dense, options)
                                 : ops == &blas_dense ? openblas_start(&engine->workers)
                                                      : TUMBLE_OK;
    if (status != TUMBLE_OK) {
        facts_clear(&engine->about);
        free(dense);
        return status;
    }
    *out = engine;
    return TUMBLE_OK;
}

const struct backend dense_backend = {dense_open,    dense_close,  dense_acquire,
                                      dense_release, dense_launch, dense_send,
                                      dense_fetch,   host_wait,    host_reduce};
