/* One worker's job: to take batch after batch from its first state to its last. */
#ifndef TUMBLE_SCHEDULE_FLIGHT_H
#define TUMBLE_SCHEDULE_FLIGHT_H

#include <stdatomic.h>

#include "backend/backend.h"
#include "schedule/harvest.h"
#include "statistics/snapshot.h"

struct flight;

/* Shared by all flights of a run. */
struct control {
    struct timelapse *timelapse; /* or NULL */
    const double *given; /* first states in place of the study's (sample/given.h), or NULL */
    int64_t first_given;
    tumble_status (*pause)(struct flight *flight); /* to be called while `pausing` is set */
    atomic_bool pausing, stop;
    atomic_llong member_steps; /* done, or made needless by a member's end */
};

/* What the host keeps of a member while it flies. */
struct passenger {
    struct baseline baseline;
    bool landed;         /* its final row is written */
    double traced_until; /* the time of its last row in the trajectory, or NaN */
};

struct flight {
    const tumble_study *study;
    struct station *station;
    struct control *control;
    struct harvest *harvest;
    struct passenger *passengers; /* in the order of the harvest */
    struct sizes *sizes;          /* likewise; a checkpoint need not keep them */
    int *seated;                  /* the passenger in each lane */
    struct intake intake;
    double *workspace, *row;
    long long step;   /* that every live member has reached */
    long long stride; /* steps a launch */
    int live;
    int64_t next_output, next_period; /* the multiples to visit */
};

tumble_status flight_init(struct flight *flight, const tumble_study *study, struct station *station,
                          struct control *control);
void flight_free(struct flight *flight);

/* Samples the harvest's members into the station, and records their first states. */
tumble_status flight_board(struct flight *flight, struct harvest *harvest);
/* Between launches, a flight as bytes; and from those, in place of boarding, on any back end. */
tumble_status flight_save(struct flight *flight, struct text *bytes);
tumble_status flight_restore(struct flight *flight, struct harvest *harvest,
                             const struct text *bytes);

/* Runs the members to their end, and fills the harvest. */
tumble_status flight_run(struct flight *flight);

/* ---- The parts of that, for callers that watch a batch step by step ---- */

/* Takes the live members to step `until`, and records their crossings. */
tumble_status flight_advance(struct flight *flight, long long until);
/* Fills the station's sample array with the members as they stand, or `offset` later. */
tumble_status flight_sample(struct flight *flight, double offset);

struct launch launch_for(const struct timeline *timeline, long long until, double length);

#endif
