/* The cpu back end's kernel: the source, compiled for one plan and one instruction set. */
#ifndef TUMBLE_BACKEND_CPU_H
#define TUMBLE_BACKEND_CPU_H

#include "backend/backend.h"
#include "base/text.h"

bool isa_runs_here(enum isa isa);

/* Gives the source, and the shared object from the cache or the compiler. Adds facts about them,
 * in the group "provenance". This machine need not be able to run the instruction set. */
tumble_status cpu_compile(const struct plan *plan, const tumble_options *options,
                          struct text *source, struct text *object, tumble_facts *about);

/* A user's C makes the cpu back end open the reference too, by compiling the scalar kernel. This
 * finds a symbol of the kernel that it loaded. */
void *cpu_symbol(const struct engine *engine, const char *name);

#endif
