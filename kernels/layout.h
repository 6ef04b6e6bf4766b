/* The layout of a member's rows. Shared with the host.
 *
 * A block has some rows of the member's state, some columns of a result's tables, or both. Offsets
 * in the kernel, the names of columns, the digest and what a checkpoint saves follow from these
 * tables. A row of a table gives the name, the rows of state, the count of columns, and their
 * names. */
#ifndef TUMBLE_KERNELS_LAYOUT_H
#define TUMBLE_KERNELS_LAYOUT_H

/* Every body and vehicle has the first ones; a body has no columns from X on. The others are there
 * if the study asks for them. The columns of the last ones are in final rows alone, after the
 * observables. USER has a row and a column for each of the user's states. Its rows follow the
 * model's, and every block that holds a second state keeps them after its fixed rows.
 * With a spectrum, CHAOS has a column for each exponent too, and then one for SALI. MEASURES has a
 * column for each measure, in final rows alone. */
// clang-format off
#define MODEL_BLOCKS(BLOCK) \
    BLOCK(Q, 4, 4, "qw", "qx", "qy", "qz") \
    BLOCK(W, 0, 3, "wx", "wy", "wz") \
    BLOCK(L, 3, 3, "lx", "ly", "lz") \
    BLOCK(ENERGY, 0, 1, "energy") \
    BLOCK(X, 3, 3, "x", "y", "z") \
    BLOCK(V, 0, 3, "vx", "vy", "vz") \
    BLOCK(P, 3, 3, "px", "py", "pz")
#define ADDED_BLOCKS(BLOCK) \
    BLOCK(CHAOS, CHAOS_ROWS, 2, "lyapunov", "megno") \
    BLOCK(STOP, 0, 1, "stop") \
    BLOCK(USER, 0, 0, "") \
    BLOCK(TANGENTS, TANGENTS_ROWS, 0, "") \
    BLOCK(COUNT, COUNT_ROWS, 0, "") \
    BLOCK(SHOT, SHOT_ROWS, 0, "") \
    BLOCK(MEASURES, 0, 0, "") \
    BLOCK(WATCH, WATCH_ROWS, 0, "")
#define FINAL_BLOCKS(BLOCK) \
    BLOCK(STEP_ERROR, STEP_ERROR_ROWS, 1, "step_error") \
    BLOCK(CLOCK, CLOCK_ROWS, 2, "steps", "rejected")
// clang-format on

#define BLOCK_ID(name, ...) BLOCK_##name,
enum block_id { MODEL_BLOCKS(BLOCK_ID) ADDED_BLOCKS(BLOCK_ID) FINAL_BLOCKS(BLOCK_ID) BLOCKS };
enum { FIRST_ADDED_BLOCK = BLOCK_CHAOS };

/* The first row of each of the model's blocks. The plan has those of the others. */
#define STATE_OFFSET(name, rows, ...) STATE_##name, STATE_##name##_LAST = STATE_##name + (rows)-1,
enum state_row { MODEL_BLOCKS(STATE_OFFSET) STATE_ROWS };

/* Within the block CHAOS (tangents/indicators.h). They start as zeros. */
enum chaos_row {
    CHAOS_TIME, /* of the last step's end */
    CHAOS_MOMENT,
    CHAOS_AREA,
    CHAOS_ALONG, /* the parts of SALI's second vector, on the first two tangents */
    CHAOS_ACROSS,
    CHAOS_ROWS /* and then comes the logarithm of each tangent's growth */
};

/* Within the block TANGENTS (tangents/vectors.h): the member's rate, which is 0 until they start.
 * Then, each with a row for every coordinate: the sizes, their reciprocals, and the tangents. An
 * adaptive step that waits has one more. */
enum { TANGENTS_RATE, TANGENTS_ROWS };
#define TANGENT_ROW(plan, j) (TANGENTS_ROWS + (2 + (j)) * (plan)->coordinates)

/* The first coordinate of each part of a tangent. The user's states follow the model's last. */
enum { COORDINATE_TURN = 0, COORDINATE_L = 3, COORDINATE_P = 6, COORDINATE_X = 9 };
#define MODEL_COORDINATES(plan) ((plan)->coordinates - (plan)->first_noise)

/* Within the block COUNT, of a section that ends a member (rows/crossings.h). */
enum count_row { COUNT_KEPT, COUNT_AFTER /* the member's own `after` */, COUNT_ROWS };

/* With measures, it goes on with what the member's last step started from. */
enum { COUNT_TIME = COUNT_ROWS, COUNT_STATE };
#define COUNT_GAUGES(plan) (COUNT_STATE + STATE_ROWS + (plan)->user_states)

