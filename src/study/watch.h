/* The formulas that the step kernel watches within a step (kernels/within/watched.h). */
#ifndef TUMBLE_STUDY_WATCH_H
#define TUMBLE_STUDY_WATCH_H

#include "plan.h"
#include "study/graph.h"

struct watched {
    struct term *term;         /* NULL is zero */
    const struct node *origin; /* the formula of the study that it comes from, or NULL */
};

/* Those of one enum watch_kind. */
struct watch_list {
    struct watched *items;
    int count;
};

void add_watched(tumble_study *study, enum watch_kind kind, struct term *term,
                 const struct node *origin);

/* Of the results of PROGRAM_MOTION, as a step works them out. */
void watch_pushes(tumble_study *study, struct term *const *motion, int count);

/* Once all are added, and before the rows of the state are laid out. */
void make_watch_programs(tumble_study *study);

/* For a number of kernels/layout.h's doubts, from 0. NULL if it is not known. */
const struct node *watched_origin(const tumble_study *study, int64_t number);

#endif
