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

#endif
