/* A smooth quantity over one step, as far as a glance can tell. At the share u of the step it is
 * its chord plus k u (1 - u), and two estimates of the bend k are known. */
#ifndef TUMBLE_KERNELS_WITHIN_ARC_H
#define TUMBLE_KERNELS_WITHIN_ARC_H

#include "formula/range.h"
#include "model.h"

typedef struct {
    real first, last;
    real early, late; /* the bends */
} arc;

INLINE arc load_arc(const scalar *watch, int i) {
    const int row = WATCH_ARC(i);
    const arc a = {load_row(watch, row + ARC_FIRST), load_row(watch, row + ARC_LAST),
                   load_row(watch, row + ARC_EARLY), load_row(watch, row + ARC_LATE)};
    return a;
}

INLINE void store_arc(scalar *watch, int i, mask lanes, arc a) {
    store_live(watch, WATCH_ARC(i) + ARC_FIRST, lanes, a.first);
    store_live(watch, WATCH_ARC(i) + ARC_LAST, lanes, a.last);
    store_live(watch, WATCH_ARC(i) + ARC_EARLY, lanes, a.early);
    store_live(watch, WATCH_ARC(i) + ARC_LATE, lanes, a.late);
}

/* The next of some even steps takes its bends from the last two second differences. */
INLINE arc arc_after(arc a, real value) {
    const arc next = {a.last, value, a.late, madd(K(-0.5), a.first + value, a.last)};
    return next;
}

/* From a value at the share u. */
INLINE real bend_through(real first, real last, double u, real value) {
    return K(1 / (u * (1 - u))) * (value - madd(K(u), last - first, first));
}

/* How far the bend may lie beyond both estimates. */
INLINE real bend_margin(arc a) {
    return madd(K(0.25), most_of(absolute(a.early), absolute(a.late)), absolute(a.early - a.late));
}

/* A parabola stays within its Bézier points, and within a quarter of its bend of its chord. */
INLINE range range_of_arc(arc a) {
    const real sag = least_of(a.early, a.late) - bend_margin(a);
    const real rise = most_of(a.early, a.late) + bend_margin(a);
    const real middle = K(0.5) * (a.first + a.last);
    const real low = least_of(a.first, a.last);
    const real high = most_of(a.first, a.last);
    return make_range(
        least_of(low, most_of(madd(K(0.5), sag, middle), madd(K(0.25), sag, low))),
        most_of(high, least_of(madd(K(0.5), rise, middle), madd(K(0.25), rise, high))), K(0));
}

/* A cheaper bound on how far that range goes beyond the ends. */
INLINE real overshoot_of(arc a) { return absolute(a.early) + absolute(a.late); }

/* A cheap test that its ends show whether it has a root: one of them is too far from zero. */
INLINE mask is_far_or_steep(arc a) {
    return less(K(2) * overshoot_of(a), most_of(absolute(a.first), absolute(a.last)));
}

/* A sharper one: it is monotone, or stays on one side. */
INLINE mask ends_show_roots(arc a) {
    const range whole = range_of_arc(a);
    const real bend = madd(K(2), bend_margin(a), most_of(absolute(a.early), absolute(a.late)));
    return either(at_most(bend, absolute(a.last - a.first)),
                  both(is_defined(bend), less(K(0), nearest_of(whole))));
}

#endif
