/* The scalar target: plain C, for the reference back end and for the host's own mechanics.
 * Of libm it takes fma, sqrt and fabs alone, whose results IEEE 754 fixes. */
#ifndef TUMBLE_KERNELS_TARGET_SCALAR_H
#define TUMBLE_KERNELS_TARGET_SCALAR_H

#include <math.h>

/* For diagnostics that need not match a kernel's bits, and should not pay for a call to libm. */
#ifdef KERNEL_UNFUSED
#define fma(a, b, c) ((a) * (b) + (c))
#endif

#define INLINE static inline
#define OUTLINE static inline
#define ENTRY static
#define TABLE static const
#define UNROLL
#define NO_UNROLL
#define RARELY(condition) (condition)
#define RELOAD()
#define afresh(index) (index)

#include "target/lane.h"

#endif
