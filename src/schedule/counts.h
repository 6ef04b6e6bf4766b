/* What finished members add up to. Start from {0}. */
#ifndef TUMBLE_SCHEDULE_COUNTS_H
#define TUMBLE_SCHEDULE_COUNTS_H

#include "statistics/drift.h"
#include "study/study.h"

struct counts {
    int64_t members;
    int64_t with[STATUSES];       /* each status */
    int64_t first_with[STATUSES]; /* the lowest member with each status */
    char invalid_why[256];        /* of that invalid member */
    double member_steps;
    struct drift drift;
};

/* Members and counts come in the order of members. */
void count_status(struct counts *counts, int64_t member, enum member_status status);
/* Keeps the first reason. */
void note_invalid(struct counts *counts, struct flaw flaw);
void counts_merge(struct counts *into, const struct counts *from);

/* The groups "counts" and "drift", and advice on members that did not end well. */
void counts_report(const struct counts *counts, const tumble_study *study, tumble_facts *facts);

#endif
