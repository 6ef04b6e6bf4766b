/* Kernels for a processor: the source, compiled for one plan and one instruction set. */
#ifndef TUMBLE_COMPILE_CPU_H
#define TUMBLE_COMPILE_CPU_H

#include "compile/kernels.h"

/* The one that the options name, or the widest that runs here. */
enum isa chosen_isa(const tumble_options *options);
bool isa_runs_here(enum isa isa);

/* This machine need not be able to run the instruction set. For the reference back end it compiles
 * the scalar step kernel. */
compile_function cpu_compile;

/* Whether that would take the kernel from the cache. */
bool cpu_is_cached(const struct plan *plan, enum kernel_kind kind, const tumble_options *options);

#endif
