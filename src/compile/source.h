/* The kernels' sources, specialised for a plan. */
#ifndef TUMBLE_COMPILE_SOURCE_H
#define TUMBLE_COMPILE_SOURCE_H

#include "base/text.h"
#include "plan.h"

/* The first two are compiled for a study. The others, for CUDA, are the same for all. */
enum kernel_kind { STEP_KERNEL, ROW_KERNEL, REDUCE_KERNEL, DENSE_KERNEL };

/* Adds the kernel's part of the plan as a constant, a file of kernels/entry with all that it
 * includes, and the kernel's programs. */
void kernel_source(const struct plan *plan, enum kernel_kind kind, const char *backend,
                   struct text *source);

/* Parts of that: the programs from `first` to before `end`, whose numbers follow one another in one
 * array, and the user's own C. */
void add_programs(const struct plan *plan, enum program_id first, enum program_id end,
                  struct text *source);
void add_user_files(const struct plan *plan, struct text *glue);

/* A kernel that fails to compile with a user's C in it is bad input. */
tumble_status blame_compilation(const struct plan *plan, enum kernel_kind kind,
                                tumble_status status);

#endif
