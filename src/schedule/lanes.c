#include "schedule/lanes.h"

#include <math.h>
#include <stdlib.h>

#include "schedule/record.h"

/* Members move once that saves one pack in so many. Sorting must also save each so many steps,
 * which is a few times what it costs. */
enum { REFILL_SHARE = 16, SORTING_STEPS = 64 };

/* The lanes must differ, and be in no other swap of the job. */
static void add_swap(struct worker *worker, struct launch *job, int one, int other) {
    int *moves = worker->buffers->batch.moves + 2 * job->count++;
    const int place = worker->in_lane[one];
    worker->in_lane[one] = worker->in_lane[other];
    worker->in_lane[other] = place;
    moves[0] = one;
    moves[1] = other;
}

static tumble_status launch_swaps(struct worker *worker, const struct launch *job) {
    struct batch_buffers *buffers = worker->buffers;
    const struct backend *backend = buffers->engine->backend;
    const long long start = thread_nanoseconds();
    TRY(backend->send(buffers, buffers->batch.moves, 2 * (size_t)job->count * sizeof(int)));
    TRY(backend->launch(buffers, ENTRY_move, job));
    count_kernel_time(worker, start);
    return TUMBLE_OK;
}

tumble_status refill_lanes(struct worker *worker) {
    struct batch *batch = &worker->buffers->batch;
    const int lanes = worker->buffers->engine->lanes;
    const int needed = (worker->live + lanes - 1) / lanes * lanes;
    if (needed == 0 || needed == batch->count ||
        batch->count - needed < batch->count / REFILL_SHARE) {
        return TUMBLE_OK;
    }
    struct launch job = {0};
    for (int from = needed, to = 0; from < batch->count; from++) {
        while (worker->in_lane[from] >= 0 && worker->in_lane[to] >= 0) {
            to++;
        }
        if (worker->in_lane[from] >= 0) {
            add_swap(worker, &job, from, to);
        }
    }
    TRY(launch_swaps(worker, &job));
    batch->count = needed;
    return TUMBLE_OK;
}

struct ranked_lane {
    float steps_left;
    int lane;
};

static int most_steps_first(const void *a, const void *b) {
    const struct ranked_lane *one = a;
    const struct ranked_lane *other = b;
    return one->steps_left != other->steps_left ? (one->steps_left < other->steps_left ? 1 : -1)
                                                : one->lane - other->lane;
}

static bool is_worth_sorting(const struct batch *batch, int lanes) {
    double busy = 0;
    double held = 0; /* by whole packs */
    for (int first = 0; first < batch->count; first += lanes) {
        double most = 0;
        for (int lane = first; lane < first + lanes; lane++) {
            busy += (double)batch->steps_left[lane];
            most = fmax(most, (double)batch->steps_left[lane]);
        }
        held += most * lanes;
    }
    return held - busy > fmax((double)SORTING_STEPS * batch->count, held / REFILL_SHARE);
}

/* Lane i is to get the member of lane order[i].lane. Turning a cycle of lanes by one is the same as
 * mirroring it twice, so two launches of swaps do that. This is the one numbered `second`. */
static tumble_status mirror_cycles(struct worker *worker, struct ranked_lane *order, int *cycle,
                                   int second) {
    const int count = worker->buffers->batch.count;
    struct launch job = {0};
    for (int lane = 0; lane < count; lane++) {
        order[lane].steps_left = 0; /* now marks the lanes that are done */
    }
    for (int first = 0; first < count; first++) {
        int length = 0;
        for (int lane = first; order[lane].steps_left == 0; lane = order[lane].lane) {
            order[lane].steps_left = 1;
            cycle[length++] = lane;
        }
        for (int low = !second, high = length - 1; low < high; low++, high--) {
            add_swap(worker, &job, cycle[low], cycle[high]);
        }
    }
    TRY(launch_swaps(worker, &job));
    return worker->buffers->engine->backend->wait(worker->buffers);
}

tumble_status sort_lanes(struct worker *worker) {
    const struct batch *batch = &worker->buffers->batch;
    const int lanes = worker->buffers->engine->lanes;
    if (lanes == 1 || batch->count == lanes) {
        return TUMBLE_OK;
    }
    TRY(fetch_now(worker, batch->steps_left, (size_t)batch->count * sizeof *batch->steps_left));
    if (!is_worth_sorting(batch, lanes)) {
        return TUMBLE_OK;
    }
    struct ranked_lane *order = malloc((size_t)batch->count * sizeof *order);
    int *cycle = malloc((size_t)batch->count * sizeof *cycle);
    tumble_status status = TUMBLE_OK;
    if (order && cycle) {
        for (int lane = 0; lane < batch->count; lane++) {
            order[lane] = (struct ranked_lane){batch->steps_left[lane], lane};
        }
        qsort(order, (size_t)batch->count, sizeof *order, most_steps_first);
        status = mirror_cycles(worker, order, cycle, 0);
        status = status == TUMBLE_OK ? mirror_cycles(worker, order, cycle, 1) : status;
    }
    free(order);
    free(cycle);
    return status;
}
