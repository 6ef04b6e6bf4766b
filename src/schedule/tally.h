/* What finished members add up to. Start from {0}. */
#ifndef TUMBLE_SCHEDULE_TALLY_H
#define TUMBLE_SCHEDULE_TALLY_H

#include "analysis/drift.h"

struct tally {
    int64_t members;
    int64_t counts[STATUSES];
    int64_t first_with[STATUSES]; /* the lowest member with each status */
    char invalid_why[256];        /* of that invalid member */
    double member_steps;
    struct drift drift;
};

/* Members and tallies come in the order of members. */
void tally_member(struct tally *tally, int64_t member, enum member_status status);
/* Keeps the first reason. */
void tally_invalid(struct tally *tally, struct flaw flaw);
void tally_merge(struct tally *into, const struct tally *from);

/* The groups "counts" and "drift", and advice on members that did not end well. */
void tally_report(const struct tally *tally, const tumble_study *study, tumble_facts *facts);

#endif
