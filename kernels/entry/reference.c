/* The reference kernel, built into the library: scalar, with the plan as data. */
#include "target/scalar.h"

#include "entry/host.h"
