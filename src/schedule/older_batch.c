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

static void add_zeros(struct text *saved, int count) {
    for (int i = 0; i < count; i++) {
        text_add(saved, &(double){0}, sizeof(double));
    }
}

static void copy_rows(struct unpacker *from, int count, struct text *saved) {
    const size_t bytes = (size_t)count * sizeof(double);
    const char *rows = unpack_view(from, bytes);
    text_add(saved, rows ? rows : "", rows ? bytes : 0);
}

/* The block CHAOS had a neighbour's offset in place of tangents. Its sums go on, and the kernel
 * starts a tangent afresh. */
static void migrate_chaos(const struct plan *plan, struct unpacker *from, struct text *saved) {
    struct {
        double offset[STATE_ROWS], speed, growth, moment, area;
    } older;
    UNPACK(from, older);
    unpack_view(from, (size_t)plan->user_states * sizeof(double));
    const double rows[] = {
        [CHAOS_MOMENT] = older.moment, [CHAOS_AREA] = older.area, [CHAOS_ROWS] = older.growth};
    PACK(saved, rows);
    add_zeros(saved, TANGENT_ROW(plan, 1 + HAS_CLOCKS(plan)));
}

/* Before version 6, a step that waits had not been watched, so it is tried again. CLOCK_NOISY had
 * another use, and only times and measures kept an interpolant. */
static void migrate_clock(const tumble_study *study, struct unpacker *from, struct text *saved) {
    const struct plan *plan = &study->plan;
    const int terms = TERM_AT(plan, plan->between_terms);
    double clock[CLOCK_ROWS];
    UNPACK(from, clock);
    clock[CLOCK_UNTIL] = clock[CLOCK_TIME];
    clock[CLOCK_NOISY] = 0;
    PACK(saved, clock);
    copy_rows(from, 2 * plan->user_states, saved);
    unpack_view(from, has_times(study) || plan->gauges ? (size_t)terms * sizeof(double) : 0);
    add_zeros(saved, plan->keeps_terms * terms);
}

/* Before version 4, a state had no block STEP_ERROR, and before version 6 no block WATCH. */
static void migrate_state(const tumble_study *study, int version, struct unpacker *from,
                          struct text *saved) {
    const struct plan *plan = &study->plan;
    const int last = plan->state_at[HAS_CLOCKS(plan) ? BLOCK_CLOCK : BLOCK_STEP_ERROR];
    const int watch = plan->state_at[BLOCK_WATCH] ? plan->state_at[BLOCK_WATCH] : plan->state_rows;
    const bool has_old_chaos = plan->chaos && version < 5;
    copy_rows(from, has_old_chaos ? plan->state_at[BLOCK_CHAOS] : last, saved);
    if (has_old_chaos) {
        migrate_chaos(plan, from, saved);
    }
    if (HAS_CLOCKS(plan)) {
        migrate_clock(study, from, saved);
        copy_rows(from,
                  watch - last - CLOCK_TERMS(plan) -
                      plan->keeps_terms * TERM_AT(plan, plan->between_terms),
                  saved);
    } else if (version < 4) {
        add_zeros(saved, STEP_ERROR_ROWS);
    } else {
        copy_rows(from, watch - last, saved);
    }
    add_zeros(saved, plan->state_rows - watch);
}

void migrate_batch(struct batch_output *output, int version, struct unpacker from,
                   struct text *saved) {
    struct saved_batch head;
    UNPACK(&from, head);
    const int64_t lanes = head.lanes;
    PACK(saved, head);
    migrate_members(output, version, &from, saved);
    head.lanes = 0;
    for (int64_t i = 0; i < lanes; i++) {
        struct saved_lane lane;
        UNPACK(&from, lane);
        struct text state = {0};
        migrate_state(output->study, version, &from, &state);
        if (!from.failed && lane.place >= 0 && lane.place < output->count &&
            !has_ended(output, (int)lane.place)) {
            PACK(saved, lane);
            text_add(saved, text_string(&state), state.size);
            head.lanes++;
        }
        text_free(&state);
    }
    if (!saved->failed) {
        memcpy(saved->data, &head, sizeof head);
    }
}
