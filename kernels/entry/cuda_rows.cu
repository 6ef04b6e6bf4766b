/* The CUDA row kernel, compiled with KERNEL_PLAN defined. */
#include "target/cuda.h"

#include "entry/device.h"
#include "rows/move.h"
#include "rows/record.h"
#include "rows/start.h"

ROW_ENTRIES(CUDA_ENTRY)
