/* Dense linear algebra, as a small table of batched operations with three implementations: plain
 * C, OpenBLAS with LAPACKE, and cuBLAS with cuSOLVER.
 *
 * Matrices are by columns and packed, and a stack has one after another. Their memory comes from
 * allocate(), and the host may only upload() to it and download() from it. A session belongs to the
 * thread that opened it. Its first failure is kept in `status`, with the thread's message, and
 * makes later operations do nothing, so that a method reads as its formulas. */
#ifndef TUMBLE_DENSE_DENSE_H
#define TUMBLE_DENSE_DENSE_H

#include "base/options.h"
#include "dense/task.h"

struct dense {
    const struct dense_ops *ops;
    tumble_status status;
    const char *device; /* its name, or NULL on the host */
};

/* c = alpha op(a) op(b) + beta c, where c is rows x columns. With beta = 0, c may hold anything. */
struct product {
    double *c;
    const double *a, *b;
    double alpha, beta;
    bool transpose_a, transpose_b;
    int rows, columns, inner, count;
};

struct dense_ops {
    const char *name;
    /* The options say which device, and take notices if `with_tasks` has a kernel compiled. */
    tumble_status (*open)(const tumble_options *options, bool with_tasks, struct dense **session);
    /* Frees the session's memory too, and returns its status. */
    tumble_status (*close)(struct dense *d);

    void *(*allocate)(struct dense *d, size_t size);
    void (*upload)(struct dense *d, void *to, const void *from, size_t size);
    void (*download)(struct dense *d, void *to, const void *from, size_t size);

    void (*product)(struct dense *d, const struct product *p);
    /* The lower triangle of c = a aᵀ + beta c, where a is n x k. */
    void (*gram)(struct dense *d, double *c, const double *a, int n, int k, double beta);
    /* b = a⁻¹ b for n x n matrices. Destroys a, which must be regular and finite. */
    void (*solve)(struct dense *d, double *a, double *b, int n, int count);
    /* From the lower triangles of finite symmetric matrices: the eigenvectors in their place, and
     * the values in ascending order. */
    void (*eigen)(struct dense *d, double *a, double *values, int n, int count);
    void (*task)(struct dense *d, const struct task *task);
};

extern const struct dense_ops plain_dense, blas_dense, cuda_dense;

/* ---- What the two implementations on the host share ---- */

tumble_status host_dense_open(const struct dense_ops *ops, struct dense **session);
tumble_status host_dense_close(struct dense *d);
void *host_dense_allocate(struct dense *d, size_t size);
void host_dense_copy(struct dense *d, void *to, const void *from, size_t size);
void host_dense_task(struct dense *d, const struct task *task);
/* Works out a product of small square matrices. Returns false for any other. */
bool host_small_product(const struct product *p);
/* Memory that lasts until the next call, or NULL after a failure. */
void *host_dense_workspace(struct dense *d, size_t size);

#endif
