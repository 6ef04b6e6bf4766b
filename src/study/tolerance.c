/* The keys of `integrator` for an adaptive run. */
#include <math.h>
#include <string.h>

#include "study/fields.h"
#include "study/method.h"
#include "study/study.h"

/* Each for double and for single precision. Below the least, rounding is the larger error. */
static const double DEFAULT_TOLERANCE[] = {1e-8, 1e-5}, LEAST_TOLERANCE[] = {1e-14, 1e-6};
static const double MOST_TOLERANCE = 0.1;

/* Below this, the pair of order 8 takes less time, with drag and without. */
static const double ORDER_8_BELOW = 1e-7;

/* Shares of the duration. */
static const double LONGEST_STEP = 0.1, SHORTEST_STEP = 1e-8, PROGRESS_STEP = 1e-3;

static const char *const own_keys[] = {"tolerance", "max_step", "min_step", NULL};

static const struct node *first_of(const struct node *map, const char *const *keys) {
    while (*keys && !field(map, *keys)) {
        keys++;
    }
    return *keys ? field(map, *keys) : NULL;
}

bool wants_tolerance(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    const struct node *method = field(node, "method");
    const struct node *own = first_of(node, own_keys);
    const struct node *step = field(node, "step");
    const char *name = method ? read_text(r, method) : "adaptive";
    const bool is_named = strcasecmp(name, "adaptive") == 0;
    const bool may_adapt = is_named || (own && strcasecmp(name, "rkmk") == 0);
    if (own && (step || !may_adapt)) {
        reject(r, own,
               "goes with adaptive steps, which take no `%s`; leave out method and step, as in "
               "integrator: {tolerance: 1e-8, duration: 60}, or leave out %s",
               step ? "step" : "method", own->key);
    }
    if (step && is_named) {
        reject(r, step, "%s",
               method ? "adaptive chooses its own steps; max_step bounds them"
                      : "a fixed step needs a `method`, such as verlet or rkmk; without both, "
                        "tumble chooses the steps");
    }
    if (may_adapt && study->plan.dimension) {
        reject(r, own ? own : node,
               "body-n has no adaptive steps; give a `step`, and the `method` moser-veselov, "
               "verlet or polar");
    }
    return may_adapt;
}

static double read_bound(tumble_study *study, const struct node *node, double otherwise) {
    return node ? read_positive(&study->reader, node, &study->scope) : otherwise;
}

void read_tolerance(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    struct plan *plan = &study->plan;
    struct step_limits *limits = &study->limits;
    const struct node *tolerance = field(node, "tolerance");
    const double duration = read_constant(r, required(r, node, "duration"), &study->scope);
    const double span = fabs(duration);
    limits->tolerance = read_bound(study, tolerance, DEFAULT_TOLERANCE[plan->single]);
    limits->longest = read_bound(study, field(node, "max_step"), LONGEST_STEP * span);
    limits->shortest = read_bound(study, field(node, "min_step"),
                                  fmin(SHORTEST_STEP * span, limits->longest / 16));
    if (limits->tolerance < LEAST_TOLERANCE[plan->single]) {
        reject(r, tolerance, "%s precision cannot meet a tolerance below %g%s",
               plan->single ? "single" : "double", LEAST_TOLERANCE[plan->single],
               plan->single ? "; raise it, or take `precision: double`" : "");
    }
    if (limits->tolerance > MOST_TOLERANCE) {
        reject(r, tolerance, "is a relative error, and cannot be above %g", MOST_TOLERANCE);
    }
    if (span > 0 && limits->shortest >= limits->longest) {
        reject(r, field(node, "min_step"), "must be below max_step, which is %g", limits->longest);
    }
    if (limits->longest < span * (plan->single ? 1e-6 : 1e-15)) {
        reject(r, field(node, "max_step"),
               "is too short for the clock to count up to the duration");
    }
    if (span > 0 &&
        !(span > (plan->single ? 1e-15 : 1e-100) && span < (plan->single ? 1e15 : 1e100))) {
        reject(r, field(node, "duration"),
               "is beyond the range of adaptive steps; change the unit of time");
    }
    if (!field(node, "order")) {
        plan->order = limits->tolerance < ORDER_8_BELOW ? 8 : 5;
    }
    set_pair(r, &study->scope, plan->order, &plan->tableau);
    study->timeline = fixed_timeline(span > 0 ? PROGRESS_STEP * span : 1, duration);
}
