/* The method and its options, and which studies each method can run. */
#include <string.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/method.h"
#include "study/study.h"

#define METHOD(id, name, summary, ...) {name, summary, __VA_ARGS__},
const struct method methods[METHOD_KINDS] = {METHOD_TABLE(METHOD)};

static bool has_order(const struct method *method, int order) {
    for (const int *known = method->orders; *known; known++) {
        if (*known == order) {
            return true;
        }
    }
    return false;
}

/* Tests of a method, for the lists of those that would do. */
typedef bool method_test(const struct method *method, const void *context);

static advice methods_that(method_test *passes, const void *context) {
    advice list = {""};
    for (const struct method *method = methods; method < methods + METHOD_KINDS; method++) {
        const size_t used = strlen(list.text);
        if (passes(method, context)) {
            snprintf(list.text + used, sizeof list.text - used, "%s%s", used ? ", " : "",
                     method->name);
        }
    }
    return *list.text ? list : (advice){"none"};
}

static bool takes_key(const struct method *method, const void *key) {
    const bool taken[] = {method->retractions[0], method->tableau, method->gradients[0],
                          method->weights[0], method->truncates};
    return taken[find_name(KEYS("retraction", "tableau", "gradient", "weights", "truncation"),
                           key)];
}

static bool reaches_order(const struct method *method, const void *order) {
    return method->orders[0] ? has_order(method, *(const int *)order) : *(const int *)order <= 6;
}

/* An option of the method, or NULL if the study does not give it. */
static const struct node *option(struct reader *r, const struct node *node,
                                 const struct method *method, const char *key) {
    if (field(node, key) && !takes_key(method, key)) {
        reject(r, field(node, key), "%s takes no %s; these methods do: %s", method->name, key,
               methods_that(takes_key, key).text);
    }
    return field(node, key);
}

static void read_order(tumble_study *study, const struct node *node, const struct method *method) {
    struct reader *r = &study->reader;
    const struct node *tableau = option(r, node, method, "tableau");
    const struct node *given = field(node, "order");
    int order = method->orders[0];
    if (method->tableau) {
        const int classical = read_tableau(r, tableau, &study->scope, method, &study->plan.tableau);
        order = order && order < classical ? order : classical;
    }
    study->plan.order = given ? (int)read_count(r, given, &study->scope, 1, 99) : order;
    if (study->plan.order != order && method->tableau) {
        reject(r, given,
               "%s has the order of its tableau, here %d; choose integrator.tableau instead",
               method->name, order);
    }
    if (study->plan.order != order && !has_order(method, study->plan.order)) {
        reject(r, given, "%s has no order %d; these methods can: %s", method->name,
               study->plan.order, methods_that(reaches_order, &study->plan.order).text);
    }
}

static bool takes_skew(const struct method *method, const void *context) {
    (void)context;
    return find_name(method->retractions, "skew") >= 0;
}

static void read_retraction(tumble_study *study, const struct node *node,
                            const struct method *method) {
    const char *const *names = retraction_names;
    struct reader *r = &study->reader;
    struct plan *plan = &study->plan;
    const struct node *given = option(r, node, method, "retraction");
    plan->retraction = given                    ? read_choice(r, given, names)
                       : method->retractions[0] ? find_name(names, method->retractions[0])
                                                : 0;
    if (given && find_name(method->retractions, names[plan->retraction]) < 0) {
        reject(r, given, "%s cannot take %s; these methods take every retraction: %s", method->name,
               names[plan->retraction], methods_that(takes_skew, NULL).text);
    }
    if (plan->retraction == RETRACTION_SKEW && plan->vehicle) {
        reject(r, given, "skew is for rotations alone; for a vehicle take cayley or exp");
    }

    const struct node *truncation = option(r, node, method, "truncation");
    if (!truncation || (truncation->text && strcasecmp(truncation->text, "none") == 0)) {
        return;
    }
    const int degree = (int)read_count(r, truncation, &study->scope, 0, MAX_TRUNCATION);
    if (degree > 1 && plan->retraction == RETRACTION_SKEW) {
        reject(r, truncation, "skew's tangent is truncated at 0 or 1 only; take exp for more");
    }
    /* Cayley's tangent has degree 2, so there is then nothing to cut. */
    plan->terms = degree > 1 && plan->retraction == RETRACTION_CAYLEY ? 0 : degree + 1;
    if (plan->terms && degree + 2 < plan->order) {
        warn(r, truncation,
             "this lowers the order to %d; the tableau's order of %d needs a truncation of %d or "
             "more",
             degree + 2, plan->order, plan->order - 2);
        plan->order = degree + 2;
    }
}

