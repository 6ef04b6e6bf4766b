#include "sample/preview.h"

#include <stdlib.h>

#include "sample/draw.h"

tumble_status preview_members(const tumble_study *study, preview_visitor *visit, void *context) {
    const struct ensemble *ensemble = &study->ensemble;
    double *inputs = calloc((size_t)ensemble->width + member_workspace(study), sizeof *inputs);
    if (!inputs) {
        return out_of_memory();
    }
    double *workspace = inputs + ensemble->width;
    bool going = true;
    for (int64_t member = 0; going && member < ensemble->members && member < MOST_PREVIEWED;
         member++) {
        draw_inputs(ensemble, member, inputs);
        const struct start start = make_member(study, inputs, workspace);
        going = visit(context, &(struct previewed){member, start, inputs, workspace});
    }
    free(inputs);
    return TUMBLE_OK;
}
