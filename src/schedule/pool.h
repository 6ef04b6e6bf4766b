/* The scheduler: worker threads claim batches in the order of members, run them, and hand
 * them over in that same order. The calling thread reports progress and writes the checkpoints. */
#ifndef TUMBLE_SCHEDULE_POOL_H
#define TUMBLE_SCHEDULE_POOL_H

#include "backend/backend.h"
#include "base/helpers.h"
#include "schedule/counts.h"
#include "schedule/draft.h"
#include "schedule/worker.h"
#include "store/writer.h"

struct assignment {
    const tumble_study *study;
    const tumble_options *options; /* with the end of its members set */
    struct engine *engine;
    struct gathered *gathered;
    struct time_spent *spent; /* or NULL */

    /* A run to a file has these. */
    struct writer *writer;
    struct draft *draft;
    struct sealed *checkpoint; /* to start from, after what it says of the draft; or NULL */

    struct own_members own;

    /* A trial ends its members after so many steps. */
    int64_t trial_steps;
};

struct totals {
    struct counts counts; /* of the members that were handed over */
    double start;         /* on the clock, less the time of the runs that this one resumes */
    int workers;
    bool lacks_gathered; /* a device did not give up all that it had gathered */
    bool writer_failed;  /* so the file is of no use */
};

/* An interruption leaves a checkpoint. After a failure, the finished batches are still written. */
tumble_status pool_run(const struct assignment *job, struct totals *totals);

#endif
