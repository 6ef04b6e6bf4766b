/* A member's inputs, from its index alone. */
#ifndef TUMBLE_SAMPLE_DRAW_H
#define TUMBLE_SAMPLE_DRAW_H

#include "study/inputs.h"

/* Fills a row of the inputs table. */
void draw_inputs(const struct ensemble *ensemble, int64_t member, double *row);

/* The value that a member has of an input that is a grid. */
double grid_point(const struct input *input, int64_t member);

#endif
