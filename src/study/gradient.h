/* Derivatives on the formula graph. */
#ifndef TUMBLE_STUDY_GRADIENT_H
#define TUMBLE_STUDY_GRADIENT_H

#include "plan.h"
#include "study/graph.h"

/* The slope of a term in each column of the step kernel's programs; NULL where it is zero. */
struct gradient_terms {
    struct term *in[PROGRAM_COLUMNS];
};

struct gradient_terms gradient_of(struct graph *graph, struct term *term);

/* The rounding error of each term over that of 1, to first order, if each of its parts is off by
 * its own size. With `by_vectors`, a column is off by the size of its whole vector. NULL is zero.
 */
void rounding_sizes(tumble_study *study, struct term *const *terms, int count, bool by_vectors,
                    struct term **sizes);

#endif
