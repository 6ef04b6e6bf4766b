/* The warning that a fixed step is too long, and the search for one that would do. */
#include <math.h>

#include "api/run.h"
#include "study/limits.h"

/* The aim leaves room for members that need a shorter step than the worst one does. */
static const double AIM = STEP_ERROR_LIMIT / 4;

/* The next of 1, 2 or 5 times a power of ten. */
static double rounded_down(double step) {
    const double decade = pow(10, floor(log10(step)));
    return decade * (step >= 5 * decade ? 5 : step >= 2 * decade ? 2 : 1);
}

/* The next step from that one down which divides the intervals of all ticks. */
static double fitted_to_ticks(const tumble_study *study, double step) {
    const double present = fabs(study->timeline.step);
    double tried = step;
    for (int i = 0; i < 3; i++) {
        if (tick_spanned_by(study, tried) < 0) {
            return tried;
        }
        tried = rounded_down(0.9 * tried);
    }
    return present / pow(2, ceil(log2(present / step)));
}

/* The order tells little of a step that is far too long, since its error stays near 1. */
static double shorter_step(const tumble_study *study, double step, double error) {
    const double factor = fmin(pow(AIM / fmin(error, 1), 1.0 / (study->plan.order + 1)), 0.7);
    return fitted_to_ticks(study, rounded_down(step * factor));
}

/* Tries shorter steps on the worst member, over as much of its run as takes a moment. */
static double step_that_does(const tumble_study *study, const struct counts *counts) {
    enum { MOST_TRIALS = 12 };
    const double guess = shorter_step(study, fabs(study->timeline.step), counts->worst_error);
    const bool can_run = !study->reader.detached || !study->attachments;
    double step = guess;
    for (int i = 0;
         i < MOST_TRIALS && can_run && fabs(study->timeline.duration) / step < (double)MAX_STEPS;
         i++) {
        tumble_study finer = *study;
        struct counts found;
        finer.timeline = fixed_timeline(step, study->timeline.duration);
        count_tick_steps(&finer);
        if (run_trial(&finer, counts->worst_member, counts->worst_member + 1,
                      (int64_t)affordable_steps(study) / 8 + 1, &found) != TUMBLE_OK) {
            break;
        }
        const bool ended_well = found.with[STATUS_OK] + found.with[STATUS_STOPPED] > 0;
        if (ended_well && found.worst_error <= AIM) {
            return step;
        }
        step = shorter_step(study, step, ended_well ? found.worst_error : 1);
    }
    return guess;
}

void warn_of_coarse_step(const tumble_study *study, const struct counts *counts, bool whole,
                         tumble_facts *facts) {
    if (counts->coarse == 0) {
        return;
    }
    const double step = step_that_does(study, counts);
    facts_real(facts, "accuracy", "suggested_step", step);
    facts_text(facts, "advice", "step_error",
               "%lld of %lld members have a step_error above %g%s, so their results may be wrong; "
               "the worst is %.2g, in member %lld. Try integrator.step=%.15g%s",
               (long long)counts->coarse, (long long)counts->members, STEP_ERROR_LIMIT,
               whole ? "" : " in their first steps", counts->worst_error,
               (long long)counts->worst_member, step,
               study->plan.dimension ? "" : ", or a tolerance in place of method and step");
}
