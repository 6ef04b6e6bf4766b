/* Taking a batch forward in time, in launches of a fitting length. */
#include <math.h>

#include "base/number.h"
#include "schedule/lanes.h"
#include "schedule/record.h"

/* Launches aim at this length: short for progress, Ctrl-C and a display's watchdog, and long beside
 * their overhead. The first is a few steps, and they grow from there. */
static const double LAUNCH_SECONDS = 0.05;

/* While members end, a launch is cut to the steps in which one in so many does, but to no fewer
 * than these. */
enum { ENDING_SHARE = 8, FEWEST_STEPS = 16 };

/* Lanes are first sorted after so long for each member, which is several times what that takes. */
static const double SECONDS_BEFORE_SORTING = 2e-6;

/* After a launch of so many steps, which were all that the stride allowed if `whole`. */
static long long next_stride(const struct worker *worker, long long stride, long long steps,
                             bool whole, double seconds, int ended) {
    const double by_time = (double)steps * LAUNCH_SECONDS / fmax(seconds, 1e-9);
    const double by_ends =
        fmax((double)steps * worker->live / (ENDING_SHARE * (ended + 1e-9)), FEWEST_STEPS);
    const double fitting = fmin(by_time, by_ends);
    return whole || fitting < (double)steps
               ? (long long)fmax(1, fmin(fitting, fmin(8.0 * (double)steps, 1e9)))
               : stride;
}

static tumble_status heed_control(struct worker *worker) {
    if (worker->control->pausing) {
        TRY(worker->control->pause(worker));
    }
    return worker->control->stop ? fail(TUMBLE_INTERRUPTED, "interrupted") : TUMBLE_OK;
}

static void count_progress(struct worker *worker, long long steps) {
    worker->step += steps;
    atomic_fetch_add(&worker->control->member_steps,
                     (long long)fmin((double)steps * worker->output->count, 1e18));
}

/* ---- A fixed step ---- */

/* The pilot has no final rows. */
static bool keeps_step_error(const struct worker *worker) {
    return !is_pilot(worker->output) && !worker->control->skips_trials;
}

static tumble_status try_step(struct worker *worker, double length) {
    struct launch job = launch_for(worker, FROM_NONE);
    job.length = length;
    const long long start = thread_nanoseconds();
    TRY(worker->buffers->engine->backend->launch(worker->buffers, ENTRY_sample, &job));
    count_kernel_time(worker, start);
    return TUMBLE_OK;
}

/* A launch ends early for a pack whose queue of crossings is full, and is then repeated. */
static tumble_status take_steps(struct worker *worker, long long steps, double length) {
    struct launch job = launch_for(worker, FROM_EVENTS);
    const int live = worker->live;
    job.until = worker->step + steps;
    job.length = length;
    TRY(refill_lanes(worker));
    if (keeps_step_error(worker) &&
        next_trial(&worker->study->timeline, worker->step) == worker->step) {
        TRY(try_step(worker, length));
    }
    const double start = seconds_now();
    for (bool behind = true; behind;) {
        TRY(record_states(worker, &job));
        behind = worker->buffers->batch.findings->behind;
        TRY(record_ended(worker));
        if (behind &&
            __atomic_load_n(&worker->control->urgency, __ATOMIC_RELAXED) == URGENCY_ABANDON) {
            return fail(TUMBLE_INTERRUPTED, "interrupted");
        }
    }
    worker->stride = next_stride(worker, worker->stride, steps, steps == worker->stride,
                                 seconds_now() - start, live - worker->live);
    return TUMBLE_OK;
}

static tumble_status advance_together(struct worker *worker, long long until) {
    const struct timeline *line = &worker->study->timeline;
    do {
        TRY(heed_control(worker));
        const bool whole = worker->step < line->whole_steps;
        const long long most =
            (whole && until > line->whole_steps ? line->whole_steps : until) - worker->step;
        const long long untried = next_trial(line, worker->step + 1) - worker->step;
        const long long stride = worker->stride < untried ? worker->stride : untried;
        const long long steps = worker->live > 0 && stride < most ? stride : most;
        if (worker->live > 0 && steps > 0) {
            TRY(take_steps(worker, steps, whole ? line->step : line->last_step));
        }
        count_progress(worker, steps);
    } while (worker->step < until);
    return TUMBLE_OK;
}

/* ---- Members with their own clocks ---- */

/* One launch. It leaves the tries for the next in the job. */
static tumble_status take_tries(struct worker *worker, struct launch *job, struct findings *found) {
    const int live = worker->live;
    TRY(refill_lanes(worker));
    const double start = seconds_now();
    TRY(record_states(worker, job));
    *found = *worker->buffers->batch.findings;
    TRY(record_ended(worker));
    const double seconds = seconds_now() - start;
    job->tries = (int)next_stride(worker, job->tries, job->tries, found->spent, seconds,
                                  live - worker->live);
    worker->busy_seconds += seconds;
    const double due = fmax(2 * worker->sorted_at, SECONDS_BEFORE_SORTING * worker->output->count);
    if (!job->ends && worker->live > 0 && worker->busy_seconds > due) {
        worker->sorted_at = worker->busy_seconds;
        TRY(sort_lanes(worker));
    }
    return TUMBLE_OK;
}

/* Later launches have fewer members to move, so only the first sets the stride for the next time.
 */
static tumble_status advance_by_clocks(struct worker *worker, double t, bool ends) {
    const struct timeline *line = &worker->study->timeline;
    const int64_t trial = worker->control->trial_steps;
    struct launch job = launch_for(worker, FROM_EVENTS);
    struct findings found = {.behind = true};
    job.time = t;
    job.ends = ends;
    job.tries = (int)(trial ? trial : worker->stride);
    for (bool first = true; found.behind && (first || !trial); first = false) {
        TRY(heed_control(worker));
        found = (struct findings){0};
        if (worker->live > 0 && t != 0) {
            TRY(take_tries(worker, &job, &found));
        }
        worker->stride = first ? job.tries : worker->stride;
        const double lag = SHORTFALL_UNIT * (double)found.shortfall / worker->output->count;
        const double reached = t == line->duration ? (double)line->steps : t / line->step;
        count_progress(
            worker, (long long)fmax(reached - lag * (double)line->steps - (double)worker->step, 0));
    }
    return TUMBLE_OK;
}

tumble_status worker_advance(struct worker *worker, double t, double *rest) {
    const struct timeline *line = &worker->study->timeline;
    *rest = 0;
    if (HAS_CLOCKS(&worker->study->plan)) {
        return advance_by_clocks(worker, t, false);
    }
    return advance_together(worker,
                            t == line->duration ? line->steps : steps_before(line->step, t, rest));
}

tumble_status worker_advance_to_end(struct worker *worker) {
    const struct timeline *line = &worker->study->timeline;
    const int64_t trial = worker->control->trial_steps;
    if (HAS_CLOCKS(&worker->study->plan)) {
        return advance_by_clocks(worker, line->duration, true);
    }
    return advance_together(worker, trial && trial < line->steps ? trial : line->steps);
}
