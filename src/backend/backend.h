/* A back end runs the kernels on batches. Opened for one plan it is an engine, on which each worker
 * thread has its buffers: a batch in host memory, and whatever mirrors it on a device. */
#ifndef TUMBLE_BACKEND_BACKEND_H
#define TUMBLE_BACKEND_BACKEND_H

#include "base/facts.h"
#include "base/options.h"
#include "batch.h"
#include "dense/dense.h"
#include "statistics/gathered.h"

struct engine {
    const struct backend *backend;
    const struct plan *plan;
    int workers;       /* threads that it can keep busy */
    int lanes;         /* members that move together */
    int batch_members; /* that suit one worker, at most */
    int batches_each;  /* that a worker should get, at least, so that all finish together */
    reducer *reduce;   /* on the host */
    const struct dense_ops *dense; /* for the linear algebra of its results */
    int dense_device;              /* on which that runs, as in the options */
    tumble_facts about;            /* in the group "provenance" */
};

struct batch_buffers {
    struct engine *engine;
    struct batch batch;
    struct gathered *gathered;
};

/* What an engine is opened to do. Zeros are next to nothing. */
struct workload {
    double members, steps; /* of each */
    double stored_bytes;   /* of all their rows */
    double samples;        /* times between steps at which they are recorded */
    bool reduces;          /* it will be asked to reduce() */
    bool steps_are_tried;  /* under a tolerance: they come from a trial, and are no mere guess */
};

struct backend {
    tumble_status (*open)(const struct plan *plan, const tumble_options *options,
                          const struct workload *workload, struct engine **engine);
    tumble_status (*close)(struct engine *engine);

    /* On the worker's own thread. The batch may hold fewer members than were wanted.
     * TUMBLE_UNAVAILABLE means that there is no room for this worker, though others may go on. */
    tumble_status (*acquire)(struct engine *engine, int worker, int wanted,
                             struct gathered *gathered, struct batch_buffers **buffers);
    tumble_status (*release)(struct batch_buffers *buffers);

    /* These three happen in order, but perhaps not before wait(). The last two copy the first bytes
     * of an array that the host looks at (batch.h), to the kernels and back. */
    tumble_status (*launch)(struct batch_buffers *buffers, enum entry entry,
                            const struct launch *job);
    tumble_status (*send)(struct batch_buffers *buffers, void *array, size_t size);
    tumble_status (*fetch)(struct batch_buffers *buffers, void *array, size_t size);
    tumble_status (*wait)(struct batch_buffers *buffers);

    /* Adds the summary array to the statistics of a time that is binned. */
    tumble_status (*reduce)(struct batch_buffers *buffers, int64_t time);
    /* Moves what a device has gathered so far to the host. NULL where all is gathered there. */
    tumble_status (*collect)(struct batch_buffers *buffers);
};

extern const struct backend reference_backend;
extern const struct backend cpu_backend;
extern const struct backend cuda_backend;
/* Stands for each of the three where the model is body-n. */
extern const struct backend dense_backend;

/* The back end that the options name, or imply by an option that belongs to it. */
tumble_status implied_backend(const tumble_options *options, enum backend_choice *choice);

/* Opens the back end that the options name or, for auto, the fastest for the workload. */
tumble_status engine_open(const struct plan *plan, const tumble_options *options,
                          const struct workload *workload, struct engine **engine);
/* A failure here costs no result, so it is a notice, and the thread keeps its last message. */
void engine_close(struct engine *engine, const tumble_options *options);

/* ---- The memory of a batch ---- */

static inline size_t number_size(const struct plan *plan) {
    return plan->single ? sizeof(float) : sizeof(double);
}

/* Points the arrays of a batch into one block, or only measures it if `block` is 0. The batch's
 * capacity and slots are set. The block is an address, since it may be on a device. The arrays that
 * the host looks at come first; without `whole`, there are no others. */
size_t batch_lay_out(const struct plan *plan, uintptr_t block, bool whole, struct batch *batch);

/* Fills the numbers of both kernels, and returns their bytes from the batch's `numbers` on. */
size_t batch_set_numbers(const struct plan *plan, struct batch *batch);
/* The same on the host, where all batches read the plan's doubles: a long log has millions. */
void batch_share_numbers(const struct plan *plan, struct batch *batch);

/* Between one member's rows in an array of the step kernel's, of `rows` rows, and doubles. */
void batch_put(const struct plan *plan, void *array, int rows, int member, const double *values);
void batch_get(const struct plan *plan, const void *array, int rows, int member, int first_row,
               int count, double *values);

static inline int whole_tiles(int members) { return (members + TILE - 1) / TILE * TILE; }

/* Of the tiles in use, in an array of so many rows. */
static inline size_t used_bytes(const struct batch *batch, int rows, size_t element) {
    return (size_t)whole_tiles(batch->count) * (size_t)rows * element;
}

#endif
