/* A step's share of the measures. Each measure is made from gauges, and a gauge keeps the maximum
 * or the integral of one formula from some time on (src/study/measures.c).
 *
 * Measures never change a step. So a step is cut into panels, until each gauge is resolved on each
 * to the tolerance, relative to the range of its values so far. That finds kinks and jumps as well,
 * and the ranges of within/piece.h find a pulse between the nodes.
 * A panel also ends where a gauge begins, and at a new maximum: so every value that counts is the
 * formula's own, and no polynomial's. */
#ifndef TUMBLE_KERNELS_MEASURES_STEP_H
#define TUMBLE_KERNELS_MEASURES_STEP_H

#include "error_norm.h"
#include "within/piece.h"

/* A gauge that needs more in one step gets no value. */
enum { MOST_PANELS = 1 << 16 };

#define EACH_GAUGE(m, i) NO_UNROLL for (int i = 0; i < PLAN(m)->gauges; i++)

typedef struct {
    piece at;
    real length, grain; /* of the step */
    real tolerance;
    mask has_ranges;
    real means[GAUGE_ROOM];
    real noise[WATCHED_ROOM]; /* their rounding errors, once a panel of this step has failed */
    mask rough;               /* it is too long */
    real peak;                /* where a new maximum lies within it, or else its end */
} panel;

INLINE real gauge_start(model m, const step_path *path, int i) {
    return parameter(m, PLAN(m)->gauges_at + i) - absolute(path->t);
}

INLINE void look_for_peak(panel *p, int i, mask lanes, real at, real above) {
    const real top = top_of_panel(p->at.values[i], &at);
    const real then = madd(at, p->at.to - p->at.from, p->at.from);
    const mask inside =
        both(less(madd(p->tolerance, p->length, p->at.from), then), less(then, p->peak));
    p->peak = choose(both(both(lanes, inside), less(above, top)), then, p->peak);
}

/* The lanes in which a feature of this height may lie between the nodes, and matter. */
INLINE mask may_hide(const panel *p, range whole, real allowed) {
    return both(both(p->has_ranges, less(p->grain, p->at.to - p->at.from)),
                less(allowed, whole.rough));
}

/* Takes in the extremes, and returns the lanes in which the panel does not resolve the gauge. */
INLINE mask judge_gauge(model m, scalar *gauge, panel *p, int i, mask lanes) {
    const panel_figures f = sum_up_panel(p->at.values[i]);
    const mask begun = less(K(0), load_row(gauge, GAUGE_BEGUN));
    const real least = choose(but_not(begun, less(f.least, load_row(gauge, GAUGE_LEAST))),
                              load_row(gauge, GAUGE_LEAST), f.least);
    const real most = choose(but_not(begun, less(load_row(gauge, GAUGE_MOST), f.most)),
                             load_row(gauge, GAUGE_MOST), f.most);
    store_live(gauge, GAUGE_BEGUN, lanes, K(1));
    store_live(gauge, GAUGE_LEAST, lanes, least);
    store_live(gauge, GAUGE_MOST, lanes, most);
    p->means[i] = f.mean;

    const real rounding = madd(K(4 * EPSILON), absolute(f.mean), p->noise[i] + LEAST_SIZE);
    const real allowed = madd(p->tolerance, most - least, rounding);
    lanes = both(lanes, is_defined(load_row(gauge, GAUGE_SUM)));
    const real span = p->at.to - p->at.from;
    const mask divisible = less(p->tolerance * p->length, span);
    const range whole = p->at.ranges[WATCHED_AT(m, WATCH_GAUGES) + i];
    if (i >= PLAN(m)->peak_gauges) {
        return both(lanes, either(both(divisible, less(allowed * p->length, f.error * span)),
                                  may_hide(p, whole, allowed * p->length / span)));
    }
    const real above = most + madd(K(1e-3) * p->tolerance, most - least, rounding);
    const mask near = both(lanes, less(above, f.most + (f.most - f.least)));
    const mask rough = both(near, less(allowed, f.error));
    const mask may_turn = but_not(near, either(rough, rises_to_an_end(p->at.values[i], f.most)));
    if (RARELY(any(may_turn))) {
        look_for_peak(p, i, may_turn, f.most_at, above);
    }
    return either(both(divisible, rough),
                  both(both(lanes, less(above, whole.high)), may_hide(p, whole, allowed)));
}

