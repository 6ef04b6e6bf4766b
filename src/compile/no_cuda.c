/* Stands for the folder cuda/ in a build that found no CUDA toolkit. */
#include "compile/cuda.h"

static tumble_status unavailable(void) {
    return fail(TUMBLE_UNAVAILABLE, "this tumble was built without CUDA; install the CUDA toolkit, "
                                    "12 or later, and build it again");
}

tumble_status cuda_compile(const struct plan *plan, int architecture, const tumble_options *options,
                           struct cuda_kernel *kernel, tumble_facts *about) {
    (void)plan, (void)architecture, (void)options, (void)kernel, (void)about;
    return unavailable();
}

tumble_status cuda_devices(int *count) {
    *count = 0;
    return unavailable();
}
