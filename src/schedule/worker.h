/* One worker's job: to take batch after batch from its first state to its last. It launches the
 * kernels, and passes on the rows that they hand over. */
#ifndef TUMBLE_SCHEDULE_WORKER_H
#define TUMBLE_SCHEDULE_WORKER_H

#include "backend/backend.h"
#include "base/helpers.h"
#include "schedule/batch_output.h"

struct worker;

/* For a caller that starts members itself, or takes their final rows. Either may be NULL. */
struct own_members {
    const double *given; /* first states in place of the study's (sample/given.h) */
    /* Called on the worker's thread, before the row is counted or written. It may change the row.
     */
    void (*take_final)(void *context, const double *inputs, double *row);
    void *context;
};

/* Shared by all workers of a run. */
struct control {
    struct own_members own;
    int64_t first_given;
    bool skips_trials;                             /* of step_error, which nobody would read */
    int64_t trial_steps;                           /* after which members end, or 0 */
    struct helpers helpers;                        /* that each worker may use */
    tumble_status (*pause)(struct worker *worker); /* to be called while `pausing` is set */
    atomic_bool pausing, stop;
    int urgency;               /* enum urgency; kernels read it, so it is no atomic_int */
    atomic_llong member_steps; /* done, or made needless by a member's end */
};

struct worker {
    const tumble_study *study;
    struct batch_buffers *buffers;
    struct control *control;
    struct batch_output *output;
    int *in_lane;         /* the place in the output of each lane's member, or -1 */
    double *traced_until; /* for each place: the time of its last row in the trajectory, or NaN */
    double *workspace;
    int64_t ended[STATUSES];        /* members that count in the statistics */
    long long step;                 /* of the timeline, that the live members have reached */
    long long stride;               /* steps a launch */
    double busy_seconds, sorted_at; /* in this batch's launches, if its members have own clocks */
    int live;
    bool holds_totals;                /* its device may have gathered what the host lacks */
    int64_t next_output, next_period; /* the multiples to visit */
};

tumble_status worker_init(struct worker *worker, const tumble_study *study,
                          struct batch_buffers *buffers, struct control *control);
void worker_free(struct worker *worker);

/* Draws the inputs of the output's members, and starts them. */
tumble_status worker_load(struct worker *worker, struct batch_output *output);

/* Between launches, a batch under way as bytes; and from those, in place of loading, on any back
 * end. They are a struct saved_batch, `traced_until`, and for each live member a struct saved_lane
 * and the rows of its state as doubles. */
tumble_status worker_save(struct worker *worker, struct text *bytes);
tumble_status worker_restore(struct worker *worker, struct batch_output *output,
                             const struct text *bytes);

struct saved_batch {
    int64_t step, next_output, next_period, lanes;
};

struct saved_lane {
    int64_t place, status, step;
};

/* Runs the members to their end, and fills the output. */
tumble_status worker_run(struct worker *worker);

/* ---- The parts of that, for callers that watch a batch step by step ---- */

/* Both take the live members forward, and record their events. The first takes them to their last
 * step before the time t. With a fixed step, `rest` is then the time that is left. */
tumble_status worker_advance(struct worker *worker, double t, double *rest);
tumble_status worker_advance_to_end(struct worker *worker);
/* A launch for this worker's batch, with no steps to take. */
struct launch launch_for(const struct worker *worker, enum row_source source);

#endif
