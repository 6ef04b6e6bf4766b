/* Kernels for a processor: the source, compiled for one plan and one instruction set. */
#ifndef TUMBLE_COMPILE_CPU_H
#define TUMBLE_COMPILE_CPU_H

#include "base/facts.h"
#include "base/options.h"
#include "base/text.h"
#include "plan.h"

/* The one that the options name, or the widest that runs here. */
enum isa chosen_isa(const tumble_options *options);
bool isa_runs_here(enum isa isa);

/* Gives the source, and the shared object from the cache or the compiler. Adds facts about them,
 * in the group "provenance". This machine need not be able to run the instruction set. */
tumble_status cpu_compile(const struct plan *plan, const tumble_options *options,
                          struct text *source, struct text *object, tumble_facts *about);

#endif
