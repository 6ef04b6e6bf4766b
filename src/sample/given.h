/* States in a caller's own array, in the layout of tumble_advance(). */
#ifndef TUMBLE_SAMPLE_GIVEN_H
#define TUMBLE_SAMPLE_GIVEN_H

#include "study/study.h"

int given_size(const tumble_study *study);

/* Into the rows of a batch's state. Returns whether the numbers are a state. */
bool take_state(const tumble_study *study, const double *given, double *rows);
/* From a member's final row. An invalid member's state stays as it was. `status` may be NULL. */
void return_state(const tumble_study *study, const double *row, double *given, int *status);

#endif
