/* Launching the kernels, and taking the rows that they hand over to a batch's output. */
#ifndef TUMBLE_SCHEDULE_RECORD_H
#define TUMBLE_SCHEDULE_RECORD_H

#include "schedule/worker.h"

/* Makes the job's states by the step kernel, and records them. The batch's findings are then those
 * of this job. */
tumble_status record_states(struct worker *worker, const struct launch *job);

/* Gives the final rows of those members that the last findings name as failed. */
tumble_status record_ended(struct worker *worker);

/* Adds the batch's summary array to the statistics of one time. */
tumble_status record_statistics(struct worker *worker, int64_t time);

/* Adds the drift that the batch has seen to the output's counts. */
tumble_status record_drift(struct worker *worker);

/* Counts this thread's time since `start` (base/helpers.h) as the kernels'. */
void count_kernel_time(const struct worker *worker, long long start);
/* Copies and waits, counted likewise. */
tumble_status fetch_now(struct worker *worker, void *array, size_t size);

#endif
