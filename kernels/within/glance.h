/* The cheap first test of a step: which lanes need a search within it, and for what.
 *
 * The block WATCH has an arc for the section, for each maximum and for each track. The tracks' arcs
 * make a box, and the ranges over that box clear most steps. A larger box that was found clear is
 * kept, so that a step within it needs no ranges at all. When that box is renewed depends on the
 * other lanes; but it clears only steps that their own boxes would, so no result does. */
#ifndef TUMBLE_KERNELS_WITHIN_GLANCE_H
#define TUMBLE_KERNELS_WITHIN_GLANCE_H

#include "within/arc.h"
#include "within/watched.h"

enum { ARC_ROOM = 1 + GAUGE_ROOM + TRACK_ROOM };

#define EACH_PEAK_ARC(m, i) \
    UNROLL for (int i = 0; i < (HAS_MEASURES(m) ? PLAN(m)->peak_arcs : 0); i++)
#define EACH_ARC(m, i) UNROLL for (int i = 0; i < TRACK_ARC(PLAN(m), PLAN(m)->tracks); i++)
#define IS_STEADY_ARC(m, i) ((i) >= TRACK_ARC(PLAN(m), PLAN(m)->moving_tracks))

/* The lanes that need a search, for each kind. */
typedef struct {
    mask section, stops, guards, pushes;
    mask gauges, rough_gauges; /* the panels of the second need ranges too */
} suspects;

INLINE suspects no_suspects(void) {
    const mask none = no_lanes();
    const suspects found = {none, none, none, none, none, none};
    return found;
}

/* In the order of the arcs. */
INLINE void find_arc_values(model m, state s, real t, real *values) {
    if (PLAN(m)->section_senses) {
        values[0] = section_event(m, s, t).value;
    }
    if (HAS_MEASURES(m) && PLAN(m)->peak_arcs) {
        work_out(m, PROGRAM_GAUGES, s, t, values + PEAK_ARC(PLAN(m), 0));
    }
    if (HAS_PROGRAM(m, PROGRAM_TRACKS)) {
        find_tracks(m, PROGRAM_TRACKS, s, t, values + TRACK_ARC(PLAN(m), 0));
    }
}

/* What a glance needs of the measures: their rows, and the time at the step's end. */
typedef struct {
    const scalar *rows;
    real until;
} gauge_view;

/* The value that gauge i must pass to count as a new maximum. It has none before it begins. */
INLINE real record_of(gauge_view gauges, int i) {
    const scalar *gauge = gauges.rows + i * GAUGE_ROWS * TILE;
    const real most = load_row(gauge, GAUGE_MOST);
    return choose(less(K(0), load_row(gauge, GAUGE_BEGUN)), most, undefined());
}

/* The lanes in which a gauge has yet to begin, or has lost its value. */
INLINE mask is_idle(model m, gauge_view gauges, int i) {
    return either(
        less(absolute(gauges.until), parameter(m, PLAN(m)->gauges_at + i)),
        but_not(every_lane(), is_defined(load_row(gauges.rows, i * GAUGE_ROWS + GAUGE_SUM))));
}

/* Whether the step, if it is smooth, has no new maximum but at its ends. */
INLINE mask peaks_at_an_end(model m, arc a, gauge_view gauges, int i) {
    const real most = most_of(record_of(gauges, i), most_of(a.first, a.last));
    const real spread = most - load_row(gauges.rows, i * GAUGE_ROWS + GAUGE_LEAST);
    const real slack = madd(splat(m.gauge_tolerance), spread, K(4 * EPSILON) * absolute(most));
    return both(is_bounded(a.early + a.late), at_most(range_of_arc(a).high, most + slack));
}

/* Whether the section, if it is smooth, has no root that its ends hide. */
INLINE mask section_is_plain(model m, arc a, int is_sharp) {
    const mask plain = IS_ADAPTIVE(m) ? ends_show_roots(a) : is_far_or_steep(a);
    return is_sharp && !IS_ADAPTIVE(m) ? either(plain, ends_show_roots(a)) : plain;
}

