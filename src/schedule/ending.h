/* The checkpoint of a run whose members have all ended. Few runs need it, so it is written only if
 * the analysis is interrupted. The draft has changed by then, so its part is set aside beforehand.
 */
#ifndef TUMBLE_SCHEDULE_ENDING_H
#define TUMBLE_SCHEDULE_ENDING_H

#include "schedule/pool.h"

/* Between pool_run() and the end of the writer. `start` stays empty if the run cannot be
 * interrupted, or keeps no checkpoints. */
tumble_status prepare_ending(const struct assignment *job, struct totals *totals,
                             struct text *start);

/* After an interruption. */
tumble_status save_ending(const struct assignment *job, struct totals *totals, struct text *start);

#endif
