/* Memory and tasks of a dense session on the host. */
#include <stdlib.h>
#include <string.h>

#include "target/scalar.h"

#include "dense/dense.h"
#include "dense/tasks.h"

struct block {
    struct block *next;
    _Alignas(64) char bytes[];
};

struct host_dense {
    struct dense dense;
    struct block *blocks;
    void *workspace;
    size_t workspace_size;
};

tumble_status host_dense_open(const struct dense_ops *ops, struct dense **session) {
    struct host_dense *host = calloc(1, sizeof *host);
    if (!host) {
        return out_of_memory();
    }
    host->dense.ops = ops;
    *session = &host->dense;
    return TUMBLE_OK;
}

tumble_status host_dense_close(struct dense *d) {
    struct host_dense *host = (struct host_dense *)d;
    const tumble_status status = d->status;
    while (host->blocks) {
        struct block *next = host->blocks->next;
        free(host->blocks);
        host->blocks = next;
    }
    free(host);
    return status;
}

void *host_dense_allocate(struct dense *d, size_t size) {
    struct host_dense *host = (struct host_dense *)d;
    struct block *block =
        d->status == TUMBLE_OK ? aligned_alloc(64, sizeof *block + (size + 63) / 64 * 64) : NULL;
    if (!block) {
        d->status = d->status == TUMBLE_OK ? out_of_memory() : d->status;
        return NULL;
    }
    block->next = host->blocks;
    host->blocks = block;
    return memset(block->bytes, 0, size);
}

void *host_dense_workspace(struct dense *d, size_t size) {
    struct host_dense *host = (struct host_dense *)d;
    if (size > host->workspace_size) {
        host->workspace = host_dense_allocate(d, size);
        host->workspace_size = size;
    }
    return d->status == TUMBLE_OK ? host->workspace : NULL;
}

void host_dense_copy(struct dense *d, void *to, const void *from, size_t size) {
    if (d->status == TUMBLE_OK) {
        memcpy(to, from, size);
    }
}

/* Static, since gcc exports a function with clones whatever its visibility. */
#if defined(__x86_64__) && !defined(__clang__)
__attribute__((target_clones("avx2", "default"), flatten))
#endif
static void
run_on_members(const struct dense *d, const struct task *task) {
    const struct task t = *task;
    for (int member = 0; d->status == TUMBLE_OK && member < t.count; member++) {
        if (t.kind <= TASK_SPECTRAL) {
            column_task(&t, member, 0, t.n);
        } else {
            member_task(&t, member);
        }
    }
}

void host_dense_task(struct dense *d, const struct task *task) { run_on_members(d, task); }
