/* How the host calls a kernel that runs on a processor. */
#ifndef TUMBLE_KERNELS_ENTRY_TABLE_H
#define TUMBLE_KERNELS_ENTRY_TABLE_H

#include "batch.h"

/* The step kernel or the row kernel. It has its own entries alone. */
struct host_kernel {
    int lanes;
    void (*entry[ENTRIES])(const struct plan *, const struct batch *, const struct launch *);
};

#endif
