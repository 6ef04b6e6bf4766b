/* The reduce kernel on a device: one thread for each stripe of each variable. It is the same for
 * every study. tumble_bound must have ended before tumble_reduce starts. */
#include "target/cuda.h"

#include "reduce/reduce.h"

extern "C" __global__ void tumble_bound(const struct reduction job) {
    const int thread = (int)(blockIdx.x * blockDim.x + threadIdx.x);
    if (thread < job.stripes * job.variables) {
        bound(&job, thread / job.stripes, thread % job.stripes, job.stripes);
    }
}

extern "C" __global__ void tumble_reduce(const struct reduction job) {
    const int thread = (int)(blockIdx.x * blockDim.x + threadIdx.x);
    if (thread < job.stripes * (job.variables + 1)) {
        reduce(&job, thread / job.stripes, thread % job.stripes, job.stripes);
    }
}