static bool has_rates(const struct plan *plan) { return plan->programs_used >> PROGRAM_RATES & 1; }

/* Where the study names none. A tableau has its own, which is 4 by default. */
static int default_order(const struct method *method, const struct plan *plan) {
    return method->tableau && !method->orders[0]     ? 4
           : has_rates(plan) && has_order(method, 2) ? 2
                                                     : method->orders[0];
}

/* What the method cannot run in this study at this order, or NULL. */
static const char *obstacle(const struct method *method, const tumble_study *study, int order) {
    const struct plan *plan = &study->plan;
    if (plan->dimension && !method->on_so_n) {
        return "body-n";
    }
    if ((method->needs & BODY) && plan->vehicle) {
        return "a vehicle";
    }
    if ((method->needs & NO_FORCE) &&
        (method->any_hamiltonian ? outer_forces(plan) : plan->force_count) > 0) {
        return "forces";
    }
    if (study->has_hamiltonian && !method->any_hamiltonian) {
        return "body.hamiltonian";
    }
    if (has_rates(plan) && !method->carries_users && order > 2) {
        return plan->is_sheared ? "a varying current above order 2"
                                : "continuous states above order 2";
    }
    if ((method->needs & NO_DRAG_ABOVE_ORDER_2) && order > 2 && (plan->traits & TRAIT_DRAG)) {
        return "dissipative forces above order 2, where it takes steps backwards in time";
    }
    return NULL;
}

static bool can_run_instead(const struct method *method, const void *context) {
    const tumble_study *study = context;
    return method != &methods[study->plan.method] &&
           !obstacle(method, study, default_order(method, &study->plan));
}

/* How the method itself could run the study, or "". */
static const char *lower_order(const struct method *method, const tumble_study *study) {
    return obstacle(method, study, 2) ? ""
           : method->tableau          ? "; set tableau: gauss1, which has order 2"
           : has_order(method, 2)     ? "; set order: 2"
                                      : "";
}

static void choose_solves(struct plan *plan, const struct method *method) {
    const int explicit_in = method->explicit_in == AS_TABLEAU && plan->tableau.is_explicit
                                ? IN_POSE | IN_DRAG
                                : method->explicit_in;
    plan->solves_pose = !(explicit_in & IN_POSE);
    plan->drag_stages = (explicit_in & IN_DRAG) || !(plan->traits & TRAIT_DRAG) ? 0
                        : plan->tableau.stages ? plan->tableau.stages
                                               : 1;
    plan->splits_users = has_rates(plan) && !method->carries_users;
}

void check_method(tumble_study *study, const struct node *node) {
    const struct method *method = &methods[study->plan.method];
    choose_solves(&study->plan, method);
    if (study->plan.splits_users && !method->tableau && !field(node, "order")) {
        study->plan.order = default_order(method, &study->plan);
    }
    const char *what = obstacle(method, study, study->plan.order);
    if (what) {
        reject(&study->reader, field(node, "method"),
               "%s cannot take %s%s; these methods can run this study: %s", method->name, what,
               lower_order(method, study), methods_that(can_run_instead, study).text);
    }
}

void read_integrator(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    struct plan *plan = &study->plan;
    check_map(r, node, integrator_keys);
    plan->method = field(node, "method") ? read_choice(r, field(node, "method"), method_names) : 0;
    plan->method = wants_tolerance(study, node) ? METHOD_adaptive : plan->method;
    const struct method *method = &methods[plan->method];
    read_order(study, node, method);
    read_retraction(study, node, method);
    if (option(r, node, method, "gradient")) {
        plan->gradient = read_choice(r, field(node, "gradient"), method->gradients);
    }
    if (option(r, node, method, "weights")) {
        plan->tuned = read_choice(r, field(node, "weights"), method->weights);
    }
    if (field(node, "precision")) {
        plan->single = read_choice(r, field(node, "precision"), precision_names);
    }
    (plan->method == METHOD_adaptive ? read_tolerance : read_timeline)(study, node);

    if (plan->dimension && plan->single) {
        reject(r, field(node, "precision"), "body-n runs in double precision only");
    }
    if (!plan->dimension && (method->needs & SCREWS) && names_rotor(study)) {
        use_full_mass(&study->body, plan);
    }
    if (!plan->dimension) {
        add_mass_parameters(study, method->needs);
    }
}
