/* From the kernel's records to the rows of a output, and to the statistics. */
#ifndef TUMBLE_SCHEDULE_RECORD_H
#define TUMBLE_SCHEDULE_RECORD_H

#include "schedule/worker.h"

/* The crossings and the stops that the last launch located. */
tumble_status record_events(struct worker *worker);

/* The rest read the batch's sample array. */
void record_baselines(struct worker *worker);
/* Adds the live members at time t to the table of crossings or of trajectories. */
tumble_status record_sample(struct worker *worker, enum table table, double t);
tumble_status record_statistics(struct worker *worker, struct snapshot *snapshot, double t);
/* Writes the final row of each member that has ended or, at the end of the run, of all. */
tumble_status record_finished(struct worker *worker, bool all);

#endif