/* The box of the step's tracks, wider by `reach` times its widths on each side. */
INLINE void find_box(model m, const scalar *watch, real reach, range *box) {
    NO_UNROLL for (int i = 0; i < PLAN(m)->tracks; i++) {
        const arc a = load_arc(watch, TRACK_ARC(PLAN(m), i));
        const range own = range_of_arc(a);
        const real more = reach * madd(K(2), overshoot_of(a), width_of(own));
        box[i] = make_range(own.low - more, own.high + more, K(0));
    }
    NO_UNROLL for (int i = 0; i < PLAN(m)->inner_tracks; i++) {
        box[PLAN(m)->tracks + i] = whole_line();
    }
}

INLINE mask is_in_clear_box(model m, const scalar *watch, const arc *arcs) {
    mask inside = less(K(0), load_row(watch, WATCH_HAS_BOX));
    EACH_TRACK(m, i) {
        const arc a = arcs[TRACK_ARC(PLAN(m), i)];
        const int is_steady = i >= PLAN(m)->moving_tracks;
        const real low = is_steady ? a.last : least_of(a.first, a.last) - overshoot_of(a);
        const real high = is_steady ? a.last : most_of(a.first, a.last) + overshoot_of(a);
        inside = both(inside, both(at_most(load_row(watch, WATCH_BOX(PLAN(m), i)), low),
                                   at_most(high, load_row(watch, WATCH_BOX(PLAN(m), i) + 1))));
    }
    return inside;
}

/* The lanes in which any of a kind may be above zero or, with `by_rough`, may be rough. */
INLINE mask any_above_zero(model m, const range *ranges, int kind, int by_rough) {
    mask above = no_lanes();
    NO_UNROLL for (int i = WATCHED_AT(m, kind); i < WATCHED_AT(m, kind) + NEEDED_COUNT(m, kind);
                   i++) {
        above = either(above, less(K(0), by_rough ? ranges[i].rough : ranges[i].high));
    }
    return above;
}

/* Those that these ranges leave. Without `with_arcs`, a smooth section or gauge counts as clear. */
APART suspects suspects_by(model m, const scalar *watch, gauge_view gauges, const range *ranges,
                           int with_arcs) {
    suspects found = no_suspects();
    if (PLAN(m)->section_senses) {
        const mask plain = with_arcs ? section_is_plain(m, load_arc(watch, 0), 1) : every_lane();
        found.section = but_not(either(less(K(0), ranges[0].rough), but_not(every_lane(), plain)),
                                less(K(0), nearest_of(ranges[0])));
    }
    found.stops = has_stops(m) ? any_above_zero(m, ranges, WATCH_STOPS, 0) : no_lanes();
    found.guards = any_above_zero(m, ranges, WATCH_GUARDS, 0);
    found.pushes = any_above_zero(m, ranges, WATCH_PUSHES, 1);
    NO_UNROLL for (int i = 0; i < (HAS_MEASURES(m) ? PLAN(m)->gauges : 0); i++) {
        const range gauge = ranges[WATCHED_AT(m, WATCH_GAUGES) + i];
        const mask below =
            i < PLAN(m)->peak_gauges ? at_most(gauge.high, record_of(gauges, i)) : no_lanes();
        const mask counts = with_arcs ? but_not(every_lane(), is_idle(m, gauges, i)) : every_lane();
        found.rough_gauges =
            either(found.rough_gauges, but_not(both(counts, less(K(0), gauge.rough)), below));
        if (with_arcs && i < PLAN(m)->peak_arcs) {
            const arc a = load_arc(watch, PEAK_ARC(PLAN(m), i));
            const mask plain =
                either(peaks_at_an_end(m, a, gauges, i), both(below, is_bounded(a.first + a.last)));
            found.gauges = either(found.gauges, but_not(counts, plain));
        }
    }
    found.gauges = either(found.gauges, found.rough_gauges);
    return found;
}

INLINE mask any_suspect(suspects found) {
    return either(either(found.section, found.stops),
                  either(either(found.guards, found.pushes), found.gauges));
}

