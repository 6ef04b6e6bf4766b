/* The sizes of a tangent's coordinates (vectors.h), which owe nothing to the units or the origin. A
 * turn counts in radians, a shift in radii of gyration r, a rate of turn against the member's own
 * rate Ω, and a speed against L Ω, with L its own length. With T the duration, at its start
 *
 *     Ω² = w² + |w'| + |δw'| + |δv'| + 1/T²          L = r + (|v| + |v'|/Ω) / Ω.
 *
 * δw' is what a radian and a change of v by its own size do to w', and δv' what a unit shift does
 * to v'. So a body that starts at rest has the rate at which its forces would swing it. A shot
 * counts a shift against L too, which keeps Newton's equations in scale. */
#ifndef TUMBLE_KERNELS_TANGENTS_SIZES_H
#define TUMBLE_KERNELS_TANGENTS_SIZES_H

#include "tangents/vectors.h"

INLINE real length_of(vec3 a) { return value_part(root(dot(a, a))); }

/* Entry i of vector j, from -1 to 1, of vectors in no special direction. */
INLINE real odd_entry(int j, int i) {
    const int mixed = (7 * j + 3) * (7 * j + 3) * (i + 5) % 1009 * (i * i + 11 * j + 29) % 1009;
    return splat((scalar)(2 * mixed - 1009) / 1009);
}

/* Those sizes, each times its entry of such a vector. */
INLINE state varied_oddly(model m, state s, const coordinates *sizes) {
    coordinates change = {{K(0)}};
    EACH_COORDINATE(m, i) { change.of[i] = odd_entry(0, i) * sizes->of[i]; }
    return varied_by(m, s, &change);
}

/* The sizes of the model's coordinates, given those of the turn, the shift, v and w. */
INLINE coordinates model_sizes(model m, real turn, real shift, real speed, real rate) {
    const screw k = inverse_mass_diagonal(m);
    coordinates sizes = {{K(0)}};
    UNROLL for (int i = 0; i < MODEL_COORDINATES(PLAN(m)); i++) {
        sizes.of[i] = i < COORDINATE_L   ? turn
                      : i < COORDINATE_P ? rate / component(k.angular, i % 3)
                      : i < COORDINATE_X ? speed / component(k.linear, i % 3)
                                         : shift;
    }
    return sizes;
}

INLINE screw accelerations(model m, state s, real t, coordinates sizes) {
    return inverse_mass_times(m, shared_rates(m, varied_oddly(m, s, &sizes), t).mu);
}

/* Each of the user's states has the size of its value or, if that is more, of what it may gain in
 * the time 1/Ω or at a tick. Later passes reach the states that read only others. */
INLINE void add_user_sizes(model m, state s, real t, real rate, coordinates *sizes) {
    enum { PASSES = 4 };
    real *own = sizes->of + MODEL_COORDINATES(PLAN(m));
    NO_UNROLL for (int pass = 0; pass < PASSES; pass++) {
        const state near = varied_oddly(m, s, sizes);
        const user_states rates = shared_rates(m, near, t).user;
        user_states updates = zero_users();
        if (HAS_PROGRAM(m, PROGRAM_UPDATES)) {
            work_out(m, PROGRAM_UPDATES, near, t, updates.of);
        }
        EACH_OWN_STATE(m, i) {
            const real gain = PLAN(m)->tick_rate[i] ? updates.of[i] : rates.of[i] / rate;
            const real size = most_of(most_of(absolute(s.user.of[i]), absolute(gain)),
                                      absolute(tangent_part(gain)));
            own[i] =
                value_part(choose(but_not(is_bounded(size), less(K(0), own[i])), size, own[i]));
        }
    }
    EACH_OWN_STATE(m, i) { own[i] = choose(less(K(0), own[i]), own[i], K(1)); }
}

/* Into the block TANGENTS. Returns L/r. */
OUTLINE real find_sizes(model m, scalar *block, mask lanes, state s, real t, scalar duration) {
    const screw xi = inverse_mass_times(m, s.mu);
    const real speed = length_of(xi.linear);
    const screw turned = accelerations(m, s, t, model_sizes(m, K(1), K(0), speed, K(0)));
    real stiffness = length_of(turned.angular) + length_of(vector_tangent(turned.angular));
    if (FOLLOWS_POSITION(m)) {
        const screw shifted = accelerations(m, s, t, model_sizes(m, K(0), K(1), K(0), K(0)));
        stiffness += length_of(vector_tangent(shifted.linear));
    }
    const real slowest = duration != 0 ? splat(1 / duration) : K(0);
    const real rate = value_part(root(madd(slowest, slowest, dot(xi.angular, xi.angular)) +
                                      choose(is_bounded(stiffness), stiffness, K(0))));
    const real radius = PLAN(m)->vehicle ? 1 / root(inverse_radius_squared(m)) : K(0);
    const real length = radius + (speed + length_of(turned.linear) / rate) / rate;
    coordinates sizes = model_sizes(m, K(1), length, length * rate, rate);
    if (KERNEL_USER_NUMBERS > 0 && PLAN(m)->first_noise > 0) {
        add_user_sizes(m, s, t, rate, &sizes);
    }
    UNROLL for (int i = COORDINATE_X; i < MODEL_COORDINATES(PLAN(m)); i++) {
        sizes.of[i] = SHOOTS(m) ? length : radius;
    }
    store_live(block, TANGENTS_RATE, lanes, rate);
    store_coordinates(m, block, SIZES, lanes, &sizes);
    EACH_COORDINATE(m, i) { sizes.of[i] = 1 / sizes.of[i]; }
    store_coordinates(m, block, RECIPROCAL_SIZES, lanes, &sizes);
    return PLAN(m)->vehicle ? length / radius : K(1);
}

#endif
