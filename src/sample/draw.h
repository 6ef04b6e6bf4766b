/* A member's inputs, from its index alone. */
#ifndef TUMBLE_SAMPLE_DRAW_H
#define TUMBLE_SAMPLE_DRAW_H

#include "study/inputs.h"

/* Fills a row of the inputs table. */
void draw_inputs(const struct ensemble *ensemble, int64_t member, double *row);

#endif
