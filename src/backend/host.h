/* What the reference and cpu back ends share: a kernel that runs on the host's own batch. */
#ifndef TUMBLE_BACKEND_HOST_H
#define TUMBLE_BACKEND_HOST_H

#include "backend/backend.h"
#include "entry/table.h"

struct host_engine {
    struct engine engine;
    const struct host_kernel *kernel;
};

void host_engine_init(struct host_engine *host, const struct backend *backend,
                      const struct plan *plan, const tumble_options *options,
                      const struct host_kernel *kernel);

tumble_status host_acquire(struct engine *engine, int worker, int wanted,
                           struct batch_buffers **buffers);
tumble_status host_release(struct batch_buffers *buffers);
/* Neither uploads nor downloads have anything to do. */
tumble_status host_in_place(struct batch_buffers *buffers);
tumble_status host_advance(struct batch_buffers *buffers, const struct launch *job);
tumble_status host_sample(struct batch_buffers *buffers, const struct launch *job);

#define HOST_OPERATIONS \
    host_acquire, host_release, host_in_place, host_advance, host_sample, host_in_place

/* The threads that the options ask for, or one for each core that this process has to itself. */
int host_threads(const tumble_options *options);

#endif
