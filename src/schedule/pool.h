/* The scheduler: worker threads claim batches in the order of members, fly them, and hand them to
 * the writer in that same order. The calling thread only reports progress. */
#ifndef TUMBLE_SCHEDULE_POOL_H
#define TUMBLE_SCHEDULE_POOL_H

#include "backend/backend.h"
#include "schedule/tally.h"
#include "statistics/snapshot.h"
#include "store/writer.h"

struct assignment {
    const tumble_study *study;
    const tumble_options *options; /* with the end of its members set */
    struct engine *engine;
    struct writer *writer;
    struct timelapse *timelapse;
    const char *beside; /* a path in the folder that may take temporary files */
};

struct outcome {
    struct tally tally; /* of the members that were written */
    int workers;
    bool writer_failed; /* so the file is of no use */
};

/* After a failure or an interruption, the batches that were finished are still written. */
tumble_status pool_run(const struct assignment *job, struct outcome *outcome);

#endif
