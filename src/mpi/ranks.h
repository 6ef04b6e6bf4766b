/* The command's link to MPI: a library of its own, loaded only under mpirun or srun. */
#ifndef TUMBLE_MPI_RANKS_H
#define TUMBLE_MPI_RANKS_H

#include <stdbool.h>
#include <stdint.h>

struct mpi_link {
    /* Gives the rank, the ranks, and the same among those on this machine. */
    void (*start)(int numbers[4]);
    int64_t (*ticket)(void *context);
    /* Gives -1 once a rank has stopped. */
    int (*meet)(void *context, int value);
    /* Lets MPI serve the others' requests for tickets. Returns false once a rank has stopped. */
    bool (*poll)(void);
    /* Asks the others to stop too, and waits until they have: the first rank to exit gets them all
     * killed, with or without their checkpoints. */
    void (*stop)(void);
    /* With a code other than 0, ends every rank. */
    void (*finish)(int code);
};

#endif
