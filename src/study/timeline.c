/* The steps of a run. */
#include <float.h>
#include <math.h>

#include "study/fields.h"
#include "study/limits.h"
#include "study/study.h"

int64_t steps_before(double step, double t, double *rest) {
    const double nearest = round(t / step);
    if (fabs(nearest * step - t) <= 4 * DBL_EPSILON * fabs(t)) {
        *rest = 0;
        return (int64_t)nearest;
    }
    const double whole = floor(t / step);
    *rest = t - whole * step;
    return (int64_t)whole;
}

struct timeline fixed_timeline(double step, double duration) {
    struct timeline line = {duration < 0 ? -step : step, duration};
    line.whole_steps = steps_before(line.step, duration, &line.last_step);
    line.steps = line.whole_steps + (line.last_step != 0);
    return line;
}

/* The first convergent of its continued fraction that rounds to it. */
struct fraction as_written(double time) {
    struct fraction last = {1, 0};
    struct fraction now = {floor(time), 1};
    for (double rest = time; now.numerator / now.denominator != time;) {
        rest = 1 / (rest - floor(rest));
        const struct fraction next = {floor(rest) * now.numerator + last.numerator,
                                      floor(rest) * now.denominator + last.denominator};
        if (!(fmax(next.numerator, 1) * next.denominator < 1e12)) {
            return (struct fraction){time, 1};
        }
        last = now;
        now = next;
    }
    return now;
}

double multiple_of(double time, double count) {
    const struct fraction written = as_written(time);
    return count * written.numerator / written.denominator;
}

/* They are the steps 0, 3, 15, 63, ..., for a transient; then some at even gaps; and the last whole
 * one. That makes 8 in a run of 1,000. The longest gap is prime, to fall on every phase of a load.
 */
int64_t next_trial(const struct timeline *line, int64_t k) {
    enum { SHORTEST_GAP = 15, LONGEST_GAP = 2039 };
    const int64_t last = line->whole_steps > 0 ? line->whole_steps - 1 : 0;
    const int64_t gap = last / 4 < SHORTEST_GAP  ? SHORTEST_GAP
                        : last / 4 < LONGEST_GAP ? last / 4 + 1
                                                 : LONGEST_GAP;
    int64_t next = 0;
    while (next < k && next < gap) {
        next = 4 * next + 3;
    }
    next = next < gap ? next : (k + gap - 1) / gap * gap;
    return k > last ? INT64_MAX : next < last ? next : last;
}

void read_timeline(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    struct timeline *line = &study->timeline;
    const struct node *step = field(node, "step");
    if (!step) {
        reject(r, node, "the method %s needs a `step`; without both, tumble chooses the steps",
               field(node, "method")->text);
    }
    line->step = read_constant(r, step, &study->scope);
    line->duration = read_constant(r, required(r, node, "duration"), &study->scope);
    if (line->step <= 0) {
        reject(r, step, "must be above zero, not %g%s", line->step,
               line->step < 0 ? "; to run backwards, make the duration negative" : "");
    }
    if (fabs(line->duration) / line->step > (double)MAX_STEPS) {
        reject(r, step, "the duration is over the limit of %g steps; take a longer step",
               (double)MAX_STEPS);
    }
    *line = fixed_timeline(line->step, line->duration);
}

int64_t times_before_end(const struct timeline *line, double every) {
    double rest = 0;
    const int64_t whole = steps_before(every, fabs(line->duration), &rest);
    return whole + (rest > 0);
}
