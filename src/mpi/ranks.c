/* MPI's default is to end the job with a message when one of its calls fails. */
#include "ranks.h"

#include <mpi.h>
#include <stddef.h>
#include <unistd.h>

static MPI_Win counter;
static MPI_Comm stopping; /* its only messages say that their sender has stopped */

static void start(int numbers[4]) {
    MPI_Comm local = MPI_COMM_NULL;
    int64_t *next = NULL;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &(int){0});
    MPI_Comm_rank(MPI_COMM_WORLD, &numbers[0]);
    MPI_Comm_size(MPI_COMM_WORLD, &numbers[1]);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &local);
    MPI_Comm_rank(local, &numbers[2]);
    MPI_Comm_size(local, &numbers[3]);
    MPI_Comm_free(&local);
    MPI_Comm_dup(MPI_COMM_WORLD, &stopping);
    MPI_Win_allocate(sizeof *next, sizeof *next, MPI_INFO_NULL, MPI_COMM_WORLD, &next, &counter);
    MPI_Win_lock(MPI_LOCK_EXCLUSIVE, numbers[0], 0, counter);
    *next = 0;
    MPI_Win_unlock(numbers[0], counter);
    MPI_Barrier(MPI_COMM_WORLD);
}

static int64_t ticket(void *context) {
    const int64_t one = 1;
    int64_t mine = 0;
    (void)context;
    MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, counter);
    MPI_Fetch_and_op(&one, &mine, MPI_INT64_T, 0, 0, MPI_SUM, counter);
    MPI_Win_unlock(0, counter);
    return mine;
}

static bool poll(void) {
    int asked = 0;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, stopping, &asked, MPI_STATUS_IGNORE);
    return !asked;
}

/* A rank that waits sleeps, and leaves its core to those that work. Returns whether the request is
 * done. */
static bool wait_for(MPI_Request *request, bool until_stopped) {
    int done = 0;
    while (MPI_Test(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done &&
           (!until_stopped || poll())) {
        usleep(500);
    }
    return done;
}

/* A meeting that is given up stays open, and so needs its value to last. */
static int meet(void *context, int value) {
    static MPI_Request request;
    static int largest;
    (void)context;
    largest = value;
    MPI_Iallreduce(MPI_IN_PLACE, &largest, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD, &request);
    return wait_for(&request, true) ? largest : -1;
}

static void stop(void) {
    static MPI_Request request;
    int size = 0;
    MPI_Comm_size(stopping, &size);
    for (int rank = 0; rank < size; rank++) {
        MPI_Send_init(NULL, 0, MPI_BYTE, rank, 0, stopping, &request);
        MPI_Start(&request);
        MPI_Request_free(&request);
    }
    MPI_Ibarrier(stopping, &request);
    wait_for(&request, false);
}

static void finish(int code) {
    if (code != 0) {
        MPI_Abort(MPI_COMM_WORLD, code);
    }
    if (meet(NULL, 0) < 0) {
        stop();
        return;
    }
    MPI_Win_free(&counter);
    MPI_Finalize();
}

__attribute__((visibility("default")))
const struct mpi_link tumble_ranks = {start, ticket, meet, poll, stop, finish};
