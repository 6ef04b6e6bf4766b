/* From the kernel's records to the rows of a harvest. */
#ifndef TUMBLE_SCHEDULE_RECORD_H
#define TUMBLE_SCHEDULE_RECORD_H

#include "schedule/flight.h"

/* The crossings that the last launch queued. */
tumble_status record_crossings(struct flight *flight);

/* These three read the station's sample array. */
void record_baselines(struct flight *flight);
/* Adds the live members at time t to the table of crossings or of trajectories. */
tumble_status record_sample(struct flight *flight, enum table table, double t);
/* Each member's last row, which also ends its trajectory. */
tumble_status record_final(struct flight *flight);

#endif
