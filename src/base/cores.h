/* How many cores this process can keep busy. */
#ifndef TUMBLE_BASE_CORES_H
#define TUMBLE_BASE_CORES_H

/* Its share of the machine among so many `processes`, within its affinity and the CPU quota of its
 * container or service. At least one. */
int usable_cores(int processes);

#endif
