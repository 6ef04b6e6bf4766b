/* The two studies that a search for periodic orbits runs. Each shares the memory of the user's, and
 * has none of its stops, nor its section's `after` and `count`. */
#ifndef TUMBLE_ORBITS_STUDIES_H
#define TUMBLE_ORBITS_STUDIES_H

#include "study/study.h"

/* Refuses a study in which no orbit could close, or its derivative could not be had. */
tumble_status check_for_orbits(const tumble_study *study);

/* For shots (kernels/tangents/shot.h), which record nothing. */
tumble_study study_of_shots(const tumble_study *study);
/* Makes them end at so many returns, or at their starts if that is 0. */
void aim_shots(tumble_study *shots, const tumble_study *study, int returns);
/* Makes them more accurate than the study asks, until they are aimed again. */
void refine_shots(tumble_study *shots);
/* The multipliers that are listed: one for each coordinate, but for a free model's attitude. */
int count_multipliers(const tumble_study *shots);

/* For one run round each orbit, which records it. `shortest` is the least of their periods. */
tumble_study study_of_rounds(const tumble_study *study, int returns, double shortest);

#endif
