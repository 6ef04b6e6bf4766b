/* The members whose results the step kernel doubts (enum doubt), and the warnings for them. */
#ifndef TUMBLE_SCHEDULE_DOUBTS_H
#define TUMBLE_SCHEDULE_DOUBTS_H

#include "base/facts.h"
#include "study/study.h"

/* Start from {0}. */
struct doubts {
    struct doubted {
        int64_t members;
        int64_t first, formula; /* the lowest of them, and the watched formula that it names */
    } of[DOUBTS];
};

/* `formulas` has the rows of enum doubt. Members may come in any order. */
void count_doubts(struct doubts *doubts, int64_t member, const double *formulas);
void doubts_merge(struct doubts *into, const struct doubts *from);

/* The warnings, and the counts behind them in the group "accuracy". The second adds those counts of
 * a stored result. */
void doubts_report(const struct doubts *doubts, const tumble_study *study, tumble_facts *facts);
void add_stored_doubts(struct doubts *doubts, const tumble_facts *facts);

#endif
