/* From the kernel's records to the rows of a harvest, and to the statistics. */
#ifndef TUMBLE_SCHEDULE_RECORD_H
#define TUMBLE_SCHEDULE_RECORD_H

#include "schedule/flight.h"

/* The crossings and the stops that the last launch located. */
tumble_status record_events(struct flight *flight);

/* The rest read the station's sample array. */
void record_baselines(struct flight *flight);
/* Adds the live members at time t to the table of crossings or of trajectories. */
tumble_status record_sample(struct flight *flight, enum table table, double t);
tumble_status record_statistics(struct flight *flight, struct snapshot *snapshot, double t);
/* Writes the final row of each member that has ended or, at the end of the run, of all. */
tumble_status record_landings(struct flight *flight, bool all);

#endif
