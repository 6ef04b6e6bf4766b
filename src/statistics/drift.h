/* How far the quantities that a study conserves have moved, as kernels/rows/drift.h finds it. */
#ifndef TUMBLE_STATISTICS_DRIFT_H
#define TUMBLE_STATISTICS_DRIFT_H

#include "base/facts.h"
#include "study/study.h"

/* A drift above this gets a warning. */
#define DRIFT_LIMIT 1e-2

/* Start from {0}. */
struct drift {
    int seen;                              /* bits of enum invariant */
    double worst[DRIFT_SPANS][INVARIANTS]; /* relative change, in each equal span of the run */
};

void drift_add(struct drift *drift, const struct drift_marks *marks);
void drift_merge(struct drift *into, const struct drift *from);
void drift_report(const struct drift *drift, const tumble_study *study, tumble_facts *facts);

#endif
