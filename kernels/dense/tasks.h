/* The tasks of task.h, for a target whose `real` is one double. */
#ifndef TUMBLE_KERNELS_DENSE_TASKS_H
#define TUMBLE_KERNELS_DENSE_TASKS_H

#include "dense/task.h"
#include "math/trig.h"

/* Columns `first` to `end` - 1. */
INLINE void blend_columns(const struct task *t, long long matrix, int first, int end) {
    const int n = t->n;
    const double alpha = t->alpha;
    const double beta = t->beta;
    const double *a = t->a + matrix;
    const double *b = t->b ? t->b + matrix : a;
    double *out = t->out + matrix;
    if (t->variant) {
        NO_UNROLL for (int j = first; j < end; j++) {
            NO_UNROLL for (int i = 0; i < n; i++) {
                out[j * n + i] = alpha * a[j * n + i] + beta * b[i * n + j];
            }
        }
    } else if (t->weights) {
        const double *weights = t->weights + matrix;
        NO_UNROLL for (int i = first * n; i < end * n; i++) {
            out[i] = alpha * a[i] * weights[i] + beta * b[i];
        }
    } else {
        NO_UNROLL for (int i = first * n; i < end * n; i++) { out[i] = alpha * a[i] + beta * b[i]; }
    }
    NO_UNROLL for (int j = first; t->gamma != 0 && j < end; j++) { out[j * n + j] += t->gamma; }
}

INLINE double spectral_factor(double square, int sinc) {
    const double half = 0.5 * root(square > 1e-200 ? square : 1e-200);
    const phase at = sine_cosine(half);
    return sinc ? at.sin * at.cos / half : -2 * at.sin * at.sin;
}

INLINE void column_task(const struct task *t, int member, int first, int end) {
    const long long matrix = (long long)member * t->n * t->n;
    if ((t->lanes[member].level < t->level) != (t->kind == TASK_CLEAR)) {
        return;
    }
    if (t->kind == TASK_BLEND) {
        blend_columns(t, matrix, first, end);
        return;
    }
    NO_UNROLL for (int j = first; j < end; j++) {
        const long long column = matrix + (long long)j * t->n;
        const double factor = t->kind == TASK_SPECTRAL
                                  ? spectral_factor(t->b[(long long)member * t->n + j], t->variant)
                                  : 0;
        NO_UNROLL for (int i = 0; i < t->n; i++) {
            t->out[column + i] = t->kind == TASK_SPECTRAL ? factor * t->a[column + i]
                                 : i == j                 ? t->gamma
                                                          : 0;
        }
    }
}

/* These sums have four parts, whose additions need not wait for each other. */
INLINE double total_of(const double *parts) {
    return (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

INLINE void gauge_entry(const struct task *t, long long i, double *change, double *size) {
    const double weight = t->weights ? t->weights[i] : 1;
    const double gap = weight * (t->b ? t->a[i] - t->b[i] : t->a[i]);
    *change += gap * gap;
    *size += (weight * t->a[i]) * (weight * t->a[i]);
}

INLINE void gauge(const struct task *t, long long matrix, struct lane *lane) {
    const long long end = matrix + (long long)t->n * t->n;
    double change[4] = {0};
    double size[4] = {0};
    NO_UNROLL for (long long i = matrix; i + 4 <= end; i += 4) {
        UNROLL for (int k = 0; k < 4; k++) { gauge_entry(t, i + k, change + k, size + k); }
    }
    if (t->n % 2) { /* an odd square is one more than a multiple of four */
        gauge_entry(t, end - 1, change, size);
    }
    lane->change += t->alpha * total_of(change);
    lane->size += t->beta * total_of(size) + t->gamma;
}

/* As judged() of methods/solver.h. A member that has blown up gives up at once. */
INLINE void judge(const struct task *t, struct lane *lane) {
    const double last = lane->last_change[t->level - 2];
    const double rounding = EPSILON * EPSILON * lane->size;
    const int stalled = lane->change < 1e-25 * lane->size && last <= lane->change;
    const double left =
        lane->change < last && last < 1e300 ? lane->change / last * lane->change : lane->change;
    if (!(lane->size < 1e100 && lane->change < 1e100)) {
        lane->status = STATUS_NOT_CONVERGED;
        lane->level = 0;
    } else if (stalled || left <= 0x1p-12 * rounding || last + lane->change <= 8 * rounding) {
        lane->level--;
    } else {
        *t->unfinished = 1;
    }
    lane->last_change[t->level - 2] = lane->change;
    lane->change = lane->size = 0;
}

INLINE int all_finite(const struct task *t, long long matrix) {
    const long long end = matrix + (long long)t->n * t->n;
    double sum[4] = {t->a[end - 1], t->b[end - 1]};
    NO_UNROLL for (long long i = matrix; i + 4 <= end; i += 4) {
        UNROLL for (int k = 0; k < 4; k++) { sum[k] += t->a[i + k] + t->b[i + k]; }
    }
    return total_of(sum) * 0 == 0;
}

INLINE void member_task(const struct task *t, int member) {
    const long long matrix = (long long)member * t->n * t->n;
    struct lane *lane = &t->lanes[member];
    if (lane->level != t->level) {
        return;
    }
    if (t->kind == TASK_GAUGE) {
        gauge(t, matrix, lane);
    } else if (t->kind == TASK_JUDGE) {
        judge(t, lane);
    } else if (t->kind == TASK_ENTER) {
        lane->last_change[lane->level++ - 1] = 1e300;
    } else if (t->kind == TASK_COUNT) {
        lane->step++;
    } else if (t->kind == TASK_ABANDON || !all_finite(t, matrix)) {
        lane->status = t->kind == TASK_ABANDON ? STATUS_NOT_CONVERGED : STATUS_NOT_FINITE;
        lane->level = 0;
    }
}

#endif
