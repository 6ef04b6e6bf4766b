/* A step's share of the measures. Each measure is made from gauges, and a gauge keeps the maximum
 * or the integral of one formula from some time on (src/study/measures.c).
 *
 * Measures never change a step. So a step is cut into panels, until each gauge is resolved on each
 * to the tolerance, relative to the range of its values so far. That finds kinks and jumps as well.
 * A panel also ends where a gauge begins, and at a new maximum: so every value that counts is the
 * formula's own, and no polynomial's. */
#ifndef TUMBLE_KERNELS_MEASURES_STEP_H
#define TUMBLE_KERNELS_MEASURES_STEP_H

#include "within/panel.h"
#include "within/path.h"

enum { GAUGE_ROOM = KERNEL_GAUGES > 0 ? KERNEL_GAUGES : 1 };

/* A gauge that needs more in one step gets no value. */
enum { MOST_PANELS = 1 << 16 };

#define EACH_GAUGE(m, i) NO_UNROLL for (int i = 0; i < PLAN(m)->gauges; i++)

/* Times are lengths here, from the step's start. */
typedef struct {
    real from, to, length; /* of the panel, and of the step */
    real tolerance;
    real values[GAUGE_ROOM][NODES];
    real means[GAUGE_ROOM];
    real sizes[GAUGE_ROOM]; /* of PROGRAM_GAUGE_SIZES, once a panel of this step has failed */
    mask rough;             /* it is too long */
    real peak;              /* where a new maximum lies within it, or else its end */
} panel;

INLINE real gauge_start(model m, const step_path *path, int i) {
    return parameter(m, PLAN(m)->gauges_at + i) - absolute(path->t);
}

INLINE real with_sense(const step_path *path, real length) {
    return choose(less(path->h, K(0)), -length, length);
}

INLINE void evaluate_panel(model m, const step_path *path, panel *p) {
    NO_UNROLL for (int j = 0; j < NODES; j++) {
        const real elapsed = with_sense(
            path, j == NODES - 1 ? p->to : madd(K(panel_nodes[j]), p->to - p->from, p->from));
        real values[GAUGE_ROOM];
        work_out(m, PROGRAM_GAUGES, state_on_path(m, path, elapsed), path->t + elapsed, values);
        UNROLL for (int i = 0; i < PLAN(m)->gauges; i++) { p->values[i][j] = values[i]; }
    }
}

INLINE void look_for_peak(panel *p, int i, mask lanes, real at, real above) {
    const real top = top_of_panel(p->values[i], &at);
    const real then = madd(at, p->to - p->from, p->from);
    const mask inside =
        both(less(madd(p->tolerance, p->length, p->from), then), less(then, p->peak));
    p->peak = choose(both(both(lanes, inside), less(above, top)), then, p->peak);
}

/* Takes in the extremes, and returns the lanes in which the panel does not resolve the gauge. */
INLINE mask judge_gauge(model m, scalar *gauge, panel *p, int i, mask lanes) {
    const panel_figures f = sum_up_panel(p->values[i]);
    const mask begun = less(K(0), load_row(gauge, GAUGE_BEGUN));
    const real least = choose(but_not(begun, less(f.least, load_row(gauge, GAUGE_LEAST))),
                              load_row(gauge, GAUGE_LEAST), f.least);
    const real most = choose(but_not(begun, less(load_row(gauge, GAUGE_MOST), f.most)),
                             load_row(gauge, GAUGE_MOST), f.most);
    store_live(gauge, GAUGE_BEGUN, lanes, K(1));
    store_live(gauge, GAUGE_LEAST, lanes, least);
    store_live(gauge, GAUGE_MOST, lanes, most);
    p->means[i] = f.mean;

    const real rounding = K(4 * EPSILON) * (p->sizes[i] + absolute(f.mean));
    const real allowed = madd(p->tolerance, most - least, rounding);
    lanes = both(lanes, is_defined(load_row(gauge, GAUGE_SUM)));
    if (i >= PLAN(m)->peak_gauges) {
        return both(lanes, less(allowed * p->length, f.error * (p->to - p->from)));
    }
    const real above = most + madd(K(1e-3) * p->tolerance, most - least, rounding);
    const mask near = both(lanes, less(above, f.most + (f.most - f.least)));
    const mask rough = both(near, less(allowed, f.error));
    const mask may_turn = but_not(near, either(rough, rises_to_an_end(p->values[i], f.most)));
    if (RARELY(any(may_turn))) {
        look_for_peak(p, i, may_turn, f.most_at, above);
    }
    return rough;
}

