/* Retractions τ from the algebra to the group, and their tangents (Bou-Rabee and Marsden, 2009,
 * 4.22-4.27). With x = (b, a), B(x) is the inverse of the left-trivialised tangent: a curve
 * g τ(x(t)) with body velocity ξ has x' = B(x) ξ. The right-trivialised one is B(-x). On SO(3),
 *
 *     B(a) = α I + â/2 + γ a aᵀ,     with α and γ functions of s = a·a:
 *
 *     cayley   α = 1                   γ = 1/4
 *     exp      α = (√s/2) cot(√s/2)    γ = (1 - α)/s
 *     skew     α = (1 + √(1 - s))/2    γ = -1/(4α)
 *
 * On SE(3), exp adds the derivative of that along b, and cayley has the linear part
 * (I + â/2)(v + b × w/2). Outside a chart, half a turn for exp and s > 1 for skew, all is NaN. */
#ifndef TUMBLE_KERNELS_GROUPS_RETRACTION_H
#define TUMBLE_KERNELS_GROUPS_RETRACTION_H

#include "groups/cayley.h"
#include "math/trig.h"

/* The translation of a screw motion: k0 b + k1 a × b + k2 (a·b) a. For a unit axis a and the angle
 * θ, the factors are sin θ, 1 - cos θ and θ - sin θ. */
INLINE vec3 screw_shift(vec3 b, vec3 a, real k0, real k1, real k2) {
    return add_scaled(add_scaled(scale(k0, b), k1, cross(a, b)), k2 * dot(a, b), a);
}

/* With u = θ/2: sin u / u = 1 + u² S(u²) and cos u = 1 + u² C(u²), which need no division by θ. */
INLINE motion exp_motion(screw x) {
    const real s = dot(x.angular, x.angular);
    const real square = K(0.25) * s;
    real sine_rest = polynomial(sine_series, BY_PRECISION(8, 5), square);
    real cosine_rest = polynomial(cosine_series, BY_PRECISION(8, 5), square);
    const mask large = less(K(0.6), square);
    if (any(large)) {
        const real u = root(square);
        const phase half = sine_cosine(u);
        sine_rest = choose(large, (half.sin / u - 1) / square, sine_rest);
        cosine_rest = choose(large, (half.cos - 1) / square, cosine_rest);
    }
    const real sinc = madd(square, sine_rest, K(1));
    const real cosine = madd(square, cosine_rest, K(1));
    motion by;
    by.turn = quaternion(cosine, scale(K(0.5) * sinc, x.angular));
    by.shift = screw_shift(x.linear, x.angular, sinc * cosine, K(0.5) * sinc * sinc,
                           K(-0.25) * madd(sinc, cosine_rest, sine_rest));
    return by;
}

INLINE int is_cayley(model m) { return PLAN(m)->retraction == RETRACTION_CAYLEY; }

INLINE motion retract(model m, screw x) {
    if (PLAN(m)->retraction == RETRACTION_EXP) {
        return exp_motion(x);
    }
    const screw half = scale_screw(m, K(0.5), x);
    const real quarter = dot(half.angular, half.angular);
    const real w = PLAN(m)->retraction == RETRACTION_SKEW ? K(0.5) + root(K(0.25) - quarter) : K(1);
    motion by;
    by.turn = normalise(quaternion(w, half.angular));
    by.shift = cayley_shift(half, 2 / (1 + quarter));
    return by;
}

/* The pose of a stage: g, after a coast (state.h), times τ(x). The momentum stays as it is in body
 * axes. */
INLINE state placed_after(model m, state s, vec3 coast, screw x) {
    if (is_cayley(m)) {
        return cayley_placed(m, s, scale_screw(m, K(0.5), x), coast);
    }
    state there = moved(m, s, retract(m, x), coast);
    there.mu = s.mu;
    return there;
}

INLINE state placed(model m, state s, screw x) { return placed_after(m, s, no_vector(), x); }

