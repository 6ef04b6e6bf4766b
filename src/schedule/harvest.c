#include "schedule/harvest.h"

#include <stdlib.h>

void harvest_init(struct harvest *harvest, const tumble_study *study, const char *folder) {
    *harvest = (struct harvest){.study = study};
    spool_init(&harvest->crossings, study->row_width, folder, "crossings");
    spool_init(&harvest->trajectory, study->row_width, folder, "trajectory");
}

tumble_status harvest_restart(struct harvest *harvest, int64_t first, int count) {
    const tumble_study *study = harvest->study;
    if (count > harvest->capacity) {
        free(harvest->inputs);
        free(harvest->final);
        harvest->inputs = calloc((size_t)count * (size_t)study->ensemble.width, sizeof(double));
        harvest->final = calloc((size_t)count * (size_t)study->row_width, sizeof(double));
        harvest->capacity = harvest->inputs && harvest->final ? count : 0;
    }
    harvest->first = first;
    harvest->count = count;
    harvest->tally = (struct tally){0};
    spool_restart(&harvest->crossings, first, count);
    spool_restart(&harvest->trajectory, first, count);
    return harvest->capacity >= count ? TUMBLE_OK : out_of_memory();
}

tumble_status harvest_write(struct harvest *harvest, struct writer *writer) {
    for (int i = 0; i < harvest->count; i++) {
        TRY(writer_add(writer, TABLE_INPUTS, harvest_inputs(harvest, i)));
        TRY(writer_add(writer, TABLE_FINAL, harvest_final(harvest, i)));
    }
    TRY(spool_drain(&harvest->crossings, writer, TABLE_CROSSINGS));
    return spool_drain(&harvest->trajectory, writer, TABLE_TRAJECTORY);
}

void harvest_free(struct harvest *harvest) {
    free(harvest->inputs);
    free(harvest->final);
    spool_free(&harvest->crossings);
    spool_free(&harvest->trajectory);
}
