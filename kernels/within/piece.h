/* A piece of a step: the values of one kind of watched formula at the seven nodes, and the ranges
 * of all. A walk takes a step in pieces from left to right. It halves a piece that does not settle
 * its question, and doubles again after two that do. Times are lengths here, from the step's start.
 */
#ifndef TUMBLE_KERNELS_WITHIN_PIECE_H
#define TUMBLE_KERNELS_WITHIN_PIECE_H

#include "within/panel.h"
#include "within/path.h"
#include "within/watched.h"

typedef struct {
    real from, to;
    real values[WATCHED_ROOM][NODES]; /* from the first of the kind */
    range ranges[WATCHED_ROOM];
} piece;

INLINE real node_of(const piece *p, int j) {
    return j == NODES - 1 ? p->to : madd(K(panel_nodes[j]), p->to - p->from, p->from);
}

#define IS_KIND(kind, wanted, exists) ((exists) && (kind) == (wanted))

/* An event happens where its value is zero. A stop or a guard holds where its value is above. */
INLINE void find_values(model m, int kind, state s, real t, real *values) {
    if (IS_KIND(kind, WATCH_SECTION, PLAN(m)->section_senses)) {
        values[0] = section_event(m, s, t).value;
    } else if (IS_KIND(kind, WATCH_STOPS, has_stops(m))) {
        real sides[2 * MAX_STOPS];
        stop_sides(m, s, t, sides);
        UNROLL for (int i = 0; i < PLAN(m)->stops; i++) {
            values[i] = gap_between(sides + 2 * i).value;
        }
    } else if (IS_KIND(kind, WATCH_GUARDS, HAS_GUARDS(m))) {
        work_out(m, PROGRAM_GUARDS, s, time_within_step(m, t), values);
    } else if (IS_KIND(kind, WATCH_GAUGES, HAS_MEASURES(m))) {
        work_out(m, PROGRAM_GAUGES, s, t, values);
    } else if (IS_KIND(kind, WATCH_PUSHES, HAS_PUSHES(m))) {
        work_out(m, PROGRAM_PUSHES, s, time_within_step(m, t), values);
    }
}

/* At each of so many lengths. `tracks` may be NULL. This is the kernel's one copy of that work. */
APART void sample_path(model m, const step_path *path, int kind, const real *lengths, int count,
                       real (*values)[NODES], real (*tracks)[NODES]) {
    m.start = path->t;
    NO_UNROLL for (int j = 0; j < count; j++) {
        const real elapsed = with_sense(path, lengths[j]);
        const state s = state_on_path(m, path, elapsed);
        const real t = time_on_path(path, lengths[j]);
        real found[WATCHED_ROOM + TRACK_ROOM];
        find_values(m, kind, s, t, found);
        NO_UNROLL for (int i = 0; i < WATCHED_COUNT(m, kind); i++) {
            values[i][j] = value_part(found[i]);
        }
        if (HAS_PROGRAM(m, PROGRAM_TRACKS) && tracks) {
            find_tracks(m, PROGRAM_TRACKS, s, t, found);
            if (HAS_PROGRAM(m, PROGRAM_INNER_TRACKS)) {
                find_tracks(m, PROGRAM_INNER_TRACKS, s, t, found + PLAN(m)->tracks);
            }
            NO_UNROLL for (int i = 0; i < PLAN(m)->tracks + PLAN(m)->inner_tracks; i++) {
                tracks[i][j] = value_part(found[i]);
            }
        }
    }
}

INLINE void examine_piece(model m, const step_path *path, int kind, piece *p, int with_ranges) {
    real lengths[NODES];
    real tracks[TRACK_ROOM][NODES];
    UNROLL for (int j = 0; j < NODES; j++) { lengths[j] = node_of(p, j); }
    sample_path(m, path, kind, lengths, NODES, p->values, with_ranges ? tracks : 0);
    if (with_ranges) {
        range box[TRACK_ROOM];
        NO_UNROLL for (int i = 0; i < PLAN(m)->tracks + PLAN(m)->inner_tracks; i++) {
            box[i] = shape_of_panel(tracks[i]).bounds;
        }
        find_ranges(m, box, p->ranges);
    }
}

/* The clock can tell no shorter length within this step. */
INLINE real grain_of(const step_path *path) {
    return K(2 * EPSILON) * (absolute(path->t) + absolute(path->h));
}

typedef struct {
    real width, length, grain;
    mask open; /* the lanes that have not reached the end */
    mask may_widen;
} walk;

INLINE walk start_walk(const step_path *path, mask lanes, real from, piece *p) {
    const walk w = {absolute(path->h), absolute(path->h), grain_of(path), lanes, lanes};
    p->from = from;
    p->to = w.length;
    return w;
}

INLINE mask is_indivisible(const walk *w, const piece *p) {
    return at_most(p->to - p->from, w->grain);
}

/* After a jump, which takes a piece of the least width, the whole rest is tried. */
INLINE void walk_on(walk *w, piece *p, mask taken) {
    const real width = p->to - p->from;
    w->width =
        choose(but_not(taken, is_indivisible(w, p)), choose(w->may_widen, width + width, width),
               choose(taken, w->length, K(0.5) * width));
    w->may_widen = taken;
    w->open = but_not(w->open, but_not(taken, less(p->to, w->length)));
    p->from = choose(taken, p->to, p->from);
    p->to = least_of(p->from + w->width, w->length);
}

/* The pieces that one walk may take. A member that has once run out of them gets fewer. */
INLINE mask is_out_of_pieces(const scalar *watch, int count, int most) {
    return less(choose(less(K(0), load_row(watch, DOUBT_UNSETTLED)), K(128), splat((scalar)most)),
                splat((scalar)count));
}

#endif
