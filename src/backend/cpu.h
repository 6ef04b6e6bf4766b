/* The cpu back end, which loads the kernel that was compiled for a plan. */
#ifndef TUMBLE_BACKEND_CPU_H
#define TUMBLE_BACKEND_CPU_H

#include "backend/backend.h"

/* A user's C makes the cpu back end open the reference too, by compiling the scalar kernel. This
 * finds a symbol of the kernel that it loaded. */
void *cpu_symbol(const struct engine *engine, const char *name);

#endif