INLINE void judge_panel(model m, scalar *gauges, const step_path *path, panel *p, mask lanes,
                        int gives_up) {
    p->rough = no_lanes();
    p->peak = p->at.to;
    EACH_GAUGE(m, i) {
        scalar *gauge = gauges + i * GAUGE_ROWS * TILE;
        const mask counting = both(lanes, at_most(gauge_start(m, path, i), p->at.from));
        const mask rough = judge_gauge(m, gauge, p, i, counting);
        p->rough = either(p->rough, rough);
        if (gives_up) {
            store_live(gauge, GAUGE_SUM, rough, undefined());
        }
    }
}

/* The sum of a maximum is zero, unless a value was not finite. */
INLINE void add_panel(model m, scalar *gauges, const step_path *path, const panel *p, mask lanes) {
    const real span = with_sense(path, p->at.to - p->at.from);
    EACH_GAUGE(m, i) {
        scalar *gauge = gauges + i * GAUGE_ROWS * TILE;
        const mask counting = both(lanes, at_most(gauge_start(m, path, i), p->at.from));
        const real gain = p->means[i] * (i < PLAN(m)->peak_gauges ? K(0) : span);
        const wide_real sum =
            exact_sum(load_row(gauge, GAUGE_SUM), gain + load_row(gauge, GAUGE_SUM_TAIL));
        store_live(gauge, GAUGE_SUM, counting, sum.head);
        store_live(gauge, GAUGE_SUM_TAIL, counting, sum.tail);
    }
}

INLINE void find_gauge_noise(model m, const step_path *path, panel *p, mask lanes) {
    real noise[WATCHED_ROOM];
    find_noise(m, WATCH_GAUGES, path->next, path->until, noise);
    EACH_GAUGE(m, i) { p->noise[i] = choose(lanes, noise[i], p->noise[i]); }
}

/* Adds the step to the rows of these gauges. A step of no length adds its state. Outside the lanes
 * that are `rough`, the gauges are known to be smooth. */
APART void measure_step(model m, scalar *gauges, interpolant between, mask lanes, mask rough,
                        const step_ends *step) {
    step_path path;
    panel p;
    start_path(m, &path, between, lanes, *step);
    p.at.from = K(0);
    p.length = absolute(step->h);
    p.grain = grain_of(&path);
    p.tolerance = splat(m.gauge_tolerance);
    p.has_ranges = rough;
    EACH_GAUGE(m, i) {
        p.noise[i] = K(0);
        p.at.ranges[WATCHED_AT(m, WATCH_GAUGES) + i] = point(K(0));
    }
    real width = p.length;
    real limit = p.length;
    mask may_widen = lanes;
    mask sized = no_lanes();
    NO_UNROLL for (int count = 0; any(lanes); count++) {
        p.at.to = least_of(p.at.from + width, limit);
        EACH_GAUGE(m, i) {
            const real start = gauge_start(m, &path, i);
            p.at.to = choose(both(less(p.at.from, start), less(start, p.at.to)), start, p.at.to);
        }
        examine_piece(m, &path, WATCH_GAUGES, &p.at, any(both(lanes, rough)));
        judge_panel(m, gauges, &path, &p, lanes, count >= MOST_PANELS);
        const mask taken = but_not(lanes, either(p.rough, less(p.peak, p.at.to)));
        add_panel(m, gauges, &path, &p, taken);
        if (RARELY(any(but_not(p.rough, sized)))) {
            find_gauge_noise(m, &path, &p, p.rough);
            sized = either(sized, p.rough);
        }
        width = choose(p.rough, K(0.5) * (p.at.to - p.at.from),
                       choose(both(taken, may_widen), width + width, width));
        may_widen = taken;
        limit = choose(either(taken, p.rough), p.length, p.peak);
        p.at.from = choose(taken, p.at.to, p.at.from);
        lanes = but_not(lanes, but_not(taken, less(p.at.to, p.length)));
    }
}

#endif
