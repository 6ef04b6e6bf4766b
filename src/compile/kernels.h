/* Compiling a study's kernels, side by side. */
#ifndef TUMBLE_COMPILE_KERNELS_H
#define TUMBLE_COMPILE_KERNELS_H

#include "base/facts.h"
#include "base/options.h"
#include "compile/source.h"

/* Start from {0}. The binary is a shared object, or a cubin with its PTX. */
struct kernel {
    struct text source, binary, ptx;
    tumble_facts about; /* in the group "provenance" */
};

/* From the cache or the compiler. The options name the back end and what it compiles for. */
typedef tumble_status compile_function(const struct plan *plan, enum kernel_kind kind,
                                       const tumble_options *options, struct kernel *kernel);

/* The first `count` kinds. Adds the step kernel's facts to `about`, and the time of all. Free the
 * kernels even if this fails. */
tumble_status compile_kernels(compile_function *compile, const struct plan *plan,
                              const tumble_options *options, int count, struct kernel *kernels,
                              tumble_facts *about);
void free_kernels(struct kernel *kernels, int count);

#endif
