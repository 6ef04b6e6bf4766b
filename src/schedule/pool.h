/* The scheduler: worker threads claim batches in the order of members, fly them, and hand them over
 * in that same order. The calling thread reports progress and writes the checkpoints. */
#ifndef TUMBLE_SCHEDULE_POOL_H
#define TUMBLE_SCHEDULE_POOL_H

#include "backend/backend.h"
#include "schedule/tally.h"
#include "schedule/workplace.h"
#include "statistics/snapshot.h"
#include "store/writer.h"

struct assignment {
    const tumble_study *study;
    const tumble_options *options; /* with the end of its members set */
    struct engine *engine;

    /* A run to a file has these. */
    struct writer *writer;
    struct timelapse *timelapse;
    const struct workplace *place;
    int64_t draft;               /* the number of the file that the writer fills */
    struct unpacker *checkpoint; /* to start from, or NULL */

    /* A run on the caller's arrays (tumble_advance) has these. */
    double *states;
    int *statuses;
};

struct outcome {
    struct tally tally; /* of the members that were handed over */
    double start;       /* on the clock, less the time of the runs that this one resumes */
    int workers;
    bool writer_failed; /* so the file is of no use */
};

/* An interruption leaves a checkpoint. After a failure, the finished batches are still written. */
tumble_status pool_run(const struct assignment *job, struct outcome *outcome);

/* The draft that a checkpoint's rows are in. */
int64_t checkpoint_draft(struct unpacker body);
static inline path_text draft_path(const struct workplace *place, int64_t draft) {
    return work_file(place, "draft-%lld.h5", (long long)draft);
}

#endif
