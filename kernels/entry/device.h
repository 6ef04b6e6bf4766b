/* Entry points for a device: one thread a member. */
#ifndef TUMBLE_KERNELS_ENTRY_DEVICE_H
#define TUMBLE_KERNELS_ENTRY_DEVICE_H

#define CUDA_ENTRY(name)                                                                      \
    extern "C" __global__ void tumble_##name(const struct batch b, const struct launch job) { \
        const int member = (int)(blockIdx.x * blockDim.x + threadIdx.x);                      \
        if (member < b.count) {                                                               \
            name(&fixed_plan, &b, &job, member);                                              \
        }                                                                                     \
    }

#endif
