#include <float.h>
#include <math.h>

#include "study/fields.h"
#include "study/limits.h"
#include "study/method.h"
#include "study/study.h"

#define METHOD(id, name, summary, ...) {name, summary, __VA_ARGS__},
const struct method methods[METHOD_KINDS] = {METHOD_TABLE(METHOD)};

#define METHOD_NAME(id, name, ...) name,
static const char *const method_names[] = {METHOD_TABLE(METHOD_NAME) NULL};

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

static void read_timeline(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    struct timeline *line = &study->timeline;
    const struct node *step = required(r, node, "step");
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
    line->step = line->duration < 0 ? -line->step : line->step;
    line->whole_steps = steps_before(line->step, line->duration, &line->last_step);
    line->steps = line->whole_steps + (line->last_step != 0);
}

static bool has_order(const struct method *method, int order) {
    for (const int *known = method->orders; *known; known++) {
        if (*known == order) {
            return true;
        }
    }
    return false;
}

static int read_order(tumble_study *study, const struct node *node, const struct method *method) {
    if (!node) {
        return method->orders[0];
    }
    const int order = (int)read_count(&study->reader, node, &study->scope, 1, 99);
    if (!has_order(method, order)) {
        reject(&study->reader, node, "%s has no order %d; splitting has the orders 2, 4, 6 and 8",
               method->name, order);
    }
    return order;
}

void read_integrator(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    struct plan *plan = &study->plan;
    check_map(r, node, KEYS("method", "step", "duration", "order", "retraction", "precision"));
    plan->method = read_choice(r, required(r, node, "method"), method_names);
    const struct method *method = &methods[plan->method];
    plan->order = read_order(study, field(node, "order"), method);
    const struct node *retraction = field(node, "retraction");
    if (retraction && !method->retractions[0]) {
        reject(r, retraction, "%s takes no retraction; verlet does", method->name);
    }
    if (retraction) {
        read_choice(r, retraction, method->retractions);
    }
    if (field(node, "precision")) {
        plan->single = read_choice(r, field(node, "precision"), KEYS("double", "single"));
    }
    read_timeline(study, node);

    plan->parameters = inverse_mass_size(plan);
    if (method->needs_screws && plan->full_mass) {
        plan->screws_at = plan->parameters;
        plan->parameters += screws_size();
    }
    study->formulas_at = plan->parameters;
}
