/* The vector row kernel, compiled at run time with KERNEL_PLAN and an instruction set defined. */
#include "target/simd.h"

#define KERNEL_NAME tumble_kernel
#include "entry/host.h"
#include "rows/move.h"
#include "rows/record.h"
#include "rows/start.h"

HOST_KERNEL(ROW_ENTRIES);
