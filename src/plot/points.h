/* The points of a plot, row by row: chosen columns of a table, or inputs or final values of the
 * same member. */
#ifndef TUMBLE_PLOT_POINTS_H
#define TUMBLE_PLOT_POINTS_H

#include "statistics/circle.h"
#include "store/result.h"

enum { MAX_NAMES = 3 };

/* A column of the points' own table, or of one that has a row for each member. */
struct point_source {
    enum table table;
    int column;
    double *window; /* of its rows, for the second kind */
    int64_t first, held;
    struct circle circle; /* of a final value with a period, which is taken near its mean */
};

struct points {
    struct cursor rows;
    enum table table;
    int count;
    struct point_source sources[MAX_NAMES];
    bool has_status;
    bool independent;    /* set it to pass over the members that a sensitivity study derives */
    bool with_failed;    /* and this to take those that failed, at their last good states */
    bool with_undefined; /* and this to take values that are not finite */
    double group, first_member;
    double *replayed; /* the members, if they are no range */

    char *missed; /* a bit for each row of `final`, after points_tell_misses() */
    size_t missed_size;

    /* A member that has failed has no trustworthy end. One that has missed has ended well, but does
     * not meet a requirement. */
    enum fate { FATE_OK, FATE_STOPPED, FATE_FAILED, FATE_MISSED, FATES } fate;
    bool found; /* false after the last point */
    int64_t member;
    double at[MAX_NAMES];
};

/* `names` ends with NULL. One such as "final.x" is the member's final value, and so is a third that
 * only `final` has. Close the points even if this fails. */
tumble_status points_open(const tumble_result *result, enum table table, const char *const *names,
                          struct points *points);
/* Takes the first coordinates from the inputs even where a column has the same name. */
void points_use_inputs(struct points *points, int count);
/* For the table `final`: members that miss a requirement get FATE_MISSED, however they ended. */
tumble_status points_tell_misses(struct points *points);
/* By default it passes over rows that are not finite, and members that failed. */
tumble_status points_next(struct points *points);
void points_rewind(struct points *points);
void points_close(struct points *points);

/* Visits every point from the first. */
tumble_status points_each(struct points *points,
                          void (*visit)(void *context, const struct points *point), void *context);

#endif
