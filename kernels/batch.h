/* A batch of members as the kernels see it, and what a launch asks of it. Shared with the host.
 *
 * Arrays of numbers are structures of arrays, in tiles of 32 members: one row of a tile is one
 * coalesced access of a warp, or a whole number of vectors, and the rows of a member lie at
 * offsets that are known at compile time. */
#ifndef TUMBLE_KERNELS_BATCH_H
#define TUMBLE_KERNELS_BATCH_H

#include "plan.h"
#include "rows/invariants.h"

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
    STATUS_EMPTY = STATUSES, /* of a lane: it has no member, or that has its final row */
    STATUS_ARRIVED,          /* at the end, by its own clock and ahead of its batch */
    STATUS_STOPPING,         /* within a launch: stopped, at a time not yet located */
    STATUS_JUMP = -1         /* of a record alone: its function changed sign without passing zero */
};

/* A final row or a row of a path, as the host gets it. */
enum { FULL_LANE, FULL_STEPS, FULL_DOUBTS, FULL_ROW = FULL_DOUBTS + DOUBTS };

/* The least room in a member's queue of crossings, on any back end. */
enum { FEWEST_SLOTS = 16 };

/* The arrays of a batch: the type, the name, the bytes of an element, the elements for each member,
 * and whether the host ever looks at it. Where the type is void, the elements are the step kernel's
 * numbers. The first list is all that a member is. */
#define STEP_BYTES (plan->single ? 4 : 8)
// clang-format off
#define MEMBER_ARRAYS(ARRAY) \
    ARRAY(double, inputs, 8, plan->inputs, 1) \
    ARRAY(void, parameters, STEP_BYTES, plan->parameters, 0) \
    ARRAY(void, state, STEP_BYTES, plan->state_rows, 1) \
    ARRAY(double, baseline, 8, BASELINE_ROWS, 0) \
    ARRAY(long long, step, 8, 1, 1) /* the steps taken */ \
    ARRAY(int, status, 4, 1, 1)     /* enum member_status; only STATUS_OK moves */
#define WORK_ARRAYS(ARRAY) \
    ARRAY(void, sample, STEP_BYTES, plan->record_rows, 1) /* locating overwrites it */ \
    ARRAY(void, stops, STEP_BYTES, plan->stops ? plan->record_rows : 0, 0) /* of the last advance */ \
    ARRAY(void, crossings, STEP_BYTES, slots * plan->record_rows, 0) /* a whole array for each slot */ \
    ARRAY(long long, crossing_step, 8, slots, 0) /* [slot][member]: the steps taken before it */ \
    ARRAY(void, spans, STEP_BYTES, HAS_CLOCKS(plan) ? slots * SPAN_ROWS : 0, 0) /* or its clock */ \
    ARRAY(void, terms, STEP_BYTES, plan->keeps_terms ? 0 : TERM_AT(plan, plan->between_terms), 0) \
    ARRAY(float, steps_left, 4, HAS_CLOCKS(plan), 1) /* by that clock, roughly */ \
    ARRAY(int, queued, 4, 1, 0)                  /* slots filled by the last advance */ \
    ARRAY(double, summary, 8, 1 + plan->summary_width, 1) /* the member, and its statistics' values */ \
    /* These three are not in tiles: an entry follows another. */ \
    ARRAY(double, full_rows, 8, FULL_ROW + plan->final_width, 1) \
    ARRAY(double, crossing_rows, 8, (slots ? slots : 1) * plan->crossing_width, 1) \
    ARRAY(int, moves, 4, 2, 1) /* two lanes that change places */
// clang-format on

#define SHORTFALL_UNIT 1e-6

/* What the launches up to `record` found. The host starts it from zeros. */
struct findings {
    int full_rows, crossing_rows;
    int behind;             /* a member has not reached the launch's step */
    int ended;              /* one has failed or arrived, and lacks its final row */
    int spent;              /* one has used up the launch's tries */
    long long shortfall;    /* of those behind by their own clocks, in SHORTFALL_UNITs of the run */
    int left_out[STATUSES]; /* of the summary, by what they met since their last step */
};

/* The members that have hit a pixel of the section's image. Zeros are none. */
struct pixel {
    unsigned long long count, lowest; /* ~member */
};

/* A search within a step can make a launch far longer than was planned. So a host that is being
 * interrupted tells its kernels. */
enum urgency {
    URGENCY_NONE,
    URGENCY_HURRY,  /* members with their own clocks end the launch where they stand */
    URGENCY_ABANDON /* so do those with a fixed step, which leaves them out of step */
};

