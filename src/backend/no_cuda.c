/* Stands for the folder cuda/ in a build that found no CUDA toolkit. */
#include "backend/estimate.h"
#include "compile/cuda.h"

tumble_status cuda_rates(const struct plan *plan, const tumble_options *options,
                         struct gpu_rates *rates) {
    (void)plan, (void)options, (void)rates;
    return cuda_devices(&(int){0});
}

static tumble_status refuse(const struct plan *plan, const tumble_options *options,
                            const struct workload *workload, struct engine **engine) {
    (void)plan, (void)options, (void)workload, (void)engine;
    return cuda_devices(&(int){0});
}

const struct backend cuda_backend = {.open = refuse};
