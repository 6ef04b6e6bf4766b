/* The search for the fraction u of a bracket at which an event function g is zero. It keeps its
 * numbers in spare rows of the record, to leave the step its registers. */
#ifndef TUMBLE_KERNELS_SEARCH_H
#define TUMBLE_KERNELS_SEARCH_H

#include "events.h"

typedef struct {
    real u, g;
} probe;

enum { MAX_PROBES = 80 };

enum search_row {
    SEARCH_OLDER_G = BRACKET_BEFORE,
    SEARCH_OLD_G = BRACKET_AFTER,
    SEARCH_OLDER_U = BRACKET_TO,
    SEARCH_OLD_U,
    SEARCH_LOW,
    SEARCH_HIGH,
    SEARCH_SWING, /* g(0) - g(1) */
    SEARCH_ARCH,  /* A and B of cubic_guess() */
    SEARCH_TWIST,
    /* An event function that may jump has no slope, and keeps these instead. */
    SEARCH_LOW_G = SEARCH_ARCH,
    SEARCH_HIGH_G,
    SEARCH_NEAREST /* the smaller of |g(0)| and |g(1)|, since the other may be at a pole */
};

/* Returns the root of the chord. */
INLINE real start_search(scalar *tile, int may_jump) {
    const real before = load_row(tile, BRACKET_BEFORE);
    const real after = load_row(tile, BRACKET_AFTER);
    const real swing = before - after;
    if (may_jump) {
        store_row(tile, SEARCH_LOW_G, before);
        store_row(tile, SEARCH_HIGH_G, after);
        store_row(tile, SEARCH_NEAREST, least_of(absolute(before), absolute(after)));
    }
    store_row(tile, SEARCH_OLDER_U, K(0));
    store_row(tile, SEARCH_OLD_U, K(1));
    store_row(tile, SEARCH_LOW, K(0));
    store_row(tile, SEARCH_HIGH, K(1));
    store_row(tile, SEARCH_SWING, swing);
    /* An infinite event function leaves no chord. */
    return may_jump ? choose(at_most(swing * K(0), K(0)), before / swing, K(0.5)) : before / swing;
}

INLINE mask in_bracket(const scalar *tile, real u) {
    return both(less(load_row(tile, SEARCH_LOW), u), less(u, load_row(tile, SEARCH_HIGH)));
}

/* A better first guess, from the slopes at both ends: the root of the cubic
 * g(0) - swing u + u (1 - u) (A + B u). */
INLINE real cubic_guess(scalar *tile, real chord_root, real first_slope) {
    const real swing = load_row(tile, SEARCH_SWING);
    const real arch = first_slope + swing;
    const real twist = -(swing + load_row(tile, BRACKET_SLOPE) + arch);
    store_row(tile, SEARCH_ARCH, arch);
    store_row(tile, SEARCH_TWIST, twist);
    real u = chord_root;
    UNROLL for (int round = 0; round < 3; round++) {
        const real bulge = madd(twist, u, arch);
        const real g = madd(u * (1 - u), bulge, swing * (chord_root - u));
        u = u - g / madd(u * (1 - u), twist, madd(1 - (u + u), bulge, -swing));
    }
    return choose(in_bracket(tile, u), u, chord_root);
}

/* The correction to u by Halley's method, with the curvature of that cubic. */
INLINE real sloped_correction(const scalar *tile, probe now, real slope) {
    const real bend =
        madd(load_row(tile, SEARCH_TWIST), madd(K(-3), now.u, K(1)), -load_row(tile, SEARCH_ARCH));
    return now.g * slope / madd(now.g, bend, -(slope * slope));
}

/* Of an event function that may jump. An infinity or a NaN is no root. */
INLINE mask is_root(const scalar *tile, event_value g) {
    return at_most(
        madd(K(-2 * EPSILON), load_row(tile, SEARCH_NEAREST) + g.size, absolute(g.value)), K(0));
}

/* Whether a probe lies before a jump that takes a stop's function above zero. The member then stops
 * at the bracket's other end, where its condition holds. */
