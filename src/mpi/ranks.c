/* MPI's default is to end the job with a message when one of its calls fails. */
#include "ranks.h"

#include <mpi.h>
#include <stddef.h>
#include <unistd.h>

static MPI_Win counter;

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

/* A rank that waits sleeps, and leaves its core to those that work. */
static int meet(void *context, int value) {
    MPI_Request request = MPI_REQUEST_NULL;
    (void)context;
    MPI_Iallreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD, &request);
    for (int done = 0;
         MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done;) {
        usleep(500);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return value;
}

static void poll(void) {
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &(int){0}, MPI_STATUS_IGNORE);
}

static void finish(int code) {
    if (code != 0) {
        MPI_Abort(MPI_COMM_WORLD, code);
    }
    meet(NULL, 0);
    MPI_Win_free(&counter);
    MPI_Finalize();
}

__attribute__((visibility("default")))
const struct ranks tumble_ranks = {start, ticket, meet, poll, finish};
