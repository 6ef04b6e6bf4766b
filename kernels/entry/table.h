/* How the host calls a kernel that runs on a processor. */
#ifndef TUMBLE_KERNELS_ENTRY_TABLE_H
#define TUMBLE_KERNELS_ENTRY_TABLE_H

#include "batch.h"
#include "plan.h"

struct host_kernel {
    int lanes;
    void (*entry[ENTRIES])(const struct plan *, const struct batch *, const struct launch *);
};

#endif
