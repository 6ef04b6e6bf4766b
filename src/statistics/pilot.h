/* The pilot: members, chosen by their numbers alone, whose values fix the edges of the bins that
 * all members are then counted into. */
#ifndef TUMBLE_STATISTICS_PILOT_H
#define TUMBLE_STATISTICS_PILOT_H

#include "study/study.h"

enum { PILOT_MEMBERS = 2048 };

/* How many members before this one count in the statistics. */
int64_t independent_before(const struct ensemble *ensemble, int64_t member);

/* The rest are for an ensemble with more than LISTED_MEMBERS of those. */

/* Whether the pilot is the first of them, as it can be where every member is a random draw.
 * Otherwise it has one member from each of PILOT_MEMBERS equal stretches. */
bool pilot_comes_first(const tumble_study *study);
/* From 0, in ascending order. */
int64_t pilot_member(const tumble_study *study, int index);
bool is_in_pilot(const tumble_study *study, int64_t member);

#endif
