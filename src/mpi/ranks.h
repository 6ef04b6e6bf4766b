/* The command's link to MPI: a library of its own, loaded only under mpirun or srun. */
#ifndef TUMBLE_MPI_RANKS_H
#define TUMBLE_MPI_RANKS_H

#include <stdint.h>

struct ranks {
    /* Gives the rank, the ranks, and the same among those on this machine. */
    void (*start)(int numbers[4]);
    int64_t (*ticket)(void *context);
    int (*meet)(void *context, int value);
    /* Lets MPI serve the others' requests for tickets. */
    void (*poll)(void);
    /* With a code other than 0, ends every rank. */
    void (*finish)(int code);
};

#endif
