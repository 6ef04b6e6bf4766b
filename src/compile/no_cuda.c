/* Stands for the folder cuda/ in a build that found no CUDA toolkit. */
#include "compile/cuda.h"

static tumble_status unavailable(void) {
    return fail(TUMBLE_UNAVAILABLE, "this tumble was built without CUDA; install the CUDA toolkit, "
                                    "12 or later, and build it again");
}

tumble_status cuda_compile(const struct plan *plan, enum kernel_kind kind,
                           const tumble_options *options, struct kernel *kernel) {
    (void)plan, (void)kind, (void)options, (void)kernel;
    return unavailable();
}

tumble_status cuda_devices(int *count) {
    *count = 0;
    return unavailable();
}
