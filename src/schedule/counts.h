/* What finished members add up to. Start from {0}. */
#ifndef TUMBLE_SCHEDULE_COUNTS_H
#define TUMBLE_SCHEDULE_COUNTS_H

#include "schedule/doubts.h"
#include "statistics/drift.h"
#include "study/study.h"

/* A step_error above this gets a warning. */
#define STEP_ERROR_LIMIT 1e-2

struct counts {
    int64_t members;
    int64_t with[STATUSES];       /* each status */
    int64_t first_with[STATUSES]; /* the lowest member with each status */
    char invalid_why[256];        /* of that invalid member */
    double member_steps;
    struct drift drift;
    /* From version 4 of checkpoints on. */
    double first_at[STATUSES]; /* the last time of that lowest member */
    int64_t coarse;            /* members that ended well, with a step_error above the limit */
    int64_t worst_member; /* of those that ended well: the lowest with the largest step_error */
    double worst_error;
    double most_steps, rejected; /* of an adaptive run */
    /* From version 5 on. */
    int64_t lost_tangents; /* members that ended well, with an indicator that is not finite */
    /* From version 6 on. */
    struct doubts doubts;
    double least_exponent; /* of a spectrum, among the members that ended well; 0 at most */
};

/* Members and counts come in the order of members. */
void count_status(struct counts *counts, int64_t member, enum member_status status);
void count_final_row(struct counts *counts, const struct plan *plan, const double *row);
/* Keeps the first reason. */
void note_invalid(struct counts *counts, struct flaw flaw);
void counts_merge(struct counts *into, const struct counts *from);

/* The groups "counts", "accuracy" and "drift", and advice on members that did not end well. */
void counts_report(const struct counts *counts, const tumble_study *study, tumble_facts *facts);
/* After a whole run: advice on steps that are too long for what their errors cannot show. */
void warn_of_long_steps(const struct counts *counts, const tumble_study *study,
                        tumble_facts *facts);

#endif
