/* The points of a plot: chosen columns of a table, or inputs of the same member, row by row. */
#ifndef TUMBLE_PLOT_POINTS_H
#define TUMBLE_PLOT_POINTS_H

#include "store/result.h"

enum { MAX_COORDINATES = 3 };

struct points {
    struct cursor rows, inputs;
    int count;
    int columns[MAX_COORDINATES]; /* of the table, or -1 - (a column of the inputs) */
    bool has_status;
    bool independent; /* set it to pass over the members that a sensitivity study derives */
    double group;

    bool stopped;
    bool found; /* false after the last point */
    int64_t member;
    double at[MAX_COORDINATES];
};

/* `names` ends with NULL. Close the points even if this fails. */
tumble_status points_open(const tumble_result *result, enum table table, const char *const *names,
                          struct points *points);
/* Takes the first coordinates from the inputs even where a column has the same name. */
void points_use_inputs(struct points *points, int count);
/* Passes over rows that are not finite, and members that failed or never started. */
tumble_status points_next(struct points *points);
void points_rewind(struct points *points);
void points_close(struct points *points);

/* Visits every point from the first. */
tumble_status points_each(struct points *points,
                          void (*visit)(void *context, const struct points *point), void *context);

#endif
