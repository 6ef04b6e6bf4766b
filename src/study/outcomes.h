/* What a study asks of its members' ends: measures, requirements, and how to sum them up. */
#ifndef TUMBLE_STUDY_OUTCOMES_H
#define TUMBLE_STUDY_OUTCOMES_H

#include "plan.h"
#include "study/graph.h"

/* What a study says of a column of its final rows. */
struct column_notes {
    double period;     /* it is summed up on the circle; or 0 */
    double jump;       /* the period that it would have, as an angle that has been given none */
    const char *unit;  /* or NULL */
    bool points_down;  /* in plots */
    int required_by;   /* the first requirement that reads it, from 1; or 0 */
    bool stops_member; /* it is the variable of a stop */
};

/* The first rows of measure_keys. */
enum measure_kind {
    MEASURE_MAX,
    MEASURE_MIN,
    MEASURE_INTEGRAL,
    MEASURE_MEAN,
    MEASURE_SMOOTH_MEAN,
    MEASURE_KINDS
};

struct measure {
    const struct node *node; /* its key is the name */
    enum measure_kind kind;
    const char *formula;
    int column;   /* that the formula is, or -1 */
    bool is_size; /* or whose absolute value it is */
};

enum { MAX_REQUIREMENTS = 64 };

/* The results of a requirement's program. The margin is below zero where it fails. */
enum { REQUIREMENT_HOLDS, REQUIREMENT_IS_KNOWN, REQUIREMENT_MARGIN, REQUIREMENT_SIDES };
enum { REQUIREMENT_RESULTS = REQUIREMENT_SIDES + 2 };

struct requirement {
    const struct node *node; /* its key is the name */
    struct program program;  /* of a final row and the inputs */
    bool has_sides;          /* it is one comparison, and the first side is what it judges */
    int column;              /* that this side is, or -1 */
};

/* A number that a column should not pass, or at which a member stops. */
struct limit {
    int column;
    double value;
    bool is_upper;
    const char *requirement; /* NULL for a stop */
};

enum { MAX_LIMITS = 4 * MAX_REQUIREMENTS + MAX_STOPS };

/* The share parts / whole, with a power of ten as the whole. */
struct quantile_level {
    int64_t parts, whole;
    char name[12]; /* of its column */
};

enum { USUAL_QUANTILES = 7, MEDIAN = 3, MAX_QUANTILES = USUAL_QUANTILES + 16 };

/* The usual ones come first: at 1, 5, 25, 50, 75, 95 and 99 per cent. */
struct quantile_levels {
    int count;
    struct quantile_level of[MAX_QUANTILES];
};

/* The statistics of the times before the end take these more variables for each with a period: its
 * sine and cosine, and its values within half a period of each quarter of a period. */
enum { CIRCLE_SINE, CIRCLE_COSINE, CIRCLE_QUARTERS, CIRCLE_VARIABLES = CIRCLE_QUARTERS + 4 };

struct outcomes {
    struct column_notes *notes; /* for each column */
    const char **input_units;   /* for each column of the inputs table */
    struct measure measures[MAX_MEASURES];
    struct program watched; /* the formula of each measure, on a row */
    struct requirement requirements[MAX_REQUIREMENTS];
    int requirement_count;
    struct limit limits[MAX_LIMITS];
    int limit_count;
    struct quantile_levels levels;
};

#endif