/* Coasts, moves by τ(x), and ends a step. */
INLINE state retracted_after(model m, state s, vec3 coast, screw x) {
    if (is_cayley(m)) {
        return cayley_moved(m, s, scale_screw(m, K(0.5), x), coast);
    }
    return on_group(moved(m, s, retract(m, x), coast));
}

INLINE state retracted(model m, state s, screw x) { return retracted_after(m, s, no_vector(), x); }

/* A point x, with α and γ there and their first two derivatives in s; skew has no derivatives. */
typedef struct {
    screw x;
    real alpha[3], gamma[3];
} chart;

/* γ of exp is Σ |B(2k + 2)| s^k / (2k + 2)!, with the Bernoulli numbers B. */
TABLE scalar gamma_series[] = {
    (scalar)0.08333333333333333,    (scalar)0.001388888888888889,   (scalar)3.306878306878307e-05,
    (scalar)8.267195767195768e-07,  (scalar)2.08767569878681e-08,   (scalar)5.284190138687493e-10,
    (scalar)1.3382536530684679e-11, (scalar)3.3896802963225827e-13, (scalar)8.586062056277845e-15,
    (scalar)2.174868698558062e-16,  (scalar)5.5090028283602295e-18, (scalar)1.3954464685812522e-19,
    (scalar)3.534707039629467e-21,  (scalar)8.953517427037546e-23,  (scalar)2.267952452337683e-24,
    (scalar)5.744790668872202e-26,  (scalar)1.455172475614865e-27,  (scalar)3.6859949406653103e-29,
    (scalar)9.336734257095045e-31,  (scalar)2.36502241570063e-32,   (scalar)5.990671762482134e-34,
    (scalar)1.5174548844682903e-35, (scalar)3.843758125454189e-37,  (scalar)9.736353072646691e-39,
    (scalar)2.466247044200681e-40,  (scalar)6.247076741820743e-42,  (scalar)1.5824030244644914e-43};

INLINE chart exp_chart(screw x, real s, int terms) {
    chart at = {x, {K(0), K(0), K(0)}, {splat(gamma_series[terms - 1]), K(0), K(0)}};
    UNROLL for (int k = terms - 2; k >= 0; k--) {
        at.gamma[2] = madd(at.gamma[2], s, at.gamma[1] + at.gamma[1]);
        at.gamma[1] = madd(at.gamma[1], s, at.gamma[0]);
        at.gamma[0] = madd(at.gamma[0], s, splat(gamma_series[k]));
    }
    return at;
}

INLINE chart chart_at(model m, screw x) {
    const real s = dot(x.angular, x.angular);
    chart at = {x, {K(1), K(0), K(0)}, {K(0.25), K(0), K(0)}};
    if (PLAN(m)->retraction == RETRACTION_SKEW) {
        at.alpha[0] = madd(K(0.5), root(1 - s), K(0.5));
        at.gamma[0] = K(-0.25) / at.alpha[0];
    } else if (PLAN(m)->retraction == RETRACTION_EXP) {
        at = exp_chart(x, s, BY_PRECISION(7, 4));
        const mask large = less(K(0.1), s);
        if (any(large)) {
            /* Adds zero inside the chart, and NaN outside. */
            const chart far =
                exp_chart(x, madd(K(0), root(K(PI * PI) - s), s), BY_PRECISION(27, 14));
            UNROLL for (int i = 0; i < 3; i++) {
                at.gamma[i] = choose(large, far.gamma[i], at.gamma[i]);
            }
        }
        at.alpha[0] = madd(-s, at.gamma[0], K(1));
        at.alpha[1] = madd(-s, at.gamma[1], -at.gamma[0]);
        at.alpha[2] = madd(-s, at.gamma[2], -2 * at.gamma[1]);
    }
    return at;
}

/* The chart at -x. */
INLINE chart mirrored(model m, chart at) {
    at.x = negate_screw(m, at.x);
    return at;
}

#endif
