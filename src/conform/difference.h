/* Where two back ends first part. */
#ifndef TUMBLE_CONFORM_DIFFERENCE_H
#define TUMBLE_CONFORM_DIFFERENCE_H

#include "base/options.h"
#include "store/result.h"
#include "study/study.h"

#define DENSE_TOLERANCE 1e-9

struct difference {
    bool found;
    int64_t member, step; /* or, in a table that sums members up, -1 and the row */
    const char *place;    /* a table, or "orbit" */
    const char *column;
    double expected, value;
};

/* The first row of the lowest member, in any table, in which two results differ. If there
 * is none: the first of the statistics, the image or the drift, but not for a body-n. */
tumble_status compare_results(const tumble_study *study, const tumble_result *expected,
                              const tumble_result *result, struct difference *difference);

/* Runs that member again on the reference and on another back end, a step at a time. If its orbit
 * differs, that replaces the difference; otherwise the fault lies in what was recorded. */
tumble_status trace_difference(const tumble_study *study, const tumble_options *other,
                               const char *scratch, struct difference *difference);

/* Steps between neighbouring numbers of the study's precision; infinite if one is not a number. */
double ulps_apart(const tumble_study *study, double a, double b);

#endif
