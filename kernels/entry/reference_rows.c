/* The reference row kernel, built into the library: scalar, with the plan as data. */
#include "target/scalar.h"

#include "entry/host.h"
#include "rows/move.h"
#include "rows/record.h"
#include "rows/start.h"

HOST_KERNEL(ROW_ENTRIES);
