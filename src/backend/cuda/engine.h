/* The cuda back end's engine: its devices, each with the kernel loaded.
 *
 * Each device has two workers, and each worker its own stream and its own batch in pinned and in
 * device memory. So while one copies and drains its batch, the other's kernel runs. */
#ifndef TUMBLE_BACKEND_CUDA_ENGINE_H
#define TUMBLE_BACKEND_CUDA_ENGINE_H

#include "backend/backend.h"
#include "compile/cuda.h"
#include "cuda/driver.h"

enum { WORKERS_A_DEVICE = 2, CUDA_SLOTS = 16 };

struct gpu {
    struct device device;
    CUmodule module;
    CUfunction entries[ENTRIES];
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

tumble_status cuda_acquire(struct engine *engine, int worker, int wanted,
                           struct batch_buffers **buffers);
tumble_status cuda_release(struct batch_buffers *buffers);
tumble_status cuda_upload(struct batch_buffers *buffers);
tumble_status cuda_advance(struct batch_buffers *buffers, const struct launch *job);
tumble_status cuda_sample(struct batch_buffers *buffers, const struct launch *job);
tumble_status cuda_download(struct batch_buffers *buffers);

#endif
