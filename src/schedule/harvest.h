/* All that one batch of members yields, held until the batches before it are written. */
#ifndef TUMBLE_SCHEDULE_HARVEST_H
#define TUMBLE_SCHEDULE_HARVEST_H

#include "schedule/spool.h"
#include "schedule/tally.h"

struct harvest {
    const tumble_study *study;
    int64_t first; /* member */
    int count, capacity;
    double *inputs; /* a row a member */
    double *final;  /* likewise */
    struct spool crossings, trajectory;
    struct tally tally;
};

/* Spools that outgrow their buffers go into the folder. */
void harvest_init(struct harvest *harvest, const tumble_study *study, const char *folder);
tumble_status harvest_restart(struct harvest *harvest, int64_t first, int count);
tumble_status harvest_write(struct harvest *harvest, struct writer *writer);
void harvest_free(struct harvest *harvest);

static inline double *harvest_inputs(const struct harvest *harvest, int i) {
    return harvest->inputs + (size_t)i * (size_t)harvest->study->ensemble.width;
}

static inline double *harvest_final(const struct harvest *harvest, int i) {
    return harvest->final + (size_t)i * (size_t)harvest->study->row_width;
}

#endif
