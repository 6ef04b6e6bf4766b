/* A function on a panel, which is a step or a part of one, from its values at seven nodes: those of
 * Lobatto's rule of order 6, and of its extension to order 10 (Gander and Gautschi, 2000). */
#ifndef TUMBLE_KERNELS_WITHIN_PANEL_H
#define TUMBLE_KERNELS_WITHIN_PANEL_H

#include "formula/range.h"

enum { NODES = 7, MIDDLE_NODE = NODES / 2 };

/* As shares of the panel: (1 ± √(2/3))/2 and (1 ± 1/√5)/2. */
TABLE double panel_nodes[NODES] = {
    0, 0.09175170953613698, 0.27639320225002106, 0.5, 0.7236067977499789, 0.908248290463863, 1};

/* Of the nodes before the middle one. */
TABLE double fine_weights[MIDDLE_NODE] = {11.0 / 420, 36.0 / 245, 125.0 / 588};
TABLE double coarse_weights[MIDDLE_NODE] = {1.0 / 12, 0, 5.0 / 12};

typedef struct {
    real mean, error; /* the error is that of the coarse rule */
    real least, most;
    real most_at; /* the share of that node */
} panel_figures;

INLINE panel_figures sum_up_panel(const real *values) {
    panel_figures f = {values[MIDDLE_NODE], K(0), values[0], values[0], K(0)};
    UNROLL for (int j = 0; j < MIDDLE_NODE; j++) {
        const real pair =
            (values[j] - values[MIDDLE_NODE]) + (values[NODES - 1 - j] - values[MIDDLE_NODE]);
        f.mean = madd(K(fine_weights[j]), pair, f.mean);
        f.error = madd(K(fine_weights[j] - coarse_weights[j]), pair, f.error);
    }
    f.error = absolute(f.error);
    UNROLL for (int j = 1; j < NODES; j++) {
        const mask higher = less(f.most, values[j]);
        f.most_at = choose(higher, K(panel_nodes[j]), f.most_at);
        f.most = choose(higher, values[j], f.most);
        f.least = choose(less(values[j], f.least), values[j], f.least);
    }
    return f;
}

typedef struct {
    range bounds;
    mask is_monotone;
    mask is_void; /* no node has a number */
} panel_shape;

/* Of a smooth function. Between nodes, it is taken to bend at most twice as much as the sharpest
 * three of them do. A NaN at any node leaves NaNs as its bounds. */
INLINE panel_shape shape_of_panel(const real *values) {
    const double gap = 0.5 - panel_nodes[2]; /* the widest */
    range nodes = point(values[0]);
    range slopes = point((values[1] - values[0]) * K(1 / panel_nodes[1]));
    real slope = slopes.low;
    real bend = K(0);
    real sum = values[0];
    mask any_number = is_defined(values[0]);
    UNROLL for (int j = 1; j < NODES; j++) {
        const real next =
            (values[j] - values[j - 1]) * K(1 / (panel_nodes[j] - panel_nodes[j - 1]));
        const double reach = panel_nodes[j] - panel_nodes[j > 1 ? j - 2 : 0];
        bend = most_of(bend, absolute(next - slope) * K(1 / reach));
        slope = next;
        nodes = make_range(least_of(nodes.low, values[j]), most_of(nodes.high, values[j]), K(0));
        slopes = make_range(least_of(slopes.low, slope), most_of(slopes.high, slope), K(0));
        sum = sum + values[j];
        any_number = either(any_number, is_defined(values[j]));
    }
    bend = madd(K(0), sum, bend);
    const mask is_monotone = at_most(K(2 * gap) * bend, nearest_of(slopes));
    const real more = choose(is_monotone, K(0), K(0.5 * gap * gap) * bend);
    const panel_shape shape = {make_range(nodes.low - more, nodes.high + more, K(0)), is_monotone,
                               but_not(every_lane(), any_number)};
    return shape;
}

/* Whether the highest value is at an end, and the values rise too steeply there to have turned. */
INLINE mask rises_to_an_end(const real *values, real most) {
    const real *last = values + NODES - 1;
    const mask left = less(K(0.25) * absolute(values[1] - values[2]), values[0] - values[1]);
    const mask right = less(K(0.25) * absolute(last[-1] - last[-2]), last[0] - last[-1]);
    return either(both(at_most(most, values[0]), left), both(at_most(most, last[0]), right));
}

/* Newton's divided differences of the polynomial through the values. */
INLINE void fit_panel(const real *values, real *differences) {
    UNROLL for (int j = 0; j < NODES; j++) { differences[j] = values[j]; }
    UNROLL for (int order = 1; order < NODES; order++) {
        UNROLL for (int j = NODES - 1; j >= order; j--) {
            differences[j] = (differences[j] - differences[j - 1]) *
                             K(1 / (panel_nodes[j] - panel_nodes[j - order]));
        }
    }
}

INLINE real value_on_fit(const real *differences, real share) {
    real value = differences[NODES - 1];
    UNROLL for (int j = NODES - 2; j >= 0; j--) {
        value = madd(value, share - K(panel_nodes[j]), differences[j]);
    }
    return value;
}

/* The top of that polynomial, by Newton's method from the share `at`, which moves there. It may lie
 * outside the panel. */
INLINE real top_of_panel(const real *values, real *at) {
    enum { ROUNDS = 4 };
    real differences[NODES];
    real top = K(0);
    fit_panel(values, differences);
    NO_UNROLL for (int round = 0; round < ROUNDS; round++) {
        real slope = K(0);
        real bend = K(0); /* half the second derivative */
        top = differences[NODES - 1];
        UNROLL for (int j = NODES - 2; j >= 0; j--) {
            const real away = *at - K(panel_nodes[j]);
            bend = madd(bend, away, slope);
            slope = madd(slope, away, top);
            top = madd(top, away, differences[j]);
        }
        *at = choose(less(bend, K(0)), *at - slope / (bend + bend), *at);
    }
    return top;
}

#endif
