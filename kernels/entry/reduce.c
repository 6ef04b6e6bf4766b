/* The reduce kernel on a processor. It is the same for every study, so the library has it built in:
 * for each instruction set, and as scalar C for the reference back end. */
#ifdef KERNEL_SCALAR
#include "target/scalar.h"
#else
#include "target/simd.h"
#endif

#include "reduce/reduce.h"

enum { CACHE_LINE = 8 /* words */ };

reducer KERNEL_NAME;

void KERNEL_NAME(const struct reduction *job) {
    for (int variable = 0; variable < job->variables; variable++) {
        for (int i = 0; job->edges && job->count >= BINS / 2 && i < BINS; i += CACHE_LINE) {
            PREFETCH(&job->edges[variable * BINS + i]);
            PREFETCH(&job->accumulators[variable].bins[i]);
        }
        bound(job, variable, 0, LANES);
        reduce(job, variable, 0, LANES);
    }
    reduce(job, job->variables, 0, LANES);
}
