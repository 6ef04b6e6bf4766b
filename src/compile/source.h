/* The kernel's source, specialised for a plan. */
#ifndef TUMBLE_COMPILE_SOURCE_H
#define TUMBLE_COMPILE_SOURCE_H

#include "base/text.h"
#include "plan.h"

/* Adds the plan as a constant, if there is one, and then a file of kernels/entry with all that it
 * includes.
 */
void kernel_source(const struct plan *plan, const char *entry, struct text *source);

/* Parts of that: the programs from `first` to before `end`, whose numbers follow one another in one
 * array, and the user's own C. */
void add_programs(const struct plan *plan, enum program_id first, enum program_id end,
                  struct text *source);
void add_user_files(const struct plan *plan, struct text *glue);

/* A kernel that fails to compile with a user's C in it is bad input. */
tumble_status blame_compilation(const struct plan *plan, tumble_status status);

#endif
