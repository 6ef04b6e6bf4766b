/* The CUDA step kernel, compiled with KERNEL_PLAN defined. */
#include "target/cuda.h"

#include "advance.h"
#include "entry/device.h"
#include "sample.h"

STEP_ENTRIES(CUDA_ENTRY)
