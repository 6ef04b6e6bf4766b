/* Limits on a study, far above any real one. They keep a damaged file from taking long to refuse.
 */
#ifndef TUMBLE_STUDY_LIMITS_H
#define TUMBLE_STUDY_LIMITS_H

enum {
    MAX_STUDY_BYTES = 4 << 20,
    MAX_NESTING = 32,   /* of lists and maps, and of brackets in a formula */
    MAX_NODES = 200000, /* values, with every alias expanded */
    MAX_ANCHORS = 1000,
    MAX_KEYS = 4096,   /* of one map, and so of observables */
    MAX_INPUTS = 4096, /* columns; a random skew matrix has one for each entry above its diagonal */
    MAX_FORMULA_BYTES = 4096,
    MAX_TERMS = 400000,       /* of all formulas together */
    MAX_TOTAL_NESTING = 1000, /* of brackets, and of names that are defined further on */
    MAX_CURVES = 256,
    MAX_CURVE_POINTS = 16000000, /* of all curves together */
    MAX_NAME_BYTES = 64,
    MAX_TABLE_BYTES = 1 << 30,
    HEADER_ROWS = 100,      /* of a table, among which its header must be */
    LOG_HEADER_ROWS = 1000, /* the same for a log */
    MAX_PIXELS = 1 << 26,   /* of a section's image */
    MAX_STATISTICS_TIMES = 4000,
    STATISTICS_BYTES = 1 << 30, /* that the statistics of all times may take, at the very most */
    LISTED_MEMBERS = 4096 /* whose values at one time are kept, so that their quantiles are exact */
};

#define MAX_MEMBERS 1000000000000LL
#define MAX_STEPS 1000000000000000LL

#endif
