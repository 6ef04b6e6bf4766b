/* The dense methods' tasks on a device: one thread a piece of work. */
#include "target/cuda.h"

#include "dense/tasks.h"

extern "C" __global__ void tumble_task(const struct task t) {
    const int piece = (int)(blockIdx.x * blockDim.x + threadIdx.x);
    if (piece >= TASK_PIECES(&t)) {
        return;
    }
    if (t.kind <= TASK_SPECTRAL) {
        column_task(&t, piece / t.n, piece % t.n, piece % t.n + 1);
    } else {
        member_task(&t, piece);
    }
}
