#include "schedule/batch_output.h"

#include <stdlib.h>

void output_init(struct batch_output *output, const tumble_study *study, const char *folder) {
    *output = (struct batch_output){.study = study};
    spool_init(&output->crossings, study->plan.crossing_width, folder, "crossings");
    spool_init(&output->trajectory, study->plan.row_width, folder, "trajectory");
}

tumble_status output_restart(struct batch_output *output, int64_t first, int count) {
    const tumble_study *study = output->study;
    if (count > output->capacity) {
        free(output->inputs);
        free(output->final);
        output->inputs = calloc((size_t)count * (size_t)study->ensemble.width, sizeof(double));
        output->final = calloc((size_t)count * (size_t)study->plan.final_width, sizeof(double));
        output->capacity = output->inputs && output->final ? count : 0;
    }
    output->first = first;
    output->count = count;
    output->counts = (struct counts){0};
    spool_restart(&output->crossings, first, count);
    spool_restart(&output->trajectory, first, count);
    return output->capacity >= count ? TUMBLE_OK : out_of_memory();
}

tumble_status output_write(struct batch_output *output, struct writer *writer) {
    for (int i = 0; i < output->count; i++) {
        TRY(writer_add(writer, TABLE_INPUTS, output_inputs(output, i)));
        TRY(writer_add(writer, TABLE_FINAL, output_final(output, i)));
    }
    TRY(spool_drain(&output->crossings, writer, TABLE_CROSSINGS));
    return spool_drain(&output->trajectory, writer, TABLE_TRAJECTORY);
}

void output_free(struct batch_output *output) {
    free(output->inputs);
    free(output->final);
    spool_free(&output->crossings);
    spool_free(&output->trajectory);
}
