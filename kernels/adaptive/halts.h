/* Steps end at ticks, and at the times at which a formula is known to jump or bend. So none can
 * pass over a short pulse. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_HALTS_H
#define TUMBLE_KERNELS_ADAPTIVE_HALTS_H

#include "ticks.h"

#define HAS_HALTS(m) (HAS_TICKS(m) || HAS_PROGRAM(m, PROGRAM_BREAKS))

/* The first of them after the step's start, or else the end of the run. */
INLINE real next_halt(model m, const struct launch *job, state s) {
    const real sense = job->end < 0 ? K(-1) : K(1);
    const real end = absolute(splat((scalar)job->end));
    real halt = end;
    EACH_TICK_RATE(m, r) {
        halt = least_of(halt, time_of_tick(job, r, ticks_until(job, r, m.start) + 1));
    }
    if (HAS_PROGRAM(m, PROGRAM_BREAKS)) {
        real times[MAX_BREAKS];
        run_on_state(m, PROGRAM_BREAKS, s, time_within_step(m, m.start), K(0), times);
        UNROLL for (int i = 0; i < PLAN(m)->breaks; i++) {
            const real then = sense * times[i];
            halt = choose(less(absolute(m.start) * SAME_TIME, then), least_of(halt, then), halt);
        }
    }
    return sense * choose(less(halt * SAME_TIME, end), halt, end);
}

/* The end of the first of the fewest equal steps to that halt, none longer than is wanted. */
INLINE real towards_halt(real t, real halt, real wanted) {
    const real steps = -rounded_down((t - halt) / wanted);
    return choose(less(K(1), steps), t + (halt - t) / steps, halt);
}

#endif
