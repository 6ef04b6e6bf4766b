/* What a run adds up to: the sheets of a result, made from its members' tables. These are read in
 * the order of members, so the sheets are the same however the work was shared out. */
#ifndef TUMBLE_ANALYSIS_ANALYSIS_H
#define TUMBLE_ANALYSIS_ANALYSIS_H

#include "dense/dense.h"
#include "statistics/circle.h"
#include "statistics/drift.h"
#include "statistics/gathered.h"
#include "statistics/intervals.h"
#include "store/result.h"
#include "store/sheet.h"

struct analysis {
    const tumble_study *study;
    const tumble_options *options;
    struct gathered *gathered; /* NULL if it does not match the members of the result */
    const struct drift *drift;
    const struct dense_ops *dense; /* NULL for a share, which gets only what its merge needs */
    bool keeps_series;             /* for a merge, or for the result to grow */

    struct helpers helpers;
    const tumble_result *result;
    int64_t counts[STATUSES]; /* of the members that count in the statistics */
    double *noise; /* for each column of a final row: a deviation up to this is rounding alone */
    /* Likewise, of the members that ended well. */
    struct figures *outcomes;
    struct circle *circles;
    /* Of the sheets whose columns depend on the study's quantiles. */
    struct figure_columns {
        const char *names[32 + 3 * MAX_QUANTILES];
        char intervals[MAX_QUANTILES][2][20];
    } statistics_columns, outcome_columns;
    char **requirement_columns; /* ends with NULL */
    /* A bit for each row of `final`, from the lowest of each byte: whether that member misses a
     * requirement. It is NULL for a study that has none. */
    unsigned char *missed;
    size_t missed_size;
    struct sheet sheets[TABLES];
    tumble_facts facts;
};

/* Adds the sheets to a file that has the members' tables. The first seven fields are set. Messages
 * call it `name`. */
tumble_status analyse(struct analysis *analysis, struct overlay *draft, const char *name);

/* Adds advice on what is wrong with a member's body, though it can run. Returns whether it did. */
bool advise_on_body(const tumble_study *study, const double *inputs, tumble_facts *facts);

/* ---- Its parts ---- */

tumble_status count_independent(struct analysis *analysis);
tumble_status estimate_noise(struct analysis *analysis);
tumble_status analyse_outcomes(struct analysis *analysis);
tumble_status name_undefined(struct analysis *analysis);
tumble_status analyse_requirements(struct analysis *analysis);
void list_limits(struct analysis *analysis);
tumble_status analyse_statistics(struct analysis *analysis);
tumble_status analyse_stops(struct analysis *analysis);
tumble_status analyse_sensitivity(struct analysis *analysis);
tumble_status analyse_covariance(struct analysis *analysis);

/* Adds the table `image` to the file, and facts about it to the analysis. */
bool write_image(struct analysis *analysis, hid_t file);

/* Gives a sheet its columns. */
struct sheet *start_sheet(struct analysis *analysis, enum table table, const char *const *columns);

/* Visits each member's final row and inputs, until a visit gives another status than TUMBLE_OK. */
typedef tumble_status member_visitor(void *context, const double *row, const double *inputs);
tumble_status each_member(const struct analysis *analysis, member_visitor *visit, void *context);

/* Whether a column of a final row is an outcome: one of the state, an observable, a measure, or the
 * time where members can stop. */
bool is_outcome(const tumble_study *study, int column);

/* Whether it is an outcome, but no chaos indicator: those have their own advice. */
bool should_be_finite(const tumble_study *study, int column);

/* The power of two just above a size. Dividing by it rounds nothing, and keeps the squares and
 * fourth powers of any outcome within the range of a double. */
double unit_for(double size);

/* Of the members that count in the statistics. */
static inline double count_failed(const struct analysis *analysis) {
    const int64_t *counts = analysis->counts;
    return (double)(counts[STATUS_INVALID] + counts[STATUS_NOT_CONVERGED] +
                    counts[STATUS_NOT_FINITE]);
}

#endif
