/* About how long a workload takes on each back end, for `auto` to choose by. The figures are rough.
 */
#ifndef TUMBLE_BACKEND_ESTIMATE_H
#define TUMBLE_BACKEND_ESTIMATE_H

#include "backend/backend.h"

/* Of all the devices that a run would use, in the plan's precision. */
struct gpu_rates {
    double operations; /* a second, at the peak */
    double clock;      /* of the slowest */
    double members;    /* that they hold at a time */
};

/* The floating-point instructions of one step. */
double step_operations(const struct plan *plan);

/* Starts the driver, but no device. */
tumble_status cuda_rates(const struct plan *plan, const tumble_options *options,
                         struct gpu_rates *rates);

/* The seconds until the cpu back end has both its kernels. One that would take over `worth_looking`
 * counts as none if it is in the cache, or if there is no compiler to wait for. */
double compile_seconds(const struct plan *plan, const tumble_options *options,
                       double worth_looking);
double reference_seconds(const struct plan *plan, const tumble_options *options,
                         const struct workload *workload);

/* All in seconds. The start of a GPU is what it takes beyond the processor's before its first step.
 */
double cpu_seconds(const struct plan *plan, const tumble_options *options,
                   const struct workload *workload);
double gpu_start_seconds(const struct plan *plan);
double gpu_seconds(const struct plan *plan, const struct gpu_rates *rates,
                   const struct workload *workload);

#endif
