/* The search for roots within a step. A piece is passed if its range leaves out zero. Otherwise it
 * is halved until it is smooth and its nodes show that it is monotone or keeps to one side. The
 * nodes of such pieces then have every change of sign between them. */
#ifndef TUMBLE_KERNELS_WITHIN_ROOTS_H
#define TUMBLE_KERNELS_WITHIN_ROOTS_H

#include "queue.h"
#include "within/piece.h"

enum { MOST_PIECES = 1 << 15 };

/* Nodes in a row that are on one side. The section's side is its sign, or 2 where it is no number.
 * That of the stops has a bit for each that holds, and that of the guards is 1 if any does. */
typedef struct {
    real side, from, to;
} stretch;

/* The first stretch after a change of side, and the one before it. */
typedef struct {
    stretch before, found;
    mask is_found, is_over; /* it has begun, and has ended within the step */
} excursion;

INLINE real middle_of(stretch nodes) { return K(0.5) * (nodes.from + nodes.to); }

/* A value within the noise of zero changes nothing, unless the section ends there. */
INLINE real side_at(model m, int kind, const piece *p, int j, const real *noise, mask is_end,
                    real last) {
    if (kind == WATCH_SECTION) {
        const real g = p->values[0][j];
        const real least = choose(is_end, K(0), noise[0]);
        const real on_zero = choose(is_end, K(0), last);
        return choose(less(least, g), K(1),
                      choose(less(g, -least), K(-1), choose(is_defined(g), on_zero, K(2))));
    }
    real side = K(0);
    NO_UNROLL for (int i = WATCHED_COUNT(m, kind) - 1; i >= 0; i--) {
        const real holds = truth_of(less(noise[i], p->values[i][j]));
        side = kind == WATCH_STOPS ? madd(K(2), side, holds) : most_of(side, holds);
    }
    return side;
}

/* Whether the nodes show all that one formula's sign does on the piece. */
INLINE mask shows_signs(const real *values, range whole, real noise) {
    const panel_shape shape = shape_of_panel(values);
    const mask by_range = either(at_most(whole.high, noise), at_most(-noise, whole.low));
    const mask by_nodes = either(at_most(shape.bounds.high + whole.rough, noise),
                                 at_most(-noise, shape.bounds.low - whole.rough));
    const mask is_smooth = at_most(whole.rough, madd(K(1e-3), width_of(shape.bounds), noise));
    const mask is_void = but_not(shape.is_void, less(K(0), whole.rough));
    const mask has_flat = both(holds_zero(whole), less(noise, whole.rough));
    return either(either(but_not(by_range, has_flat), is_void),
                  either(both(by_nodes, either(is_smooth, less(noise, nearest_of(shape.bounds)))),
                         both(shape.is_monotone, is_smooth)));
}

/* The number of a formula that the piece does not settle, or -1. A stop or a guard that cannot hold
 * needs no more. */
INLINE real unsettled_by(model m, int kind, const piece *p, const real *noise) {
    real unsettled = K(-1);
    NO_UNROLL for (int i = 0; i < WATCHED_COUNT(m, kind); i++) {
        const range whole = p->ranges[WATCHED_AT(m, kind) + i];
        const real least =
            kind == WATCH_STOPS ? choose(less(noise[i], whole.rough), K(0), noise[i]) : noise[i];
        const mask never = kind == WATCH_SECTION ? no_lanes() : at_most(whole.high, least);
        unsettled = choose(either(never, shows_signs(p->values[i], whole, noise[i])), unsettled,
                           splat((scalar)(WATCHED_AT(m, kind) + i)));
    }
    return unsettled;
}

INLINE stretch choose_stretch(mask where, stretch a, stretch otherwise) {
    const stretch chosen = {choose(where, a.side, otherwise.side),
                            choose(where, a.from, otherwise.from),
                            choose(where, a.to, otherwise.to)};
    return chosen;
}

/* Returns the lanes in which it ends a stretch that is shorter than the way to this node. The
 * middle of that stretch could lie next to its start. */
INLINE mask add_node(excursion *x, mask lanes, real side, real at) {
    const stretch fresh = {side, at, at};
    const mask changes = but_not(lanes, equals(side, x->found.side));
    const mask begins = but_not(changes, x->is_found);
    const mask ends = both(changes, x->is_found);
    x->is_over = either(x->is_over, ends);
    x->before = choose_stretch(begins, x->found, x->before);
    x->found = choose_stretch(begins, fresh, x->found);
    x->found.to = choose(but_not(lanes, x->is_over), at, x->found.to);
    x->is_found = either(x->is_found, begins);
    return both(ends, less(x->found.to - x->found.from, at - x->found.to));
}

/* Returns the lanes that take the piece, of those that it has settled. */
INLINE mask add_piece(model m, int kind, const walk *w, const piece *p, mask settled,
                      const real *noise, excursion *x) {
    excursion next = *x;
    mask is_thin = no_lanes();
    NO_UNROLL for (int j = 1; j < NODES; j++) {
        const mask is_end = j == NODES - 1 ? at_most(w->length, p->to) : no_lanes();
        const mask is_gap = /* a root may be of the form 0/0 */
            kind == WATCH_SECTION
                ? but_not(is_indivisible(w, p), either(is_end, is_defined(p->values[0][j])))
                : no_lanes();
        is_thin = either(is_thin, add_node(&next, but_not(settled, either(next.is_over, is_gap)),
                                           side_at(m, kind, p, j, noise, is_end, next.found.side),
                                           node_of(p, j)));
    }
    const mask taken =
        kind == WATCH_GUARDS ? settled : but_not(settled, but_not(is_thin, is_indivisible(w, p)));
    x->before = choose_stretch(taken, next.before, x->before);
    x->found = choose_stretch(taken, next.found, x->found);
    x->is_found = either(x->is_found, both(taken, next.is_found));
    x->is_over = either(x->is_over, both(taken, next.is_over));
    return taken;
}

