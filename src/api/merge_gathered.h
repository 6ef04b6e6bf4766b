/* What the parts of an ensemble have gathered, joined: their statistics and their images. */
#ifndef TUMBLE_API_MERGE_GATHERED_H
#define TUMBLE_API_MERGE_GATHERED_H

#include "statistics/gathered.h"
#include "store/result.h"

/* Start from {gathered}. */
struct joining {
    struct gathered *gathered;
    struct text binnings; /* struct binning: each that a part has; they differ between versions */
    uint64_t chosen;      /* of those: the first that was made for the largest ensemble */
    int64_t largest_ensemble;
    bool has_older; /* a part of format version 1 */
};

/* First each part is surveyed, then the bins are settled, and then each part is added. */
tumble_status joining_survey(struct joining *joining, const tumble_result *part);
tumble_status joining_settle(struct joining *joining, const tumble_options *options);
tumble_status joining_add(struct joining *joining, const tumble_result *part);
void joining_free(struct joining *joining);

#endif
