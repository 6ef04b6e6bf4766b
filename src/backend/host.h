/* What the back ends share whose kernels run on the host's own batch. */
#ifndef TUMBLE_BACKEND_HOST_H
#define TUMBLE_BACKEND_HOST_H

#include "backend/backend.h"
#include "entry/table.h"

struct host_engine {
    struct engine engine;
    const struct host_kernel *steps, *rows;
};

/* Its kernels are set. */
void host_engine_init(struct host_engine *host, const struct backend *backend,
                      const struct plan *plan, const tumble_options *options,
                      const struct workload *workload);

/* The row kernel that is built into the library. */
const struct host_kernel *built_in_rows(void);

/* Zeroed buffers of `size` bytes with a batch behind them, for free(). */
struct batch_buffers *host_buffers(struct engine *engine, size_t size, int wanted,
                                   struct gathered *gathered);

tumble_status host_acquire(struct engine *engine, int worker, int wanted, struct gathered *gathered,
                           struct batch_buffers **buffers);
tumble_status host_release(struct batch_buffers *buffers);
tumble_status host_launch(struct batch_buffers *buffers, enum entry entry,
                          const struct launch *job);
/* There is nothing to copy, or to wait for. */
tumble_status host_in_place(struct batch_buffers *buffers, void *array, size_t size);
tumble_status host_wait(struct batch_buffers *buffers);
tumble_status host_reduce(struct batch_buffers *buffers, int64_t time);

#define HOST_OPERATIONS \
    host_acquire, host_release, host_launch, host_in_place, host_in_place, host_wait, host_reduce

#endif
