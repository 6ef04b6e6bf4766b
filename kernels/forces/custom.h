/* A user's own force. Its definition follows the kernel's source: entry/custom.h, then the user's
 * files with the glue of src/compile/custom.c. Its form is the number of its file. */
#ifndef TUMBLE_KERNELS_FORCES_CUSTOM_H
#define TUMBLE_KERNELS_FORCES_CUSTOM_H

#include "forces/effect.h"

#ifdef KERNEL_CUSTOM
INLINE effect custom_effect(model m, struct force force, state s);
#else
/* A kernel without the user's C sees the other forces alone. */
#define custom_effect no_effect
#endif

#endif