/* The block MEASURES has these for each gauge (measures/step.h). They start as zeros. */
enum gauge_row { GAUGE_BEGUN, GAUGE_LEAST, GAUGE_MOST, GAUGE_SUM, GAUGE_SUM_TAIL, GAUGE_ROWS };

/* What PROGRAM_MEASURES reads: the first columns of a final row, and then the value of each gauge.
 */
#define GAUGE_COLUMN(i) (ROW_COLUMNS + (i))

/* Within the block SHOT (tangents/shot.h). The first rows are the state before the last step. */
enum shot_row { SHOT_TIME = STATE_ROWS, SHOT_ROWS };

/* After them and the user's states comes what a shot finds, which also ends its final row. */
enum level {
    LEVEL_SECTION,
    LEVEL_ENERGY,
    LEVEL_LL,
    LEVEL_PP,
    LEVEL_LP,
    LEVEL_ANGULAR, /* the momenta in world axes */
    LEVEL_LINEAR = LEVEL_ANGULAR + 3,
    LEVELS = LEVEL_LINEAR + 3
};
enum found_row {
    FOUND_TIME,     /* at which the map ends */
    FOUND_APPROACH, /* the rate of change of the section's function, at the start */
    FOUND_LEVELS,
    FOUND_ROWS = FOUND_LEVELS + LEVELS
};

/* Then, for each coordinate: its size, the slope of each level, and its image under the map. */
enum { FOUND_SIZE, FOUND_SLOPES, FOUND_IMAGE = FOUND_SLOPES + LEVELS };
#define FOUND_COORDINATE(plan, j) (FOUND_ROWS + (j) * (FOUND_IMAGE + (plan)->coordinates))
#define FOUND_AT(plan) ((plan)->state_at[BLOCK_SHOT] + SHOT_ROWS + (plan)->user_states)

/* Within the block STEP_ERROR (step_error.h): squares, each the largest so far. */
enum step_error_row {
    STEP_ERROR_WHOLE,
    STEP_ERROR_POSE,
    STEP_ERROR_MOTION, /* as a rate of turn, and not relative */
    STEP_ERROR_PEAK,   /* of the motion itself */
    STEP_ERROR_ROWS    /* and then come the errors of the user's states, and their sizes */
};

/* Within the block CLOCK (adaptive/advance.h). They start as zeros. */
enum clock_row {
    CLOCK_TIME,
    CLOCK_UNTIL, /* the end of a step that has passed its test and waits; or else the time again */
    CLOCK_SIGNS, /* of the velocities, in that step */
    SPAN_ROWS = CLOCK_SIGNS + 6,
    CLOCK_NEXT = SPAN_ROWS, /* the state at its end */
    CLOCK_NEXT_SIGNS = CLOCK_NEXT + STATE_ROWS,
    CLOCK_NOISY = CLOCK_NEXT_SIGNS + 6, /* 1 once the rounding of a formula has limited a step */
    CLOCK_WANTED,                       /* the length of step that the errors call for */
    CLOCK_CUT,                          /* a shorter one that ends at a kink, or 0 */
    CLOCK_LAST_ERROR,                   /* a root of that of the last step; 0 after a rejection */
    CLOCK_PEAK,                         /* of error_norm.h */
    CLOCK_PACE,                         /* a running mean of the steps' lengths */
    CLOCK_REJECTED,
    CLOCK_TRIES, /* since the time in the next row */
    CLOCK_MARK,
    CLOCK_LENGTH, /* of the step that waits, before a switch or a stop has cut it */
    CLOCK_ROWS
};

/* Then come the user's states at the end of that step, and their largest sizes so far; and last the
 * terms of its interpolant, if the plan keeps them. */
enum { TERM_ROWS = 12 /* before the user's */ };
#define CLOCK_USER_PEAKS(plan) (CLOCK_ROWS + (plan)->user_states)
#define CLOCK_TERMS(plan) (CLOCK_ROWS + 2 * (plan)->user_states)
#define TERM_AT(plan, term) ((term) * (TERM_ROWS + USER_NUMBERS(plan)))

/* What a run must tell of a member. Each is a row of the block WATCH, with the number of the
 * watched formula that caused it, from 1. */
enum doubt {
    DOUBT_CHATTER,   /* a switch flips without end */
    DOUBT_UNSETTLED, /* a search within a step ran out of pieces */
    DOUBT_LEVEL,     /* errors of rounding or of the steps decided a stop or a crossing */
    DOUBT_TIE,       /* a tangent was taken along a switch that the orbit sits on */
    DOUBTS
};