/* Tries a new clear box in these lanes. Its reach grows while that succeeds, and one that has
 * shrunk below a step waits some steps. */
INLINE void renew_clear_box(model m, scalar *watch, gauge_view gauges, mask lanes, range *ranges) {
    const real kept = load_row(watch, WATCH_REACH);
    const real reach = choose(less(K(0), kept), kept, K(4));
    const mask tried = both(lanes, at_most(K(1), reach));
    mask clear = no_lanes();
    if (any(tried)) {
        range box[TRACK_ROOM];
        find_box(m, watch, reach, box);
        find_ranges(m, box, ranges);
        clear = but_not(tried, any_suspect(suspects_by(m, watch, gauges, ranges, 0)));
        NO_UNROLL for (int i = 0; i < PLAN(m)->tracks; i++) {
            store_live(watch, WATCH_BOX(PLAN(m), i), clear, box[i].low);
            store_live(watch, WATCH_BOX(PLAN(m), i) + 1, clear, box[i].high);
        }
        store_live(watch, WATCH_HAS_BOX, clear, K(1));
    }
    store_live(watch, WATCH_REACH, lanes,
               least_of(K(4096), reach * choose(but_not(tried, clear), K(0.25), K(2))));
}

INLINE mask has_plain_arcs(model m, const arc *arcs, gauge_view gauges) {
    mask plain = PLAN(m)->section_senses ? section_is_plain(m, arcs[0], 0) : every_lane();
    EACH_PEAK_ARC(m, i) {
        plain = both(plain, either(is_idle(m, gauges, i),
                                   peaks_at_an_end(m, arcs[PEAK_ARC(PLAN(m), i)], gauges, i)));
    }
    return plain;
}

/* Whether the step of these arcs, which ends at the time `until`, is clear in all these lanes.
 * Nearly every step is. */
INLINE int is_clear_at_a_glance(model m, const struct batch *b, int first, mask lanes,
                                const arc *arcs, real until) {
    const scalar *watch = watch_tile(m, b, first);
    const gauge_view gauges = {block_tile(m, b, first, BLOCK_MEASURES), until};
    const mask plain = has_plain_arcs(m, arcs, gauges);
    return !any(
        but_not(lanes, HAS_RANGES(m) ? both(plain, is_in_clear_box(m, watch, arcs)) : plain));
}

/* If it is not, with its arcs in the block WATCH. In the lanes whose pushes are suspect, `ranges`
 * gets those of the step. */
INLINE suspects find_suspects(model m, const struct batch *b, int first, mask lanes, real until,
                              range *ranges) {
    scalar *watch = watch_tile(m, b, first);
    const gauge_view gauges = {block_tile(m, b, first, BLOCK_MEASURES), until};
    arc arcs[ARC_ROOM];
    EACH_ARC(m, i) { arcs[i] = load_arc(watch, i); }
    mask outside = HAS_RANGES(m) ? but_not(lanes, is_in_clear_box(m, watch, arcs)) : no_lanes();
    if (any(outside)) { /* The others join in, so that their boxes fall due together. */
        const int is_due = any(both(outside, at_most(K(1), load_row(watch, WATCH_REACH))));
        renew_clear_box(m, watch, gauges, is_due ? lanes : outside, ranges);
        outside = but_not(outside, is_in_clear_box(m, watch, arcs));
    }
    lanes = either(but_not(lanes, has_plain_arcs(m, arcs, gauges)), outside);
    if (!any(lanes)) {
        return no_suspects();
    }
    range box[TRACK_ROOM];
    find_box(m, watch, K(0), box);
    find_ranges(m, box, ranges);
    const suspects all = suspects_by(m, watch, gauges, ranges, 1);
    const suspects found = {both(lanes, all.section), both(lanes, all.stops),
                            both(lanes, all.guards),  both(lanes, all.pushes),
                            both(lanes, all.gauges),  both(lanes, all.rough_gauges)};
    return found;
}

#endif
