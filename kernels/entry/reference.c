/* The reference step kernel, built into the library: scalar, with the plan as data. */
#include "target/scalar.h"

#include "advance.h"
#include "entry/host.h"
#include "sample.h"

HOST_KERNEL(STEP_ENTRIES);