#define DECLARE_ARRAY(type, name, ...) type *name;

struct batch {
    MEMBER_ARRAYS(DECLARE_ARRAY)
    WORK_ARRAYS(DECLARE_ARRAY)
    struct findings *findings;
    struct drift_marks *drift;
    double *numbers;     /* of the row kernel's programs, one after another, and then the curves */
    void *step_numbers;  /* the same for the step kernel, in its precision */
    struct pixel *image; /* by rows, and then one for all that misses it */
    const int *urgency;  /* enum urgency, which a device does not see; or NULL */
    int count;           /* lanes in use, in whole packs */
    int capacity;        /* lanes that the arrays hold, a multiple of TILE */
    int slots;
};

/* A picture of a section. */
struct image_grid {
    double low[2], high[2];
    int pixels[2];
};

/* Which states `record` takes. */
enum row_source {
    FROM_START,  /* the sample, as each member's baseline */
    FROM_EVENTS, /* the crossings and the stops of the last advance */
    FROM_TIME,   /* the sample, of the members that run */
    FROM_ENDED,  /* the sample, of those that have failed or arrived */
    FROM_END,    /* the sample, of all */
    FROM_NONE,   /* no record follows: `sample` tries the next step of those that run (step_error.h)
                  */
    FROM_PEEK    /* nor here: it queues a crossing between the last step and the time */
};

/* What a state is taken for, as bits. */
enum row_use {
    USE_DRIFT = 1,
    USE_CROSSING = 2,
    USE_PATH = 4,
    USE_SUMMARY = 8,
    USE_FINAL = 16,
    USE_COUNT = 32, /* as a crossing that brings its member's end nearer */
    USE_PEEK = 64   /* only to learn whether it would be the last */
};

/* With `on_energy` and forces, a start takes two launches, with a sample between them. */
enum start_pass { START_WHOLE, START_AT_REST, START_WITH_POTENTIAL };

/* What an adaptive run asks of its steps. */
struct step_limits {
    double tolerance, shortest, longest;
};

/* When the user's states tick, and what their noise is drawn from. */
struct tick_schedule {
    double every[MAX_TICK_RATES];
    double numerator[MAX_TICK_RATES], denominator[MAX_TICK_RATES]; /* of that, as it was written */
    long long steps[MAX_TICK_RATES];                               /* the same in fixed steps */
    unsigned long long noise_keys[MAX_USER_STATES];
};

/* Which crossings of a section are kept. */
struct section_rules {
    double after, count;
    int starts_on; /* a shot starts on the section, and does not cross it there */
};

struct launch {
    long long until; /* advance: stop at this step, which is fewer than 2^31 ahead */
    long long last;  /* the steps of the whole run */
    double spacing;  /* the time at step k is k * spacing, */
    double end;      /* but this at the last */
    double length;   /* of the steps to take; for a sample, of the side step, or 0 for none */
    int source;      /* enum row_source; for a sample, that of the record to come */
    /* Where members have their own clocks, `advance` takes them to `time` in so many tries. */
    int tries;
    int ends; /* and they have then arrived */
    struct step_limits limits;
    double gauge_tolerance; /* of measures/step.h */
    struct tick_schedule ticks;
    struct section_rules section;
    int inputs; /* as in the row kernel's plan */
    /* Of the row kernel. */
    int uses;      /* enum row_use */
    int pass;      /* enum start_pass */
    int count;     /* of members to start, or of moves */
    double time;   /* of FROM_TIME */
    double traced; /* members whose paths are kept */
    double group;  /* members of a group for sensitivity, of which the first two are summed up */
    struct image_grid grid;
};

#define TIME_AT(job, k) ((k) == (job)->last ? (job)->end : (double)(k) * (job)->spacing)

/* The entry points of the step kernel, and of the row kernel. */
#define STEP_ENTRIES(ENTRY_POINT) ENTRY_POINT(advance) ENTRY_POINT(locate) ENTRY_POINT(sample)
#define ROW_ENTRIES(ENTRY_POINT) ENTRY_POINT(start) ENTRY_POINT(record) ENTRY_POINT(move)

#define ENTRY_ID(name) ENTRY_##name,
enum entry { STEP_ENTRIES(ENTRY_ID) ROW_ENTRIES(ENTRY_ID) ENTRIES };
enum { FIRST_ROW_ENTRY = ENTRY_start };

#endif
