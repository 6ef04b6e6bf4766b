/* Whether a span of time is a period of a member's forces. If it is not, the map over that span is
 * another one in the next, and a point that returns once lies on no periodic orbit. */
#ifndef TUMBLE_ORBITS_PERIOD_H
#define TUMBLE_ORBITS_PERIOD_H

#include "study/study.h"

/* A miss above the first is refused, and one above the second gets a warning. A period that is
 * typed with five digits lies between them. */
#define REFUSED_MISS 1e-4
#define WARNED_MISS 1e-7

enum { IN_FORMULAS = -1, IN_CUSTOM_C = -2 };

struct period_miss {
    double size; /* about the angle by which a drive is out of phase after the span */
    int force;   /* the built-in one that misses most, or one of those two */
    double time; /* the period of that force, or a time at which the formulas miss */
};

struct driven_member {
    const tumble_study *study;
    const double *parameters;
    const double *row; /* of its start */
    int64_t members;   /* of the search, which share the work of trying the formulas */
};

struct period_miss miss_of_period(const struct driven_member *member, double span);

/* Fails, with a message that names the cause. */
tumble_status refuse_period(const tumble_study *study, int returns, int64_t member,
                            struct period_miss miss);

/* The user's C is beyond that check. */
bool custom_c_reads_time(const struct plan *plan);

#endif
