/* Entry points for a processor: each runs every pack of a batch. The file that includes this one
 * has chosen a target, and names the table with KERNEL_NAME. */
#ifndef TUMBLE_KERNELS_ENTRY_HOST_H
#define TUMBLE_KERNELS_ENTRY_HOST_H

#include "entry/table.h"
#include "model.h"

#define HOST_ENTRY(name)                                                    \
    ENTRY void name##_batch(const struct plan *plan, const struct batch *b, \
                            const struct launch *job) {                     \
        for (int first = 0; first < b->count; first += LANES) {             \
            name(THE_PLAN(plan), b, job, first);                            \
        }                                                                   \
    }
#define IN_TABLE(name) [ENTRY_##name] = name##_batch,

#ifdef __cplusplus
#define WITH_C_NAME extern "C"
#else
#define WITH_C_NAME
#endif

#define HOST_KERNEL(ENTRY_LIST) \
    ENTRY_LIST(HOST_ENTRY)      \
    WITH_C_NAME const struct host_kernel KERNEL_NAME = {LANES, {ENTRY_LIST(IN_TABLE)}}

#endif
