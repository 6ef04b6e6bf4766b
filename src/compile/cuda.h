/* Kernels for CUDA, and the devices that can run them. A build without the toolkit's headers has
 * these too, and they say so. */
#ifndef TUMBLE_COMPILE_CUDA_H
#define TUMBLE_COMPILE_CUDA_H

#include "compile/kernels.h"

/* For the options' architecture, or for the first device's if they have none. */
compile_function cuda_compile;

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
