/* Stands for the folder cuda/ in a build that found no CUDA toolkit. */
#include "compile/cuda.h"
#include "dense/dense.h"

static tumble_status refuse(const tumble_options *options, bool with_tasks,
                            struct dense **session) {
    (void)options, (void)with_tasks, (void)session;
    return cuda_devices(&(int){0});
}

const struct dense_ops cuda_dense = {"cuBLAS and cuSOLVER", refuse};
