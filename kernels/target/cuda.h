/* The CUDA target: one thread a member. Compile with --fmad=false. */
#ifndef TUMBLE_KERNELS_TARGET_CUDA_H
#define TUMBLE_KERNELS_TARGET_CUDA_H

/* NVRTC inlines all of these unasked. Forced to, it does so before it drops dead code, in up to
 * twice the time. That is worth it only for the small step kernels, in which it saves rk4 two
 * registers. */
#if defined(KERNEL_METHODS) && !defined(KERNEL_SOLVES)
#define INLINE static __device__ __forceinline__
#else
#define INLINE static __device__ inline
#endif
#define OUTLINE INLINE
/* One copy, however many call it. */
#define APART static __device__ __noinline__
#define SHARED INLINE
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

/* As in host_totals.h. */
INLINE int count_up(int *count, int more) { return atomicAdd(count, more); }
INLINE void add_to(long long *total, long long more) {
    atomicAdd((unsigned long long *)total, (unsigned long long)more);
}
/* A total only rises, so a stale look at it costs an atomic and no more. */
INLINE int raise_to(unsigned long long *most, unsigned long long value) {
    return *most < value && atomicMax(most, value) < value;
}
INLINE void add_shared(unsigned long long *count, unsigned long long more) {
    atomicAdd(count, more);
}
INLINE void raise_shared(unsigned long long *most, unsigned long long value) {
    raise_to(most, value);
}
#define read_shared(number) 0
#define PREFETCH(address)

#include "target/lane.h"

#endif
