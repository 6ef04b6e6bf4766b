/* Kernels for CUDA, and the devices that can run them. A build without the toolkit's headers has
 * these too, and they say so. */
#ifndef TUMBLE_COMPILE_CUDA_H
#define TUMBLE_COMPILE_CUDA_H

#include "base/facts.h"
#include "base/options.h"
#include "base/text.h"
#include "plan.h"

struct cuda_kernel {
    struct text source, ptx, cubin;
};

/* Compiles the plan's kernel or, with no plan, the dense tasks, for an architecture: 90 for sm_90,
 * or for the first device's if that is 0. Adds facts about the kernel, in the group "provenance".
 * Free the kernel even if this fails. */
tumble_status cuda_compile(const struct plan *plan, int architecture, const tumble_options *options,
                           struct cuda_kernel *kernel, tumble_facts *about);

static inline void cuda_kernel_free(struct cuda_kernel *kernel) {
    text_free(&kernel->source);
    text_free(&kernel->ptx);
    text_free(&kernel->cubin);
}

/* Counts the devices, or says why the back end cannot run here. */
tumble_status cuda_devices(int *count);

/* The ordinals of the devices that the options allow: from `first` to before `end`. */
static inline tumble_status cuda_device_range(const tumble_options *options, int *first, int *end) {
    TRY(cuda_devices(end));
    if (options->device > *end) {
        return fail(TUMBLE_UNAVAILABLE, "there is no CUDA device %d; the last is %d",
                    options->device - 1, *end - 1);
    }
    *first = options->device ? options->device - 1 : 0;
    *end = options->device ? options->device : *end;
    return TUMBLE_OK;
}

#endif
