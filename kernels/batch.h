/* A batch of members as the kernel sees it, and what a launch asks of it. Shared with the host.
 *
 * Arrays of numbers are structures of arrays, in tiles of 32 members: one row of a tile is one
 * coalesced access of a warp, or a whole number of vectors, and the rows of a member lie at
 * offsets that are known at compile time. */
#ifndef TUMBLE_KERNELS_BATCH_H
#define TUMBLE_KERNELS_BATCH_H

enum { TILE = 32 };

/* The element that holds row 0 of a member, in an array of `rows` rows; row r is r * TILE later. */
#define TILED(rows, member) ((long long)((member) / TILE) * (rows)*TILE + (member) % TILE)

/* These numbers are stored in results. */
enum member_status {
    STATUS_OK,
    STATUS_STOPPED,
    STATUS_INFEASIBLE,
    STATUS_INVALID,
    STATUS_NOT_CONVERGED,
    STATUS_NOT_FINITE,
    STATUSES
};

enum state_row { STATE_Q = 0, STATE_L = 4, STATE_X = 7, STATE_P = 10, STATE_ROWS = 13 };

/* A record is a state off the orbit's grid of steps: its columns (plan.h), and then these. */
enum record_row { RECORD_OFFSET = 20, RECORD_STATUS = 21, RECORD_ROWS = 22 };

/* Until it is located, a crossing's record holds the state before its step, and then these. */
enum bracket_row { BRACKET_BEFORE = STATE_ROWS, BRACKET_AFTER };

/* Numbers are floats or doubles, as the plan says. */
struct batch {
    void *parameters;         /* plan.parameters rows */
    void *state;              /* STATE_ROWS rows */
    void *sample;             /* RECORD_ROWS rows; locating crossings overwrites it */
    void *crossings;          /* `slots` arrays of RECORD_ROWS rows, one after another */
    long long *crossing_step; /* [slot][member]: the steps taken before the crossing */
    long long *step;          /* [member]: the steps taken */
    int *status;              /* [member]: enum member_status; only STATUS_OK moves */
    int *queued;              /* [member]: slots filled by the last advance */
    int count;                /* members in use */
    int capacity;             /* members that the arrays hold, a multiple of TILE */
    int slots;
};

struct launch {
    long long until; /* advance: stop at this step, which is fewer than 2^31 ahead */
    long long last;  /* the steps of the whole run */
    double spacing;  /* the time at step k is k * spacing, */
    double end;      /* but this at the last */
    double length;   /* of the steps to take; for a sample, of the side step, or 0 for none */
};

#define TIME_AT(job, k) ((k) == (job)->last ? (job)->end : (double)(k) * (job)->spacing)

/* The entry points, in the order of their table in each back end. */
enum entry { ENTRY_ADVANCE, ENTRY_LOCATE, ENTRY_SAMPLE, ENTRIES };

#endif
