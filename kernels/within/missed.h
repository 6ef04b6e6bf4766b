/* A fixed step cannot be shortened for a pulse or a jump, so what it misses of one counts in its
 * step_error. Pulses add up over the run, since it may miss every one. A jump is sometimes taken
 * too soon and sometimes too late, so each counts alone. */
#ifndef TUMBLE_KERNELS_WITHIN_MISSED_H
#define TUMBLE_KERNELS_WITHIN_MISSED_H

#include "step_error.h"
#include "within/glance.h"
#include "within/pulses.h"

/* The shares of the motion below which a pulse, and a jump, are not looked into. */
#define SLIGHT_PULSE 1e-4
#define SLIGHT_JUMP 1e-2

/* Of the step without its very ends, since a switch that falls on one does no harm. */
INLINE void find_inner_ranges(model m, const scalar *watch, range *ranges) {
    range box[TRACK_ROOM];
    find_box(m, watch, K(0), box);
    NO_UNROLL for (int i = 0; i < PLAN(m)->moving_tracks; i++) {
        const real edge = madd(K(16 * EPSILON), farthest_of(box[i]), K(1e-6) * width_of(box[i]));
        const real less_by = least_of(edge, K(0.25) * width_of(box[i]));
        box[i] = make_range(box[i].low + less_by, box[i].high - less_by, K(0));
    }
    find_ranges(m, box, ranges);
}

/* The lanes in which a push may go beyond its values at the step's ends, by enough to matter. */
INLINE mask may_leave_its_ends(model m, step_ends step, const range *ranges, const real *allowed) {
    real ends[2][WATCHED_ROOM];
    NO_UNROLL for (int end = 0; end < 2; end++) {
        find_values(m, WATCH_PUSHES, end ? step.next : step.s, end ? step.until : step.t,
                    ends[end]);
    }
    mask leaves = no_lanes();
    EACH_PUSH(m, i) {
        const range push = ranges[WATCHED_AT(m, WATCH_PUSHES) + i];
        const real beyond = most_of(push.high - most_of(ends[0][i], ends[1][i]),
                                    least_of(ends[0][i], ends[1][i]) - push.low);
        leaves = either(leaves, less(allowed[i], absolute(step.h) * least_of(beyond, push.rough)));
    }
    return leaves;
}

/* The size of what each push has missed: over the run in the lanes with `pulses`. What is
 * within the walk's own error is nothing. */
INLINE void add_up_missed(model m, scalar *watch, mask pulses, const missed_pushes *missed,
                          const real *allowed, real *sizes) {
    EACH_PUSH(m, i) {
        const int row = WATCH_MISSED(PLAN(m), i);
        const mask counts =
            less(allowed[i], most_of(absolute(missed->impulse[i]), missed->stray[i]));
        const real sum =
            choose(pulses, load_row(watch, row), K(0)) + choose(counts, missed->impulse[i], K(0));
        store_live(watch, row, both(pulses, is_bounded(sum)), sum);
        sizes[i] = most_of(absolute(sum), choose(counts, K(0.5) * missed->stray[i], K(0)));
    }
}

APART void note_missed_pushes(model m, const struct batch *b, int first, mask lanes,
                              step_ends step) {
    const real length = absolute(step.h);
    scalar *watch = watch_tile(m, b, first);
    scalar *errors = block_tile(m, b, first, BLOCK_STEP_ERROR);
    const error_weights weights = weights_for_pulses(m, errors, step.s, step.next, step.h);
    const user_states user_sizes = user_sizes_for_pulses(m, errors, step.next);
    range ranges[WATCHED_ROOM];
    real allowed[PUSH_ROOM];
    m.start = step.t;
    find_inner_ranges(m, watch, ranges);
    find_push_sizes(m, weights, &user_sizes, ranges, length, allowed);
    EACH_PUSH(m, i) { allowed[i] = K(SLIGHT_PULSE) * allowed[i]; }
    lanes = both(lanes, may_hide_a_pulse(m, ranges, length, allowed));
    if (!any(lanes)) {
        return;
    }
    const mask pulses = both(lanes, may_leave_its_ends(m, step, ranges, allowed));
    const mask jumps = may_hide_a_pulse(m, ranges, K(SLIGHT_PULSE / SLIGHT_JUMP) * length, allowed);
    lanes = either(pulses, both(lanes, jumps));
    if (!any(lanes)) {
        return;
    }
    EACH_PUSH(m, i) { /* At rest any error is too much, so the walk aims at a share of the pulse. */
        const real rough = ranges[WATCHED_AT(m, WATCH_PUSHES) + i].rough;
        allowed[i] =
            most_of(allowed[i], choose(less(rough, root(VAST)), K(1e-9) * length * rough, K(0)));
    }
    step_path path;
    missed_pushes missed;
    real sizes[PUSH_ROOM];
    start_path(m, &path, interpolant_of(m, b, first), lanes, step);
    find_missed_pushes(m, &path, watch, lanes, allowed, &missed);
    const mask settled = both(lanes, at_most(length, missed.reached));
    note_doubt(watch, DOUBT_UNSETTLED, but_not(lanes, settled), missed.unsettled);
    add_up_missed(m, watch, both(pulses, settled), &missed, allowed, sizes);
    note_missed_impulses(m, errors, settled, weights, sizes, choose(pulses, K(0.1), K(1)));
    NO_UNROLL for (int i = FIRST_DRIVER(m); i < NEEDED_COUNT(m, WATCH_PUSHES); i++) {
        /* Its gain is not known, so any pulse that was worth a search counts in full. */
        note_whole_error(
            errors, both(both(pulses, settled), less(K(8) * allowed[i], missed.stray[i])), K(1));
    }
}

#endif
