/* The cuda back end, as the rest of the library sees it. A build without the toolkit's headers has
 * these too, and they say so. */
#ifndef TUMBLE_BACKEND_CUDA_H
#define TUMBLE_BACKEND_CUDA_H

#include "backend/backend.h"
#include "base/text.h"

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

#endif
