/* The stored final values of one column, a block at a time, and their exact figures. Several
 * threads may do this at once. */
#ifndef TUMBLE_ANALYSIS_FINAL_VALUES_H
#define TUMBLE_ANALYSIS_FINAL_VALUES_H

#include "analysis/analysis.h"

/* Which of the members that count in the statistics are taken. */
struct member_choice {
    int least, most; /* enum member_status */
    int cause;       /* of their stop, or 0 for any */
};

static const struct member_choice ENDED_WELL = {STATUS_OK, STATUS_STOPPED};

/* A block of the table `final`. */
struct block_members {
    int count, taken;
    double members[BLOCK_ROWS];
    double status[BLOCK_ROWS]; /* a NaN for each that is not taken */
    double spare[BLOCK_ROWS];
};

tumble_status read_members(const struct analysis *analysis, struct member_choice choice,
                           int64_t block, struct block_members *members);

/* That block of a column of `final` or `inputs`, with NaNs for those that are not taken and as
 * padding. */
tumble_status read_values(const struct analysis *analysis, enum table table, int column,
                          int64_t block, const struct block_members *members,
                          double values[BLOCK_ROWS]);

/* Of those members. Its period may be 0. */
tumble_status find_circle(const struct analysis *analysis, int column, struct member_choice choice,
                          double period, struct circle *circle);

/* In bounded memory, at any size, and on the circle that is given. `intervals` is NULL, or gets the
 * ends of each quantile's. */
tumble_status final_figures(const struct analysis *analysis, int column,
                            struct member_choice choice, const struct circle *circle,
                            struct figures *figures, double (*intervals)[2]);

#endif
