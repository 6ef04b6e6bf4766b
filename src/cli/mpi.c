/* Running as one rank of an MPI job. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "../mpi/ranks.h"
#include "cli.h"

static const struct mpi_link *mpi;
static int numbers[4];

static long number_in(const char *variable) {
    const char *value = getenv(variable);
    return value ? strtol(value, NULL, 10) : 0;
}

static long launched_ranks(void) {
    return getenv("OMPI_COMM_WORLD_SIZE") ? number_in("OMPI_COMM_WORLD_SIZE")
           : getenv("PMIX_RANK")          ? number_in("SLURM_STEP_NUM_TASKS")
                                          : 1;
}

/* The launchers of MPICH, Intel MPI, MVAPICH and Cray, and srun without PMIx. */
static void warn_of_other_launcher(void) {
    static const char *const sizes[] = {"PMI_SIZE", "MV2_COMM_WORLD_SIZE", "PALS_LOCAL_SIZE",
                                        "SLURM_STEP_NUM_TASKS", NULL};
    for (const char *const *size = sizes; *size; size++) {
        if (number_in(*size) > 1) {
            complain("warning: a launcher that is not Open MPI's started this (%s=%ld), so each "
                     "process runs alone; to share one run, use Open MPI's mpirun or srun "
                     "--mpi=pmix, and to say that each is meant to run alone, add --no-mpi",
                     *size, number_in(*size));
            return;
        }
    }
}

/* A rank can start MPI once. A file in the job's own folder, which goes with the job, says so. */
static bool has_started_mpi(void) {
    const char *folder = getenv("PMIX_SERVER_TMPDIR");
    const char *job = getenv("PMIX_NAMESPACE");
    char path[PATH_MAX];
    if (!folder || !job) {
        return false;
    }
    snprintf(path, sizeof path, "%s/tumble.%s.%ld", folder, job, number_in("PMIX_RANK"));
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    return file < 0 ? errno == EEXIST : close(file) != 0;
}

int join_ranks(void) {
    if (launched_ranks() < 2) {
        warn_of_other_launcher();
        return EXIT_DONE;
    }
    if (has_started_mpi()) {
        return complain("this rank has had its run under MPI, which cannot start twice; use one "
                        "mpirun for each run, or add --no-mpi to give each rank runs of its own");
    }
    void *library = dlopen("libtumble_mpi.so", RTLD_NOW | RTLD_GLOBAL);
    mpi = library ? dlsym(library, "tumble_ranks") : NULL;
    if (!mpi) {
        return complain("started as %ld MPI ranks, but this tumble has no MPI: %s; build it with "
                        "Open MPI, or run parts with --no-mpi and --members, and merge them",
                        launched_ranks(), dlerror());
    }
    mpi->start(numbers);
    return EXIT_DONE;
}

int own_rank(void) { return numbers[0]; }

void set_ranks(tumble_options *options) {
    if (mpi) {
        tumble_options_team(options, numbers[0], numbers[1], numbers[2], numbers[3], mpi->ticket,
                            mpi->meet, NULL);
    }
}

bool serve_ranks(void) { return !mpi || mpi->poll(); }

void stop_ranks(void) {
    if (mpi) {
        fflush(NULL);
        mpi->stop();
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
