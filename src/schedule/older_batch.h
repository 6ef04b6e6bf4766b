/* A batch under way, as checkpoints before version 5 saved it. */
#ifndef TUMBLE_SCHEDULE_OLDER_BATCH_H
#define TUMBLE_SCHEDULE_OLDER_BATCH_H

#include "schedule/batch_output.h"

/* Adds to `saved` what worker_save() would have. The output has its final rows. */
void migrate_batch(struct batch_output *output, int version, struct unpacker from,
                   struct text *saved);

#endif
