/* A back end runs the kernel on batches. Opened for one plan it is an engine, on which each worker
 * thread has its buffers: a batch in host memory, and whatever mirrors it on a device. */
#ifndef TUMBLE_BACKEND_BACKEND_H
#define TUMBLE_BACKEND_BACKEND_H

#include "base/facts.h"
#include "base/options.h"
#include "batch.h"
#include "dense/dense.h"
#include "plan.h"

struct engine {
    const struct backend *backend;
    const struct plan *plan;
    int workers;       /* threads that it can keep busy */
    int lanes;         /* members that move together */
    int batch_members; /* that suit one worker, at most */
    int batches_each;  /* that a worker should get, at least, so that all finish together */
    const struct dense_ops *dense; /* for the linear algebra of its results */
    int dense_device;              /* on which that runs, as in the options */
    tumble_facts about;            /* in the group "provenance" */
};

struct batch_buffers {
    struct engine *engine;
    struct batch batch;
};

/* Each call returns once the host's arrays hold its results. */
struct backend {
    tumble_status (*open)(const struct plan *plan, const tumble_options *options,
                          struct engine **engine);
    tumble_status (*close)(struct engine *engine);

    /* On the worker's own thread. The batch may hold fewer members than were wanted.
     * TUMBLE_UNAVAILABLE means that there is no room for this worker, though others may go on. */
    tumble_status (*acquire)(struct engine *engine, int worker, int wanted,
                             struct batch_buffers **buffers);
    tumble_status (*release)(struct batch_buffers *buffers);

    /* Takes in the parameters, state, step and status that the host has written. */
    tumble_status (*upload)(struct batch_buffers *buffers);
    /* Steps, and locates the events: gives step, status, queued, stops, crossings and
     * crossing_step. */
    tumble_status (*advance)(struct batch_buffers *buffers, const struct launch *job);
    /* Gives sample. */
    tumble_status (*sample)(struct batch_buffers *buffers, const struct launch *job);
    /* Gives state. */
    tumble_status (*download)(struct batch_buffers *buffers);
};

extern const struct backend reference_backend;
extern const struct backend cpu_backend;
extern const struct backend cuda_backend;
/* Stands for each of the three where the model is body-n. */
extern const struct backend dense_backend;

/* The back end that the options name, or imply by an option that belongs to it. */
tumble_status implied_backend(const tumble_options *options, enum backend_choice *choice);

/* Opens the back end that the options name or, for auto, the fastest that works here. */
tumble_status engine_open(const struct plan *plan, const tumble_options *options,
                          struct engine **engine);
/* A failure here costs no result, so it is a notice, and the thread keeps its last message. */
void engine_close(struct engine *engine, const tumble_options *options);

/* ---- The memory of a batch ---- */

static inline size_t number_size(const struct plan *plan) {
    return plan->single ? sizeof(float) : sizeof(double);
}

/* Points the arrays of a batch into one block, or only measures it if `block` is 0. The batch's
 * capacity and slots are set. The block is an address, since it may be on a device. */
size_t batch_lay_out(const struct plan *plan, uintptr_t block, struct batch *batch);

/* Between one member's rows in an array of `rows` rows, and `count` doubles. */
void batch_put(const struct plan *plan, void *array, int rows, int member, const double *values);
void batch_get(const struct plan *plan, const void *array, int rows, int member, int first_row,
               int count, double *values);

/* Copies what upload() takes of one member to another lane. */
void batch_move(const struct plan *plan, struct batch *batch, int from, int to);

static inline int whole_tiles(int members) { return (members + TILE - 1) / TILE * TILE; }

static inline void *crossing_slot(const struct plan *plan, const struct batch *batch, int slot) {
    return (char *)batch->crossings +
           (size_t)slot * (size_t)batch->capacity * (size_t)plan->record_rows * number_size(plan);
}

#endif
