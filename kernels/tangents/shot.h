/* A shot: a member's run to its return to the section, with the derivative of that map, for the
 * periodic orbits of src/orbits. It has a tangent for each coordinate. They stay one step behind
 * the orbit, so that they can be taken to any time within its last step. */
#ifndef TUMBLE_KERNELS_TANGENTS_SHOT_H
#define TUMBLE_KERNELS_TANGENTS_SHOT_H

#include "events.h"
#include "methods/step.h"
#include "pack.h"
#include "rows/conserved.h"
#include "tangents/sizes.h"
#include "tangents/switch.h"

INLINE scalar *found_tile(model m, const struct batch *b, int first) {
    return state_tile(m, b, first) + FOUND_AT(PLAN(m)) * TILE;
}

APART real section_level(model m, state s, real t) {
    return PLAN(m)->section_senses ? section_event(m, s, t).value : K(0);
}

/* s, with the motion itself as its tangent. */
INLINE state along_motion(model m, state s, real t) {
    return changing_by(m, s, shared_rates(m, s, t));
}

INLINE void find_levels(model m, state s, real *levels) {
    const state_columns all = columns_of(m, s, energy_for(m, EVERY_COLUMN, s, K(0)), EVERY_COLUMN);
    real columns[COLUMNS];
    UNROLL for (int c = 0; c < COLUMNS; c++) { columns[c] = column_of(&all, c); }
    const struct conserved now = conserved_of_rigid(PLAN(m)->vehicle, columns,
                                                    has_rotor(m) ? rotor_momentum(m) : no_vector());
    levels[LEVEL_SECTION] = section_level(m, s, K(0));
    levels[LEVEL_ENERGY] = now.energy;
    levels[LEVEL_LL] = now.ll;
    levels[LEVEL_PP] = now.pp;
    levels[LEVEL_LP] = now.lp;
    put_three(levels + LEVEL_ANGULAR, now.angular);
    put_three(levels + LEVEL_LINEAR, now.linear);
}

/* A start that is meant to be on the section may fall just short of it. That crossing is none. */
INLINE void pass_over_start(model m, const struct batch *b, int first, real level, real approach) {
    const real rate = load_row(block_tile(m, b, first, BLOCK_TANGENTS), TANGENTS_RATE);
    store_row(block_tile(m, b, first, BLOCK_COUNT), COUNT_AFTER,
              madd(K(2), absolute(level / approach), root(K(EPSILON)) / rate));
}

OUTLINE void start_shot(model m, const struct batch *b, const struct launch *job, int first) {
    scalar *block = block_tile(m, b, first, BLOCK_TANGENTS);
    scalar *found = found_tile(m, b, first);
    const state s = current_state(m, b, first);
    find_sizes(m, block, every_lane(), s, K(0), (scalar)job->end);
    store_state(m, block_tile(m, b, first, BLOCK_SHOT), SHOT_ROWS, s);
    NO_UNROLL for (int j = 0; j < PLAN(m)->coordinates; j++) {
        const int at = FOUND_COORDINATE(PLAN(m), j);
        real levels[LEVELS];
        store_row(block, TANGENT_ROW(PLAN(m), j) + j, K(1));
        find_levels(m, with_tangent(m, block, j, s), levels);
        store_row(found, at + FOUND_SIZE, load_row(block, TANGENT_ROW(PLAN(m), SIZES) + j));
        UNROLL for (int k = 0; k < LEVELS; k++) {
            store_row(found, FOUND_LEVELS + k, levels[k]);
            store_row(found, at + FOUND_SLOPES + k, tangent_part(levels[k]));
        }
    }
    const real level = section_level(m, along_motion(m, s, K(0)), K(0));
    store_row(found, FOUND_APPROACH, tangent_part(level));
    if (job->section.starts_on) {
        pass_over_start(m, b, first, level, tangent_part(level));
    }
}

/* The state at the time t, from that before the last step, with tangent j. */
INLINE state shot_at(model m, const struct batch *b, int first, mask lanes, int j, real t) {
    const scalar *shot = block_tile(m, b, first, BLOCK_SHOT);
    const real since = load_row(shot, SHOT_TIME);
    const state s =
        with_tangent(m, block_tile(m, b, first, BLOCK_TANGENTS), j, load_state(m, shot, SHOT_ROWS));
    const mask moves = both(lanes, less(absolute(since), absolute(t)));
    return any(moves) ? choose_state(m, moves, shared_step(m, s, since, t - since, moves).s, s) : s;
}

/* As a step from s, at the time t, is taken. */
OUTLINE void follow_shot(model m, const struct batch *b, int first, mask lanes, state s, real t) {
    scalar *block = block_tile(m, b, first, BLOCK_TANGENTS);
    scalar *shot = block_tile(m, b, first, BLOCK_SHOT);
    const real since = load_row(shot, SHOT_TIME);
    const step_ends last = {load_state(m, shot, SHOT_ROWS), s, since, t - since, t};
    m.signs = 0; /* they are those of the new step */
    NO_UNROLL for (int j = 0; j < PLAN(m)->coordinates; j++) {
        state moved = shot_at(m, b, first, lanes, j, t);
        moved = HAS_GUARDS(m) ? over_switch(m, watch_tile(m, b, first), lanes, last, moved) : moved;
        const coordinates a = coordinates_of(m, block, moved);
        store_coordinates(m, block, j, lanes, &a);
    }
    store_lanes(m, shot, SHOT_ROWS, lanes, s);
    store_live(shot, SHOT_TIME, lanes, t);
}

/* At a time within the last step. A neighbour meets a surface a little sooner or later, and so each
 * image loses as much of the motion as keeps it on that surface. */
OUTLINE void end_shot(model m, const struct batch *b, int first, mask lanes, real t) {
    const scalar *block = block_tile(m, b, first, BLOCK_TANGENTS);
    scalar *found = found_tile(m, b, first);
    NO_UNROLL for (int j = 0; j < PLAN(m)->coordinates; j++) {
        const state s = shot_at(m, b, first, lanes, j, t);
        coordinates image = coordinates_of(m, block, s);
        if (PLAN(m)->section_senses) {
            const state moving = along_motion(m, s, t);
            const coordinates motion_itself = coordinates_of(m, block, moving);
            add_multiple(m, &image,
                         -tangent_part(section_level(m, s, t)) /
                             tangent_part(section_level(m, moving, t)),
                         &motion_itself);
        }
        EACH_COORDINATE(m, i) {
            store_live(found, FOUND_COORDINATE(PLAN(m), j) + FOUND_IMAGE + i, lanes, image.of[i]);
        }
    }
    store_live(found, FOUND_TIME, lanes, t);
}

#endif
