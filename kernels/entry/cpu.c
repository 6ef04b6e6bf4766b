/* The vector step kernel, compiled at run time with KERNEL_PLAN and an instruction set defined. */
#include "target/simd.h"

#define KERNEL_NAME tumble_kernel
#include "advance.h"
#include "entry/host.h"
#include "sample.h"

HOST_KERNEL(STEP_ENTRIES);
