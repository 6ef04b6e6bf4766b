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
    STATUSES,
    STATUS_JUMP = -1, /* of a record alone: its function changed sign without passing zero */
    STATUS_STOPPING = STATUSES /* within a launch: stopped, at a time not yet located */
};

enum state_row { STATE_Q = 0, STATE_L = 4, STATE_X = 7, STATE_P = 10, STATE_ROWS = 13 };

/* With chaos indicators the state has these rows too (chaos.h). They start as zeros. */
enum chaos_row {
    CHAOS_OFFSET = STATE_ROWS,
    CHAOS_SPEED = 2 * STATE_ROWS,
    CHAOS_GROWTH,
    CHAOS_MOMENT,
    CHAOS_AREA,
    CHAOS_ROWS
};

/* A record is a state that may lie between steps. */
enum record_row {
    RECORD_OFFSET, /* in time, from the step before */
    RECORD_STATUS,
    RECORD_CAUSE, /* of a stop: its condition, from 1 */
    RECORD_LYAPUNOV,
    RECORD_MEGNO,
    RECORD_COLUMNS, /* the first of them (plan.h) */
    RECORD_ROWS = RECORD_COLUMNS + 20
};

/* Until it is located, the record of a crossing or a stop holds the state before its step, and then
 * these. */
enum bracket_row { BRACKET_BEFORE = STATE_ROWS, BRACKET_AFTER, BRACKET_SLOPE /* at the end */ };

/* Numbers are floats or doubles, as the plan says. */
struct batch {
    void *parameters;         /* plan.parameters rows */
    void *state;              /* plan.state_rows rows */
    void *sample;             /* plan.record_rows rows; locating overwrites it */
    void *crossings;          /* `slots` arrays of records, one after another */
    void *stops;              /* likewise one, for the members that the last launch stopped */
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
