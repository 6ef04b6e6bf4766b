/* The CUDA target: one thread a member. Compile with --fmad=false. */
#ifndef TUMBLE_KERNELS_TARGET_CUDA_H
#define TUMBLE_KERNELS_TARGET_CUDA_H

#define INLINE static __device__ __forceinline__
#define OUTLINE INLINE
#define TABLE static __constant__ const
#define UNROLL _Pragma("unroll")
#define NO_UNROLL _Pragma("unroll 1")
#define RARELY(condition) (condition)

/* What was stored before this is loaded again after it, and takes no register in between. */
#define RELOAD() asm volatile("" ::: "memory")

/* The same index, hidden from the compiler, which would otherwise work out the addresses of a rare
 * branch ahead of its loop and hold them in registers. */
INLINE int afresh(int index) {
    asm volatile("mov.u32 %0, %0;" : "+r"(index));
    return index;
}

#include "target/lane.h"

#endif
