/* What is watched within a step (enum watch_kind), and the tracks that bound it.
 *
 * A track is a part of a watched formula that is as smooth as the motion: a column, a polynomial of
 * low degree in the columns, or a state that is held. A few samples bound each track, and
 * PROGRAM_RANGES takes those bounds through the rest of each formula (src/study/watch.c). */
#ifndef TUMBLE_KERNELS_WITHIN_WATCHED_H
#define TUMBLE_KERNELS_WITHIN_WATCHED_H

#include "events.h"
#include "formula/run_ranges.h"
#include "pack.h"

enum {
    WATCHED_ROOM = KERNEL_WATCHED > 0 ? KERNEL_WATCHED : 1,
    TRACK_ROOM = KERNEL_TRACKS > 0 ? KERNEL_TRACKS : 1,
    GAUGE_ROOM = KERNEL_GAUGES > 0 ? KERNEL_GAUGES : 1
};

#define HAS_RANGES(m) HAS_PROGRAM(m, PROGRAM_RANGES)
#define HAS_PUSHES(m) HAS_PROGRAM(m, PROGRAM_PUSHES)
#define IS_WATCHED(m) (PLAN(m)->section_senses || HAS_RANGES(m))

/* The first of a kind among all that are watched, and how many there are. */
#define WATCHED_AT(m, kind) PLAN(m)->watched_at[kind]
#define WATCHED_COUNT(m, kind) (WATCHED_AT(m, (kind) + 1) - WATCHED_AT(m, kind))

/* The pushes end with the drivers, which only tangents need (within/pulses.h). */
#define FIRST_DRIVER(m) (WATCHED_COUNT(m, WATCH_PUSHES) - PLAN(m)->drivers)
#define NEEDED_COUNT(m, kind) \
    ((kind) == WATCH_PUSHES && !KERNEL_TANGENTS ? FIRST_DRIVER(m) : WATCHED_COUNT(m, kind))

#define EACH_TRACK(m, i) UNROLL for (int i = 0; i < PLAN(m)->tracks; i++)

INLINE scalar *watch_tile(model m, const struct batch *b, int first) {
    return block_tile(m, b, first, BLOCK_WATCH);
}

/* Of the step that began at m.start. */
INLINE void find_tracks(model m, int program, state s, real t, real *tracks) {
    work_out(m, program, s, IS_ADAPTIVE(m) ? time_within_step(m, t) : t, tracks);
}

/* Only samples can bound a section on a plane. */
APART void find_ranges(model m, const range *tracks, range *ranges) {
    if (HAS_RANGES(m)) {
        run_ranges(m.plan, leaves_of(m, 0), tracks, ranges);
    }
    if (PLAN(m)->section_columns) {
        ranges[0] = make_range(-VAST, VAST, K(0));
    }
}

/* What rounding errors can add to each of a kind, near this state. */
APART void find_noise(model m, int kind, state s, real t, real *noise) {
    real sizes[WATCHED_ROOM];
    work_out(m, PROGRAM_SIZES, s, t, sizes);
    NO_UNROLL for (int i = 0; i < WATCHED_COUNT(m, kind); i++) {
        const real size = value_part(sizes[WATCHED_AT(m, kind) + i]);
        noise[i] = choose(is_bounded(size), K(8 * EPSILON) * size, K(0));
    }
}

/* The member's final row will name what was watched, by its number from 0. The first doubt of each
 * kind stays. */
INLINE void note_doubt(scalar *watch, int doubt, mask lanes, real watched) {
    store_live(watch, doubt, both(lanes, at_most(load_row(watch, doubt), K(0))), watched + 1);
}

#endif
