/* The scalar target: plain C, for the reference back end and for the host's own mechanics.
 * Of libm it takes fma, sqrt and fabs alone, whose results IEEE 754 fixes. */
#ifndef TUMBLE_KERNELS_TARGET_SCALAR_H
#define TUMBLE_KERNELS_TARGET_SCALAR_H

#include <math.h>

#define INLINE static inline
#define OUTLINE static inline
#define APART OUTLINE
#define SHARED static inline
#define ENTRY static
#define TABLE static const
#define UNROLL
#define NO_UNROLL
#define RARELY(condition) (condition)
#define RELOAD()
#define afresh(index) (index)

#include "target/host_totals.h"
#include "target/lane.h"

#endif