/* Of a piece with a jump: whether rounding hides the sign on one side of it. */
INLINE mask jumps_from_zero(model m, int kind, const piece *p, const real *noise) {
    mask hidden = no_lanes();
    NO_UNROLL for (int i = 0; i < WATCHED_COUNT(m, kind); i++) {
        const range ends = spanning(absolute(p->values[i][0]), absolute(p->values[i][NODES - 1]));
        hidden = either(hidden, both(both(less(K(0), ends.low), at_most(ends.low, noise[i])),
                                     less(K(100) * noise[i], ends.high)));
    }
    return hidden;
}

/* From the length `from`, at which no stop or guard counts as holding. A walk for the guards ends
 * where one first holds. */
APART excursion find_excursion(model m, const step_path *path, int kind, scalar *watch, mask lanes,
                               real from, const real *noise) {
    const stretch start = {K(0), from, from};
    excursion x = {start, start, no_lanes(), no_lanes()};
    piece p;
    walk w = start_walk(path, lanes, from, &p);
    NO_UNROLL for (int count = 0; any(w.open); count++) {
        examine_piece(m, path, kind, &p, 1);
        if (count == 0 && kind == WATCH_SECTION) {
            x.found.side = side_at(m, kind, &p, 0, noise, no_lanes(), K(0));
        }
        const real unsettled = unsettled_by(m, kind, &p, noise);
        const mask settled = both(w.open, either(less(unsettled, K(0)), is_indivisible(&w, &p)));
        const mask taken = any(settled) ? add_piece(m, kind, &w, &p, settled, noise, &x) : settled;
        const mask given_up =
            but_not(both(w.open, is_out_of_pieces(watch, count, MOST_PIECES)), settled);
        /* What lies beyond the first root of a stop does not matter. */
        const mask has_stopped = kind == WATCH_STOPS ? both(given_up, x.is_found) : no_lanes();
        note_doubt(watch, DOUBT_UNSETTLED, but_not(given_up, has_stopped), unsettled);
        x.is_over = either(x.is_over, has_stopped);
        const mask is_at_jump =
            both(both(w.open, is_indivisible(&w, &p)), at_most(K(0), unsettled));
        if (kind != WATCH_GUARDS && any(is_at_jump)) {
            note_doubt(watch, DOUBT_LEVEL, both(is_at_jump, jumps_from_zero(m, kind, &p, noise)),
                       unsettled);
        }
        walk_on(&w, &p, taken);
        w.open = but_not(w.open, either(given_up, kind == WATCH_GUARDS ? x.is_found : x.is_over));
    }
    return x;
}

/* The first length after `low` at which a stop or a guard holds, given that one does at `high`. It
 * aims just beyond the noise, by chords and now and then by halving. `which` gets its number. */
APART real first_holding(model m, const step_path *path, int kind, mask lanes, real low, real high,
                         const real *noise, real *which) {
    enum { AT_NEW, AT_LOW, AT_HIGH, MOST_ROUNDS = 200 };
    const real grain = grain_of(path);
    real values[WATCHED_ROOM][NODES];
    real lengths[3] = {high, low, high};
    sample_path(m, path, kind, lengths, 3, values, 0);
    NO_UNROLL for (int round = 0; round < MOST_ROUNDS; round++) {
        real share = K(1);
        mask is_near = every_lane();
        NO_UNROLL for (int i = 0; i < WATCHED_COUNT(m, kind); i++) {
            const real *g = values[i];
            const real root = (noise[i] + noise[i] - g[AT_LOW]) / (g[AT_HIGH] - g[AT_LOW]);
            const mask holds = less(noise[i], g[AT_HIGH]);
            *which = choose(both(lanes, holds), splat((scalar)i), *which);
            share = choose(holds, least_of(choose(is_defined(root), root, K(0.5)), share), share);
            is_near = but_not(is_near, less(K(3) * noise[i], g[AT_HIGH]));
        }
        lanes = but_not(both(lanes, less(grain, high - low)), is_near);
        if (!any(lanes)) {
            break;
        }
        const real guess = madd(round % 3 == 2 ? K(0.5) : share, high - low, low);
        lengths[AT_NEW] =
            least_of(most_of(guess, madd(K(0.5), grain, low)), madd(K(-0.5), grain, high));
        sample_path(m, path, kind, lengths, 1, values, 0);
        mask holds = no_lanes();
        NO_UNROLL for (int i = 0; i < WATCHED_COUNT(m, kind); i++) {
            holds = either(holds, less(noise[i], values[i][AT_NEW]));
        }
        NO_UNROLL for (int i = 0; i < WATCHED_COUNT(m, kind); i++) {
            real *g = values[i];
            g[AT_HIGH] = choose(holds, g[AT_NEW], g[AT_HIGH]);
            g[AT_LOW] = choose(holds, g[AT_LOW], g[AT_NEW]);
        }
        high = choose(both(lanes, holds), lengths[AT_NEW], high);
        low = choose(but_not(lanes, holds), lengths[AT_NEW], low);
    }
    return high;
}

/* A bracket of lengths as one of times. A step that a switch has cut ends on its interpolant, and a
 * partial step may find a root there a little later. */
INLINE root_bracket along(model m, const step_path *path, root_bracket within) {
    const mask may_overrun = HAS_GUARDS(m) ? at_most(absolute(path->h), within.to) : no_lanes();
    within.to = with_sense(path, choose(may_overrun, within.to * K(1 + 1.0 / 1024), within.to));
    within.from = with_sense(path, within.from);
    return within;
}

#endif
