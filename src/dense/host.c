/* Memory, tasks and small products of a dense session on the host. */
#include <stdlib.h>
#include <string.h>

#include "target/scalar.h"

#include "dense/dense.h"
#include "dense/tasks.h"

/* Up to this size, a call of BLAS takes longer than the product. */
enum { SMALL_MATRIX = 6 };

#define UNROLLED _Pragma("GCC unroll 36")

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

/* Such a function is static, since gcc exports one with clones whatever its visibility. */
#if defined(__x86_64__) && !defined(__clang__)
#define ALSO_FOR_AVX2 __attribute__((target_clones("avx2", "default"), flatten))
#else
#define ALSO_FOR_AVX2 __attribute__((flatten))
#endif

ALSO_FOR_AVX2 static void run_on_members(const struct dense *d, const struct task *task) {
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

/* A column of c is a sum of the columns of op(a), which a compiler makes vectors of if it knows n.
 */
static inline void products_of_size(const struct product *p, int n) {
    const struct product given = *p;
    const int down = given.transpose_b ? n : 1;
    const int across = given.transpose_b ? 1 : n;
    for (ptrdiff_t at = 0; at < (ptrdiff_t)given.count * n * n; at += (ptrdiff_t)n * n) {
        double turned[SMALL_MATRIX * SMALL_MATRIX];
        const double *a = given.transpose_a ? turned : given.a + at;
        if (given.transpose_a) {
            UNROLLED for (int i = 0; i < n * n; i++) {
                turned[i] = given.a[at + i / n + i % n * n];
            }
        }
        for (int j = 0; j < n; j++) {
            double *c = given.c + at + j * n;
            double sum[SMALL_MATRIX] = {0};
            UNROLLED for (int k = 0; k < n; k++) {
                const double weight = given.b[at + k * down + j * across];
                UNROLLED for (int i = 0; i < n; i++) { sum[i] += a[k * n + i] * weight; }
            }
            if (given.beta == 0) {
                UNROLLED for (int i = 0; i < n; i++) { c[i] = given.alpha * sum[i]; }
            } else {
                UNROLLED for (int i = 0; i < n; i++) {
                    c[i] = given.alpha * sum[i] + given.beta * c[i];
                }
            }
        }
    }
}

ALSO_FOR_AVX2 static void small_products(const struct product *p) {
    UNROLLED for (int n = 1; n <= SMALL_MATRIX; n++) {
        if (p->rows == n) {
            products_of_size(p, n);
        }
    }
}

bool host_small_product(const struct product *p) {
    const bool is_small = p->rows <= SMALL_MATRIX && p->columns == p->rows && p->inner == p->rows;
    if (is_small) {
        small_products(p);
    }
    return is_small;
}