INLINE void judge_panel(model m, scalar *gauges, const step_path *path, panel *p, mask lanes,
                        int gives_up) {
    const mask divisible = less(p->tolerance * p->length, p->to - p->from);
    p->rough = no_lanes();
    p->peak = p->to;
    EACH_GAUGE(m, i) {
        scalar *gauge = gauges + i * GAUGE_ROWS * TILE;
        const mask counting = both(lanes, at_most(gauge_start(m, path, i), p->from));
        const mask rough = both(divisible, judge_gauge(m, gauge, p, i, counting));
        p->rough = either(p->rough, rough);
        if (gives_up) {
            store_live(gauge, GAUGE_SUM, rough, undefined());
        }
    }
}

/* The sum of a maximum is zero, unless a value was not finite. */
INLINE void add_panel(model m, scalar *gauges, const step_path *path, const panel *p, mask lanes) {
    const real span = with_sense(path, p->to - p->from);
    EACH_GAUGE(m, i) {
        scalar *gauge = gauges + i * GAUGE_ROWS * TILE;
        const mask counting = both(lanes, at_most(gauge_start(m, path, i), p->from));
        const real gain = p->means[i] * (i < PLAN(m)->peak_gauges ? K(0) : span);
        const wide_real sum =
            exact_sum(load_row(gauge, GAUGE_SUM), gain + load_row(gauge, GAUGE_SUM_TAIL));
        store_live(gauge, GAUGE_SUM, counting, sum.head);
        store_live(gauge, GAUGE_SUM_TAIL, counting, sum.tail);
    }
}

INLINE void find_gauge_sizes(model m, const step_path *path, panel *p, mask lanes) {
    real sizes[GAUGE_ROOM];
    work_out(m, PROGRAM_GAUGE_SIZES, path->next, path->t + path->h, sizes);
    EACH_GAUGE(m, i) {
        p->sizes[i] = choose(both(lanes, is_bounded(sizes[i])), sizes[i], p->sizes[i]);
    }
}

/* Adds the step from s to `next` to the rows of these gauges. A step of no length adds its state.
 */
APART void measure_step(model m, scalar *gauges, const scalar *clock, scalar tolerance, mask lanes,
                        state s, state next, real t, real h) {
    step_path path;
    panel p;
    path.s = s;
    path.next = next;
    path.t = t;
    path.h = h;
    path.clock = clock;
    if (!IS_ADAPTIVE(m)) {
        fit_path(m, &path, lanes);
    }
    p.from = K(0);
    p.length = absolute(h);
    p.tolerance = splat(tolerance);
    EACH_GAUGE(m, i) { p.sizes[i] = K(0); }
    real width = p.length;
    real limit = p.length;
    mask may_widen = lanes;
    mask sized = no_lanes();
    NO_UNROLL for (int count = 0; any(lanes); count++) {
        p.to = least_of(p.from + width, limit);
        EACH_GAUGE(m, i) {
            const real start = gauge_start(m, &path, i);
            p.to = choose(both(less(p.from, start), less(start, p.to)), start, p.to);
        }
        evaluate_panel(m, &path, &p);
        judge_panel(m, gauges, &path, &p, lanes, count >= MOST_PANELS);
        const mask taken = but_not(lanes, either(p.rough, less(p.peak, p.to)));
        add_panel(m, gauges, &path, &p, taken);
        if (RARELY(any(but_not(p.rough, sized)))) {
            find_gauge_sizes(m, &path, &p, p.rough);
            sized = either(sized, p.rough);
        }
        width = choose(p.rough, K(0.5) * (p.to - p.from),
                       choose(both(taken, may_widen), width + width, width));
        may_widen = taken;
        limit = choose(either(taken, p.rough), p.length, p.peak);
        p.from = choose(taken, p.to, p.from);
        lanes = but_not(lanes, but_not(taken, less(p.to, p.length)));
    }
}

#endif
