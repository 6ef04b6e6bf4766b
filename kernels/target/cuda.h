/* The CUDA target: one thread a member. Compile with --fmad=false. */
#ifndef TUMBLE_KERNELS_TARGET_CUDA_H
#define TUMBLE_KERNELS_TARGET_CUDA_H

#define INLINE static __device__ __forceinline__
#define OUTLINE INLINE
#define TABLE static __constant__ const
#define UNROLL _Pragma("unroll")
#define NO_UNROLL _Pragma("unroll 1")

#include "target/lane.h"

#endif
