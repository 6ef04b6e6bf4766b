/* The kernel's source, specialised for a plan. */
#ifndef TUMBLE_BACKEND_SOURCE_H
#define TUMBLE_BACKEND_SOURCE_H

#include "base/text.h"
#include "plan.h"

/* Adds the plan as a constant, if there is one, and then a file of kernels/entry with all that it
 * includes.
 */
void kernel_source(const struct plan *plan, const char *entry, struct text *source);

#endif
