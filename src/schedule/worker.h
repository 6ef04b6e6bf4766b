/* One worker's job: to take batch after batch from its first state to its last. */
#ifndef TUMBLE_SCHEDULE_WORKER_H
#define TUMBLE_SCHEDULE_WORKER_H

#include <stdatomic.h>

#include "backend/backend.h"
#include "schedule/batch_output.h"
#include "statistics/snapshot.h"

struct worker;

/* Shared by all workers of a run. */
struct control {
    struct series *series; /* or NULL */
    const double *given;   /* first states in place of the study's (sample/given.h), or NULL */
    int64_t first_given;
    tumble_status (*pause)(struct worker *worker); /* to be called while `pausing` is set */
    atomic_bool pausing, stop;
    atomic_llong member_steps; /* done, or made needless by a member's end */
};

/* What the host keeps of a member while it runs. */
struct member_record {
    struct baseline baseline;
    bool finished;       /* its final row is written */
    double traced_until; /* the time of its last row in the trajectory, or NaN */
};

struct worker {
    const tumble_study *study;
    struct batch_buffers *buffers;
    struct control *control;
    struct batch_output *output;
    struct member_record *members; /* in the order of the output */
    struct sizes *sizes;           /* likewise; a checkpoint need not keep them */
    int *in_lane;                  /* the member in each lane */
    struct intake intake;
    double *workspace, *row;
    long long step;   /* that every live member has reached */
    long long stride; /* steps a launch */
    int live;
    int64_t next_output, next_period; /* the multiples to visit */
};

tumble_status worker_init(struct worker *worker, const tumble_study *study,
                          struct batch_buffers *buffers, struct control *control);
void worker_free(struct worker *worker);

/* Samples the output's members into the buffers, and records their first states. */
tumble_status worker_load(struct worker *worker, struct batch_output *output);
/* Between launches, a worker as bytes; and from those, in place of loading, on any back end. */
tumble_status worker_save(struct worker *worker, struct text *bytes);
tumble_status worker_restore(struct worker *worker, struct batch_output *output,
                             const struct text *bytes);

/* Runs the members to their end, and fills the output. */
tumble_status worker_run(struct worker *worker);

/* ---- The parts of that, for callers that watch a batch step by step ---- */

/* Takes the live members to step `until`, and records their crossings. */
tumble_status worker_advance(struct worker *worker, long long until);
/* Fills the batch's sample array with the members as they stand, or `offset` later. */
tumble_status worker_sample(struct worker *worker, double offset);

struct launch launch_for(const struct timeline *timeline, long long until, double length);

#endif