/* The other rows of that block (within/). They start as zeros. */
enum watch_row {
    WATCH_HAS_BOX = DOUBTS, /* that is known to be clear (within/glance.h) */
    WATCH_REACH,            /* of the next such box, in steps */
    WATCH_PART_FROM, /* the part of a step whose crossing is to be queued next (within/crossings.h)
                      */
    WATCH_PART_TO,
    WATCH_PART_BEFORE,
    WATCH_PART_AFTER,
    WATCH_PART_SLOPE,
    /* Of a fixed step. */
    WATCH_BEGUN,   /* the arcs have values */
    WATCH_HELD_UP, /* and are those of the step that is yet to be taken */
    /* Of an adaptive step that waits. */
    WATCH_FLIPS = WATCH_BEGUN, /* switches in a row (adaptive/switches.h) */
    WATCH_SECTION_SUSPECT,
    WATCH_GAUGES_SUSPECT, /* 2 if they may be rough too */
    WATCH_LAST_FLIP,      /* the time of the last of those switches */
    WATCH_FARTHEST,       /* that the section has been from zero */
    WATCH_FIRST_MARGIN,   /* of the stops, at the start */
    WATCH_STOP_FROM,      /* the bracket of its stop */
    WATCH_STOP_TO,
    WATCH_STOP_BEFORE,
    WATCH_STOP_AFTER,
    WATCH_STOP_CONDITIONS,
    WATCH_ROWS
};

/* Then come the arcs (within/arc.h) of the section, the maxima and the tracks; the two ends of the
 * clear box for each track; and the impulse of each push that fixed steps have missed. */
enum arc_row { ARC_FIRST, ARC_LAST, ARC_EARLY, ARC_LATE, ARC_ROWS };
#define PEAK_ARC(plan, i) (((plan)->section_senses != 0) + (i))
#define TRACK_ARC(plan, i) PEAK_ARC(plan, (plan)->peak_arcs + (i))
#define WATCH_ARC(i) (WATCH_ROWS + ARC_ROWS * (i))
#define WATCH_BOX(plan, i) (WATCH_ARC(TRACK_ARC(plan, (plan)->tracks)) + 2 * (i))
#define WATCH_MISSED(plan, i) (WATCH_BOX(plan, (plan)->tracks) + (i))

/* The first column of each block, if all are there. */
#define COLUMN_OFFSET(name, rows, columns, ...) \
    COLUMN_##name, COLUMN_##name##_LAST = COLUMN_##name + (columns)-1,
enum column { MODEL_BLOCKS(COLUMN_OFFSET) ADDED_BLOCKS(COLUMN_OFFSET) ALL_COLUMNS };
enum { BODY_COLUMNS = COLUMN_X, COLUMNS = COLUMN_P_LAST + 1 /* of a vehicle */ };

/* A row of a table of states: these, the columns of the blocks that it has, and the observables. */
enum { ROW_MEMBER, ROW_TIME, ROW_STATUS, ROW_COLUMNS };

/* A record is what the step kernel reports of a state, which may lie between steps. */
enum record_row {
    RECORD_OFFSET, /* in time, from the step before */
    RECORD_STATUS,
    RECORD_COLUMNS,                              /* the first of enum column */
    RECORD_CAUSE = RECORD_COLUMNS + COLUMN_STOP, /* of a stop: its condition, from 1 */
    RECORD_WORK = RECORD_CAUSE,                  /* of a first state: see forces/work.h */
    RECORD_USER = RECORD_COLUMNS + COLUMN_USER   /* the user's states, and then the spectrum */
};
#define RECORD_INDICATOR(plan, c) \
    ((c) < 2 ? RECORD_COLUMNS + COLUMN_CHAOS + (c) : RECORD_USER + (plan)->user_states + (c)-2)
#define SPECTRUM_COLUMNS(plan) ((plan)->spectrum ? (plan)->spectrum + 1 : 0)
/* Last come the gauges, in a record that may end its member. */
#define RECORD_GAUGES(plan) (RECORD_USER + (plan)->user_states + SPECTRUM_COLUMNS(plan))

/* Until it is located, the record of a crossing or a stop holds the state before its step, and
 * these. */
enum bracket_row {
    BRACKET_BEFORE = STATE_ROWS,
    BRACKET_AFTER,
    BRACKET_SLOPE,                      /* of a crossing, at the end */
    BRACKET_CONDITIONS = BRACKET_SLOPE, /* of a stop, as bits: those that may be the first */
    BRACKET_TO,                         /* its ends, as times since that state */
    BRACKET_FROM = RECORD_CAUSE         /* which the search leaves alone */
};

#endif
