/* Running as one rank of an MPI job. */
#include <dlfcn.h>
#include <stdlib.h>

#include "../mpi/ranks.h"
#include "cli.h"

static const struct ranks *mpi;
static int numbers[4];

static long launched_ranks(void) {
    const char *open_mpi = getenv("OMPI_COMM_WORLD_SIZE");
    const char *slurm = getenv("PMIX_RANK") ? getenv("SLURM_STEP_NUM_TASKS") : NULL;
    return open_mpi || slurm ? strtol(open_mpi ? open_mpi : slurm, NULL, 10) : 1;
}

int join_ranks(void) {
    if (launched_ranks() < 2) {
        return EXIT_DONE;
    }
    void *library = dlopen("libtumble_mpi.so", RTLD_NOW | RTLD_GLOBAL);
    mpi = library ? dlsym(library, "tumble_ranks") : NULL;
    if (!mpi) {
        return complain("started as %ld MPI ranks, but this tumble has no MPI: %s; build it with "
                        "Open MPI, or run parts with --members and merge them",
                        launched_ranks(), dlerror());
    }
    mpi->start(numbers);
    return EXIT_DONE;
}

int own_rank(void) { return numbers[0]; }

void set_team(tumble_options *options) {
    if (mpi) {
        tumble_options_team(options, numbers[0], numbers[1], numbers[2], numbers[3], mpi->ticket,
                            mpi->meet, NULL);
    }
}

void serve_ranks(void) {
    if (mpi) {
        mpi->poll();
    }
}

bool all_ranks_ready(bool ready, bool *speaks) {
    const int worst = mpi ? mpi->meet(NULL, ready ? 0 : numbers[1] - numbers[0]) : !ready;
    *speaks = !mpi || worst == numbers[1] - numbers[0];
    return worst == 0;
}

void leave_ranks(int failure) {
    if (mpi) {
        fflush(NULL);
        mpi->finish(failure);
    }
}
