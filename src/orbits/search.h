/* The search for a periodic orbit from each member's start. Every round of Newton's method is one
 * run of the members that are not yet done, on the back end, and a little algebra for each. */
#ifndef TUMBLE_ORBITS_SEARCH_H
#define TUMBLE_ORBITS_SEARCH_H

#include "orbits/newton.h"
#include "orbits/period.h"
#include "schedule/pool.h"
#include "store/sheet.h"

struct orbit {
    enum member_status status;
    bool is_open; /* it takes part in the next run */
    bool is_stable;
    int64_t same_as;
    double levels[LEVELS]; /* of its guess */
    uint64_t system;       /* a hash of its body and forces */
    double inertia;
    struct period_miss miss; /* of the time of all its returns */
    int stride;              /* the fewest returns after which its forces repeat */
    /* Of the best point so far. */
    bool closes, may_drift;
    struct symmetry symmetry;
    double period, residual, merit, gain, multiplier_error;
    double share; /* of the step from there that is being tried */
};

/* Each array has so many numbers for each member. */
struct orbits {
    struct orbit *of;
    double *tried, *points;         /* points: the next to be shot from, and the best */
    double *steps, *sizes, *drifts; /* coordinates */
    struct eigenvalue *multipliers;
};

struct orbit_search {
    const tumble_study *study;
    const tumble_options *options; /* with the end of its members set */
    int returns;
    tumble_study shots;
    int64_t count;
    int point_size, multipliers;
    bool *in_system;     /* see mark_system_numbers() */
    double *first_sizes; /* of each member's coordinates, at its first shot that returned */
    double least_size;   /* of a user's state, as a share of that */
    bool is_finer;       /* the shots are more accurate than the study asks */
    struct doubted ties; /* of the run of shots that had most of DOUBT_TIE */
    struct engine *engine;
    struct orbits found;
    struct orbits
        compared;        /* with several returns, each again from one point that all would choose */
    struct orbits *open; /* the one of those two that is being worked on */
};

/* The first three fields are set. Free the search even if this fails. */
tumble_status search_orbits(struct orbit_search *search, const struct workload *workload);
void orbit_search_free(struct orbit_search *search);

/* The least period that was found, or 0. */
double shortest_period(const struct orbit_search *search);
/* For the run round each orbit: its start, and in its final row the status of the search. */
struct own_members members_of_rounds(struct orbit_search *search);

/* ---- table.c ---- */

/* Sets `same_as`, by the points of `by`. */
tumble_status mark_duplicates(struct orbit_search *search, const struct orbits *by);
/* Fills the table `orbits`, and the facts that sum it up. `names` gets memory for the caller to
 * free once the sheet is written. */
tumble_status list_orbits(const struct orbit_search *search, struct sheet *sheet,
                          tumble_facts *facts, void **names);

#endif
