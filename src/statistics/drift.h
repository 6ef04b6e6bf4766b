/* How far the quantities that a study conserves have moved, over the rows that a run records. */
#ifndef TUMBLE_STATISTICS_DRIFT_H
#define TUMBLE_STATISTICS_DRIFT_H

#include "base/facts.h"
#include "sample/sizes.h"

enum invariant {
    INVARIANT_ENERGY,
    INVARIANT_NORM,
    INVARIANT_LL,
    INVARIANT_PP,
    INVARIANT_LP,
    INVARIANT_ANGULAR,
    INVARIANT_LINEAR,
    INVARIANT_AXIAL,
    INVARIANT_TRANSVERSE,
    INVARIANT_ORTHOGONALITY,
    INVARIANTS
};

/* What one member conserves, and its first values. */
struct baseline {
    int conserved;  /* bits of enum invariant */
    double axis[3]; /* the direction that all its forces share, if there is one */
    double energy, kinetic, ll, pp, lp, lever;
    double linear[3], angular[3];
};

enum { DRIFT_SPANS = 100 };

/* Start from {0}. */
struct drift {
    int seen;                              /* bits of enum invariant */
    double worst[DRIFT_SPANS][INVARIANTS]; /* relative change, in each equal span of the run */
};

/* Ends with NULL. */
extern const char *const invariant_names[];

/* First from the member's parameters, then from the columns of its first state. */
void baseline_choose(const tumble_study *study, const double *parameters,
                     struct baseline *baseline);
void baseline_measure(const tumble_study *study, const double *columns, struct baseline *baseline);

/* Both of those for a body-n. Returns how far its attitude is from orthogonal. */
double measure_body_n(const tumble_study *study, const double *columns, struct baseline *baseline);

/* Those that the member's drift is judged by, from its workspace (sample/member.h). */
struct sizes drift_sizes(const tumble_study *study, const struct baseline *baseline,
                         double *workspace);

void drift_add(struct drift *drift, const tumble_study *study, const struct baseline *baseline,
               const struct sizes *sizes, const double *row);
void drift_merge(struct drift *into, const struct drift *from);
void drift_report(const struct drift *drift, tumble_facts *facts);

#endif
