/* Entry points for a processor: each runs every pack of a batch. The file that includes this one
 * has chosen a target, and names the table with KERNEL_NAME. */
#ifndef TUMBLE_KERNELS_ENTRY_HOST_H
#define TUMBLE_KERNELS_ENTRY_HOST_H

#include "advance.h"
#include "entry/table.h"
#include "locate.h"

#define HOST_ENTRY(name)                                                    \
    ENTRY void name##_batch(const struct plan *plan, const struct batch *b, \
                            const struct launch *job) {                     \
        for (int first = 0; first < b->count; first += LANES) {             \
            name(plan, b, job, first);                                      \
        }                                                                   \
    }

HOST_ENTRY(advance)
HOST_ENTRY(locate)
HOST_ENTRY(sample)

const struct host_kernel KERNEL_NAME = {LANES, {advance_batch, locate_batch, sample_batch}};

#endif
