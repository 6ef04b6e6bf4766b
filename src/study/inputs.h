/* What varies between members: `inputs` and `ensemble`. */
#ifndef TUMBLE_STUDY_INPUTS_H
#define TUMBLE_STUDY_INPUTS_H

#include "study/formula.h"

enum input_kind {
    INPUT_UNIFORM,
    INPUT_NORMAL,
    INPUT_LOGNORMAL,
    INPUT_TRIANGULAR,
    INPUT_WEIBULL,
    INPUT_GAMMA,
    INPUT_BETA,
    INPUT_CHOICE,
    INPUT_MULTINORMAL,
    INPUT_UNIFORM_ATTITUDE,
    INPUT_NORMAL_ATTITUDE,
    INPUT_RANDOM_SKEW,
    INPUT_GRID, /* this and the later ones take no random number */
    INPUT_COLUMN,
    INPUT_FORMULA
};

enum { MAX_CORRELATED = 64, SOBOL_DIMENSIONS = 1024 };

/* One key of `inputs`. It fills `width` columns of the inputs table, from `dimensions` numbers. */
struct input {
    const char *name;
    const struct node *node;
    enum input_kind kind;
    int first, width;
    int first_dimension, dimensions;
    uint64_t stream;       /* keys its random numbers; made from its name */
    double low, high;      /* bounds; of a grid, its first and last value */
    double centre, spread; /* mean and std, mu and sigma, the mode, or a scale as the second */
    double shapes[2];      /* the shape, or a and b */
    int64_t count;         /* of the values of a grid or a choice */
    double *shares;        /* of a choice: the probability up to each value, and with it */
    int64_t stride;        /* members that share one value of a grid */
    double *mean;          /* of a multinormal, or an attitude's quaternion */
    double *factor;        /* lower triangle L, by rows, of the covariance L Lᵀ */
    const double *values;  /* of a choice; or of a column: one a member, `stride` apart */
    struct formula formula;
};

enum sampler { SAMPLER_RANDOM, SAMPLER_SOBOL, SAMPLER_LATIN };

struct ensemble {
    int64_t members; /* that run */
    int64_t base;    /* the key `members` */
    /* With `sensitivity`, each of the base samples is a group of members: A, B, and A with each
     * random input in turn from B. Otherwise 1. */
    int group;
    uint64_t seed;
    enum sampler sampler;
    bool scrambled;
    int dimensions;  /* of one sample */
    int matrix_size; /* n of a body-n, or 0 */

    /* A row of the inputs table: entry 0 is the member's index, and is no input. */
    int width;
    const char **names; /* ends with NULL */
    int count;
    struct input *inputs;
    int64_t table_rows;
    uint64_t table_digest; /* of the values that columns give */
};

/* Whether a member is an independent draw, and so counts in the statistics. */
static inline bool is_independent(const struct ensemble *ensemble, int64_t member) {
    return ensemble->group == 1 || member % ensemble->group < 2;
}

/* Also fills the scope in which the rest of the study's formulas are read. */
void read_ensemble(struct reader *r, const struct node *root, int dimension,
                   struct ensemble *ensemble, struct scope *scope);
/* Once the rest is read. */
void warn_of_unused_inputs(struct reader *r, const struct ensemble *ensemble,
                           const struct scope *scope);

/* Reads {KIND: ...}. If it has several columns, gives their names. */
void read_distribution(struct reader *r, const struct node *map, const struct scope *scope,
                       int matrix_size, struct input *input, const char **names);

/* Row by row, in the study's memory. */
struct csv_numbers {
    const double *values;
    size_t count;
    const long long *rows; /* their numbers in the file */
};

struct log_column;
/* Some columns of the log that a node names, as log.h reads them. Fills `columns`. */
struct csv_numbers read_log(struct reader *r, const struct node *file, const char *const *wanted,
                            struct log_column *columns);

/* Gives each input of the kind `column` its values. Returns the rows. */
int64_t read_table(struct reader *r, const struct node *table, struct ensemble *ensemble);
/* Of so many of its first rows, or 0 if it has fewer. */
uint64_t table_digest(const struct ensemble *ensemble, int64_t rows);

#endif
