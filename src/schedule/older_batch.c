#include "schedule/older_batch.h"

#include <string.h>

#include "schedule/worker.h"

/* Before version 3, each member had one of these in place of `traced_until`, and kept its lane once
 * it had its final row. */
struct older_member {
    char baseline[128];
    char has_ended, padding[7];
    double traced_until;
};

static void migrate_members(struct batch_output *output, int version, struct unpacker *from,
                            struct text *saved) {
    for (int i = 0; i < output->count; i++) {
        struct older_member member = {.has_ended = true};
        if (version < 3) {
            UNPACK(from, member);
        } else {
            UNPACK(from, member.traced_until);
        }
        PACK(saved, member.traced_until);
        if (!member.has_ended) {
            output_final(output, i)[ROW_STATUS] = STATUS_EMPTY;
        }
    }
}

/* A state lacked its last block, STEP_ERROR. */
void migrate_batch(struct batch_output *output, int version, struct unpacker from,
                   struct text *saved) {
    const size_t state_bytes =
        (size_t)output->study->plan.state_at[BLOCK_STEP_ERROR] * sizeof(double);
    const double no_errors[STEP_ERROR_ROWS] = {0};
    struct saved_batch head;
    UNPACK(&from, head);
    const int64_t lanes = head.lanes;
    PACK(saved, head);
    migrate_members(output, version, &from, saved);
    head.lanes = 0;
    for (int64_t i = 0; i < lanes; i++) {
        struct saved_lane lane;
        UNPACK(&from, lane);
        const char *state = unpack_view(&from, state_bytes);
        if (state && lane.place >= 0 && lane.place < output->count &&
            !has_ended(output, (int)lane.place)) {
            PACK(saved, lane);
            text_add(saved, state, state_bytes);
            PACK(saved, no_errors);
            head.lanes++;
        }
    }
    if (!saved->failed) {
        memcpy(saved->data, &head, sizeof head);
    }
}
