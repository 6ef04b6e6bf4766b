/* Moving a batch's members between lanes, so that the packs which are launched stay busy. */
#ifndef TUMBLE_SCHEDULE_LANES_H
#define TUMBLE_SCHEDULE_LANES_H

#include "schedule/worker.h"

/* The last members take the lanes of those that have ended, once that saves enough packs. */
tumble_status refill_lanes(struct worker *worker);

/* Orders members with their own clocks by the steps that they have left, if that repays itself. The
 * members of a pack then wait less for each other at output times. */
tumble_status sort_lanes(struct worker *worker);

#endif
