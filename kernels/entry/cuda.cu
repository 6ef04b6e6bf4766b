/* The CUDA kernel, compiled with KERNEL_PLAN defined: one thread a member. */
#include "target/cuda.h"

#include "advance.h"
#include "locate.h"

#define CUDA_ENTRY(name)                                                                      \
    extern "C" __global__ void tumble_##name(const struct batch b, const struct launch job) { \
        const int member = (int)(blockIdx.x * blockDim.x + threadIdx.x);                      \
        if (member < b.count) {                                                               \
            name(&fixed_plan, &b, &job, member);                                              \
        }                                                                                     \
    }

CUDA_ENTRY(advance)
CUDA_ENTRY(locate)
CUDA_ENTRY(sample)