INLINE mask is_short(const scalar *tile, real u, event_value g) {
    return but_not(less(u, load_row(tile, SEARCH_HIGH)), is_root(tile, g));
}

/* Narrows the bracket to a probe, and returns the lanes that must search on. */
INLINE mask narrow_search(scalar *tile, real u, event_value g, int may_jump) {
    const real swing = load_row(tile, SEARCH_SWING);
    const mask early = less(K(0), choose(less(swing, K(0)), -g.value, g.value));
    const real low = choose(early, u, load_row(tile, SEARCH_LOW));
    const real high = choose(early, load_row(tile, SEARCH_HIGH), u);
    const mask wide = less(K(EPSILON), high - low);
    store_row(tile, SEARCH_LOW, low);
    store_row(tile, SEARCH_HIGH, high);
    if (!may_jump) {
        return both(less(K(2 * EPSILON) * (absolute(swing) + g.size), absolute(g.value)), wide);
    }
    /* A probe may hit 0/0 at a jump or at a root. The other side tells which. */
    const real defined = choose(at_most(g.value, g.value), g.value, K(0));
    store_row(tile, SEARCH_LOW_G, choose(early, defined, load_row(tile, SEARCH_LOW_G)));
    store_row(tile, SEARCH_HIGH_G, choose(early, load_row(tile, SEARCH_HIGH_G), defined));
    return but_not(wide, is_root(tile, g));
}

/* After the last probe: whether the event function passes zero, or steps over it by no more than
 * rounding errors can. At a pole or a jump it does neither. */
INLINE mask passes_zero(const scalar *tile, event_value g) {
    const real gap = absolute(load_row(tile, SEARCH_HIGH_G) - load_row(tile, SEARCH_LOW_G));
    const real slack = K(BY_PRECISION(1e-3, 0.25)) * absolute(load_row(tile, SEARCH_SWING));
    return either(is_root(tile, g), at_most(gap - slack, slack * K(0)));
}

/* A member stops where its condition holds, and not a rounding before. So a requirement with the
 * same threshold judges every stopped member alike. A float must also clear it as a double. */
INLINE mask is_short_of_stop(real u, event_value g) {
    return both(at_most(g.value, K(BY_PRECISION(0, EPSILON)) * g.size),
                both(less(K(0), u), less(u, K(1))));
}

INLINE real nudge(const scalar *tile, real u, event_value g, int probes) {
    const real gap = madd(K(0.125 * EPSILON), g.size, absolute(g.value));
    const real more = madd(K(0.5 * EPSILON), u, gap / absolute(load_row(tile, SEARCH_SWING)));
    return least_of(K(1), madd(splat((scalar)(probes < 8 ? 1 : 1 << probes / 3)), more, u));
}

INLINE real secant_slope(probe a, probe b) { return (a.u - b.u) / (a.g - b.g); }

/* Inverse quadratic interpolation through the last three probes. */
INLINE real interpolated_guess(scalar *tile, probe now) {
    const probe old = {load_row(tile, SEARCH_OLD_U), load_row(tile, SEARCH_OLD_G)};
    const probe older = {load_row(tile, SEARCH_OLDER_U), load_row(tile, SEARCH_OLDER_G)};
    store_row(tile, SEARCH_OLDER_U, old.u);
    store_row(tile, SEARCH_OLDER_G, old.g);
    store_row(tile, SEARCH_OLD_U, now.u);
    store_row(tile, SEARCH_OLD_G, now.g);
    const real slope = secant_slope(now, old);
    const real bend = (slope - secant_slope(old, older)) / (now.g - older.g);
    return madd(now.g, madd(bend, old.g, -slope), now.u);
}

/* Bisects where the guess leaves the bracket, and every other time once the search drags on. */
INLINE real guarded_guess(const scalar *tile, real guess, int probes) {
    return choose(probes < 8 || probes % 2 ? in_bracket(tile, guess) : no_lanes(), guess,
                  K(0.5) * (load_row(tile, SEARCH_LOW) + load_row(tile, SEARCH_HIGH)));
}

#endif
