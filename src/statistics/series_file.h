/* A series as bytes, for a checkpoint or for a part of an ensemble (docs/results.md). */
#ifndef TUMBLE_STATISTICS_SERIES_FILE_H
#define TUMBLE_STATISTICS_SERIES_FILE_H

#include "statistics/series.h"

/* Its hash, which is 0 if there is none, and with `whole` its edges. */
void binning_save(const struct binning *binning, bool whole, struct text *bytes);
/* The caller frees the edges, which are NULL if they were not saved. */
tumble_status binning_load(struct binning *binning, const tumble_study *study,
                           struct unpacker *from);
tumble_status binning_copy(struct binning *to, const struct binning *from);

void snapshot_save(const struct series *series, int64_t time, struct text *bytes);

/* These add to a series that may hold members already. `binning` is the one that the saved bins
 * were counted with, if any. It need not be the series' own, but the figures are then less sharp.
 */
tumble_status snapshot_load(struct series *series, int64_t time, const struct binning *binning,
                            struct unpacker *from);
/* Takes only the listed members of the pilot, as its own rows. */
tumble_status snapshot_load_pilot(struct series *series, int64_t time, struct unpacker *from);
/* Of a result of version 1, or a checkpoint of version 1 or 2. */
tumble_status snapshot_load_older(struct series *series, int64_t time, struct unpacker *from);

static inline tumble_status damaged_statistics(void) {
    return fail(TUMBLE_BAD_INPUT, "the stored statistics are damaged");
}

#endif
