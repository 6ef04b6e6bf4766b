/* What varies between members: `inputs` and `ensemble`. */
#ifndef TUMBLE_STUDY_INPUTS_H
#define TUMBLE_STUDY_INPUTS_H

#include "study/formula.h"

enum input_kind {
    INPUT_UNIFORM,
    INPUT_NORMAL,
    INPUT_LOGNORMAL,
    INPUT_TRIANGULAR,
    INPUT_GRID,
    INPUT_FORMULA
};

/* Names and summaries of the kinds before INPUT_FORMULA; both end with NULL. */
extern const char *const input_kind_names[];
extern const char *const input_kind_summaries[];

struct input {
    enum input_kind kind;
    uint64_t stream;      /* keys its random numbers; made from its name */
    double low, high;     /* bounds; of a grid, its first and last value */
    double centre, width; /* mean and std, mu and sigma, or the mode */
    int64_t count;        /* of a grid's values */
    int64_t stride;       /* members that share one value of a grid */
    struct formula formula;
};

struct ensemble {
    int64_t members;
    uint64_t seed;
    /* A row of the inputs table: entry 0 is the member's index, and is no input. */
    int width;
    const char **names; /* ends with NULL */
    struct input *inputs;
};

/* Also fills the scope in which the rest of the study's formulas are read. */
void read_ensemble(struct reader *r, const struct node *root, struct ensemble *ensemble,
                   struct scope *scope);

#endif
