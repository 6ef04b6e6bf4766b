/* Points of the unit cube, each from its index alone. */
#ifndef TUMBLE_SAMPLE_SAMPLERS_H
#define TUMBLE_SAMPLE_SAMPLERS_H

#include "study/inputs.h"

/* Coordinate d of an input, for a sample; `second` asks for the independent sample B of a
 * sensitivity study. Inside (0, 1), but for the zeros of the unscrambled Sobol sequence. */
double unit_sample(const struct ensemble *ensemble, const struct input *input, int d,
                   int64_t sample, bool second);

#endif
