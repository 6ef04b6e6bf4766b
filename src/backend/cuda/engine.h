/* The cuda back end's engine: its devices, each with the kernels loaded.
 *
 * Each device has two workers, and each worker its own stream, its own batch and its own totals. So
 * while the host draws the members of one batch or writes its rows, the other's kernels run. */
#ifndef TUMBLE_BACKEND_CUDA_ENGINE_H
#define TUMBLE_BACKEND_CUDA_ENGINE_H

#include "backend/backend.h"
#include "compile/cuda.h"
#include "cuda/driver.h"

enum { WORKERS_A_DEVICE = 2, CUDA_SLOTS = FEWEST_SLOTS, BLOCK_THREADS = 128 };

struct gpu {
    struct device device;
    CUmodule modules[DENSE_KERNEL];
    CUfunction entries[ENTRIES], bound, reduce;
    int batch_members; /* that one worker's share of the free memory holds */
};

struct cuda_engine {
    struct engine engine;
    int count;
    struct gpu gpus[MAX_DEVICES];
};

static inline int cuda_slots(const struct plan *plan) {
    return plan->section_senses ? CUDA_SLOTS : 0;
}

struct cuda_buffers {
    struct batch_buffers buffers;
    const struct gpu *gpu;
    CUstream stream;
    /* The arrays that the host looks at lie alike in both. */
    char *pinned;
    CUdeviceptr memory;
    struct batch on_device;
    /* What the worker gathers, and pinned memory for its copies. */
    CUdeviceptr image, sums, edges;
    void *staging;
    bool is_cleared, has_edges;
};

/* ---- buffers.c ---- */

tumble_status cuda_acquire(struct engine *engine, int worker, int wanted, struct gathered *gathered,
                           struct batch_buffers **buffers);
tumble_status cuda_release(struct batch_buffers *buffers);
tumble_status cuda_launch(struct batch_buffers *buffers, enum entry entry,
                          const struct launch *job);
tumble_status cuda_send(struct batch_buffers *buffers, void *array, size_t size);
tumble_status cuda_fetch(struct batch_buffers *buffers, void *array, size_t size);
tumble_status cuda_wait(struct batch_buffers *buffers);

/* At least one block, whose spare threads do nothing. */
tumble_status launch_threads(const struct cuda_buffers *s, CUfunction entry, int threads,
                             void **arguments);

/* ---- totals.c ---- */

tumble_status allocate_totals(struct cuda_buffers *s);
void free_totals(struct cuda_buffers *s, tumble_status *status);
/* Before a kernel adds to them. */
tumble_status clear_totals(struct cuda_buffers *s);
tumble_status cuda_reduce(struct batch_buffers *buffers, int64_t time);
tumble_status cuda_collect(struct batch_buffers *buffers);

#endif
