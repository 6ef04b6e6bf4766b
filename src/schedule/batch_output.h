/* All that one batch of members yields, held until the batches before it are written. */
#ifndef TUMBLE_SCHEDULE_BATCH_OUTPUT_H
#define TUMBLE_SCHEDULE_BATCH_OUTPUT_H

#include "schedule/counts.h"
#include "schedule/spool.h"
#include "statistics/pilot.h"

struct batch_output {
    const tumble_study *study;
    int64_t first; /* member */
    int count, capacity;
    double *inputs; /* a row a member */
    double *final;  /* likewise; until a member ends, its status is STATUS_EMPTY */
    struct spool crossings, trajectory;
    struct counts counts;
};

/* Spools that outgrow their buffers go into the folder. */
void output_init(struct batch_output *output, const tumble_study *study, const char *folder);
tumble_status output_restart(struct batch_output *output, int64_t first, int count);
tumble_status output_write(struct batch_output *output, struct writer *writer);
void output_free(struct batch_output *output);

static inline double *output_inputs(const struct batch_output *output, int i) {
    return output->inputs + (size_t)i * (size_t)output->study->ensemble.width;
}

/* Members that run only for the pilot have the numbers from -PILOT_MEMBERS here, and no rows. */
static inline bool is_pilot(const struct batch_output *output) { return output->first < 0; }

static inline int64_t output_member(const struct batch_output *output, int i) {
    return is_pilot(output) ? pilot_member(output->study, PILOT_MEMBERS + (int)output->first + i)
                            : output->first + i;
}

static inline double *output_final(const struct batch_output *output, int i) {
    return output->final + (size_t)i * (size_t)output->study->plan.final_width;
}

static inline bool has_ended(const struct batch_output *output, int i) {
    return output_final(output, i)[ROW_STATUS] != STATUS_EMPTY;
}

#endif
