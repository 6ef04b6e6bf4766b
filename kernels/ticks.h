/* The ticks of the user's states. Those with one interval tick together, at t = 0 and after every
 * such interval, and no step spans a tick. A formula gives each state its next value, from those
 * before the tick. Noise goes on as n' = mean + memory (n - mean) + gain z, with z a normal draw.
 */
#ifndef TUMBLE_KERNELS_TICKS_H
#define TUMBLE_KERNELS_TICKS_H

#include "forces/total.h"
#include "math/random.h"
#include "pack.h"

/* For each interval: the lanes in which it ticks now, and how many such intervals have passed. */
typedef struct {
    mask due[MAX_TICK_RATES];
    real count[MAX_TICK_RATES];
    mask any_due;
    real t;
} tick;

#define HAS_TICKS(m) (KERNEL_USER_NUMBERS > 0 && PLAN(m)->tick_rates > 0)
#define EACH_TICK_RATE(m, r) \
    UNROLL for (int r = 0; r < (KERNEL_USER_NUMBERS > 0 ? PLAN(m)->tick_rates : 0); r++)

/* Since the start. It owes nothing to the step, and three ticks of 0.3 take 0.9 and no less. */
INLINE real time_of_tick(const struct launch *job, int r, real count) {
    return count * splat((scalar)job->ticks.numerator[r]) /
           splat((scalar)job->ticks.denominator[r]);
}

INLINE void add_tick(tick *now, const struct launch *job, int r, mask due, real count) {
    const real t = any(due) ? time_of_tick(job, r, count) : K(0);
    now->due[r] = due;
    now->count[r] = count;
    now->t = choose(due, job->end < 0 ? -t : t, now->t);
    now->any_due = either(now->any_due, due);
}

INLINE void no_tick(tick *now) {
    now->any_due = no_lanes();
    now->t = K(0);
}

/* After k fixed steps. */
INLINE void tick_at_step(model m, const struct launch *job, mask lanes, long long k, tick *now) {
    no_tick(now);
    EACH_TICK_RATE(m, r) {
        const long long count = k / job->ticks.steps[r];
        add_tick(now, job, r, count * job->ticks.steps[r] == k ? lanes : no_lanes(),
                 splat((scalar)count));
    }
}

/* Times that differ by no more than this factor are the same, as 3 × 0.1 and 0.3 are. */
#define SAME_TIME K(1 + 4 * EPSILON)

INLINE real ticks_until(const struct launch *job, int r, real t) {
    return rounded_down(absolute(t) / splat((scalar)job->ticks.every[r]) * SAME_TIME);
}

/* At the end of a step from t, where members have their own clocks. */
INLINE void tick_at_time(model m, const struct launch *job, mask lanes, real t, real until,
                         tick *now) {
    no_tick(now);
    EACH_TICK_RATE(m, r) {
        const real count = ticks_until(job, r, until);
        add_tick(now, job, r, both(lanes, less(ticks_until(job, r, t), count)), count);
    }
}

/* All but the noise. */
INLINE state updated(model m, state s, const tick *now) {
    if (HAS_PROGRAM(m, PROGRAM_UPDATES) && any(now->any_due)) {
        user_states next = zero_users();
        work_out(m, PROGRAM_UPDATES, s, now->t, next.of);
        EACH_USER_STATE(m, i) {
            if (PLAN(m)->tick_rate[i] > 0 && i < PLAN(m)->first_noise) {
                s.user.of[i] =
                    choose(now->due[PLAN(m)->tick_rate[i] - 1], next.of[i], s.user.of[i]);
            }
        }
    }
    return s;
}

/* In a group for sensitivity, the members that are the first but for one input have its noise too.
 */
APART real noise_draw(unsigned long long key, const double *members, long long group, real index) {
    scalar indices[LANES];
    scalar units[2][LANES];
    long long owners[LANES];
    store(indices, index);
    for (int i = 0; i < LANES; i++) {
        owners[i] = (long long)members[i];
    }
    NO_UNROLL for (int i = 0; i < LANES && group > 1; i++) {
        owners[i] -= owners[i] % group > 1 ? owners[i] % group : 0;
    }
    for (int i = 0; i < LANES; i++) {
        const random_bits counter = {(unsigned long long)(long long)indices[i],
                                     (unsigned long long)owners[i]};
        const random_bits bits = philox(key, counter);
        units[0][i] = to_unit_interval(bits.low);
        units[1][i] = to_unit_interval(bits.high);
    }
    return standard_normal(load(units[0]), load(units[1]));
}

/* Draw 0 gives the value before the first tick, with the whole spread, and draw k + 1 is tick k's.
 */
INLINE state with_next_noise(model m, const struct batch *b, const struct launch *job, int first,
                             state s, const tick *now, int is_first) {
    const double *members = b->inputs + TILED(job->inputs, first);
    UNROLL for (int i = PLAN(m)->first_noise; i < USER_COUNT(m); i++) {
        const int r = PLAN(m)->tick_rate[i] - 1;
        const int at = PLAN(m)->user_at[i];
        if (any(now->due[r])) {
            const real draw =
                noise_draw(job->ticks.noise_keys[i], members, (long long)job->group,
                           is_first ? K(0) : choose(now->due[r], now->count[r] + 1, K(0)));
            const real mean = parameter(m, at + USER_INITIAL);
            const real kept = madd(parameter(m, at + NOISE_MEMORY), s.user.of[i] - mean, mean);
            const real next = madd(parameter(m, at + (is_first ? NOISE_SPREAD : NOISE_GAIN)), draw,
                                   is_first ? mean : kept);
            s.user.of[i] = choose(now->due[r], next, s.user.of[i]);
        }
    }
    return s;
}

INLINE state ticked(model m, const struct batch *b, const struct launch *job, int first, state s,
                    const tick *now) {
    return with_next_noise(m, b, job, first, updated(m, s, now), now, 0);
}

/* The tick at t = 0. */
INLINE void take_first_tick(model m, const struct batch *b, const struct launch *job, int first) {
    const mask live = live_lanes(b, first);
    tick now;
    tick_at_step(m, job, live, 0, &now);
    const state s = with_next_noise(m, b, job, first, current_state(m, b, first), &now, 1);
    set_current_state(m, b, first, live, ticked(m, b, job, first, s, &now));
}

#endif
