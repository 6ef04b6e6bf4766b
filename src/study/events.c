/* The keys `stop` and `section`: the events that the kernel looks for after every step. */
#include <string.h>

#include "base/names.h"
#include "study/algebra.h"
#include "study/fields.h"
#include "study/step_programs.h"

static struct term *read_variable(tumble_study *study, const struct node *node, int allowed) {
    struct term *term = read_quantity(study, node);
    check_step_columns(study, node, term, allowed);
    return term;
}

/* It is a parameter like a force's, so a member for which it is not finite is invalid. */
static struct term *read_threshold(tumble_study *study, const struct node *node) {
    struct term *term = node ? formula_parse(&study->reader, node, &study->scope).term
                             : number_term(study->scope.graph, 0);
    study->thresholds[study->threshold_count++] = term;
    return term;
}

static void make_program(tumble_study *study, enum program_id id, struct term **sides, int count) {
    make_step_program(study, id, sides, count);
    study->plan.may_jump |= may_jump(study, sides, count, true);
    for (int i = 0; i < count; i++) { /* It may become a number, and hold, at once. */
        study->plan.may_jump |= sides[i]->reads && sides[i]->may_be_undefined;
    }
}

/* The condition holds where the first of its two sides is the larger. */
static void add_stop(tumble_study *study, const struct node *stop, const char *side,
                     struct term **sides) {
    struct reader *r = &study->reader;
    const struct node *variable = required(r, stop, "variable");
    const struct node *threshold = field(stop, side);
    const bool below = strcmp(side, "below") == 0;
    if (study->plan.stops == MAX_STOPS) {
        reject(r, stop, "the study is over the limit of %d stop conditions", MAX_STOPS);
    }
    sides[2 * study->plan.stops + !below] = read_threshold(study, threshold);
    sides[2 * study->plan.stops + below] = read_variable(study, variable, READS_INDICATOR);
    struct term *const *pair = sides + 2 * study->plan.stops;
    add_watched(study, WATCH_STOPS, BINARY(study->scope.graph, subtract, pair[0], pair[1]),
                variable);
    study->stop_thresholds[study->plan.stops] = threshold;
    char name[256];
    snprintf(name, sizeof name, "%.100s %s %.100s", variable->text, side, threshold->text);
    study->stop_names[study->plan.stops++] = copy_text(r, name, strlen(name));
}

void read_stops(tumble_study *study, const struct node *list) {
    struct reader *r = &study->reader;
    struct term *sides[2 * MAX_STOPS];
    if (list && list->kind != NODE_LIST) {
        reject(r, list, "must be a list, such as [{variable: z, above: 100}]");
    }
    EACH_CHILD(stop, list) {
        check_map(r, stop, stop_keys);
        if (!field(stop, "above") && !field(stop, "below")) {
            reject(r, stop, "needs a threshold, `above` or `below`");
        }
        for (const char *const *side = KEYS("above", "below"); *side; side++) {
            if (field(stop, *side)) {
                add_stop(study, stop, *side, sides);
            }
        }
    }
    make_program(study, PROGRAM_STOPS, sides, 2 * study->plan.stops);
    study->stop_names[study->plan.stops] = "section count";
    if (terms_read(sides, 2 * study->plan.stops) & READS_INDICATOR) {
        study->plan.stops_on_chaos = study->plan.column_at[BLOCK_CHAOS];
    }
}

void add_stop_limits(tumble_study *study) {
    for (int i = 0; i < study->plan.stops; i++) {
        const struct node *threshold = study->stop_thresholds[i];
        const int column = find_name(study->columns, field(threshold->parent, "variable")->text);
        if (column >= 0) {
            study->outcomes.notes[column].stops_member = true;
        }
        if (column >= 0 && study->thresholds[i]->operation == LEAF_NUMBER) {
            add_limit(study, (struct limit){column, study->thresholds[i]->number,
                                            strcmp(threshold->key, "above") == 0});
        }
    }
}

/* The number of the model's column with this name, or -1. */
static int model_column(const tumble_study *study, const char *name) {
    const int column = find_name(study->columns, name) - ROW_COLUMNS;
    return column >= 0 && column < study->plan.model_columns ? column : -1;
}

static bool is_user_state(const tumble_study *study, const char *name) {
    const int state = find_name(study->columns, name) - study->plan.user_column;
    return state >= 0 && state < study->plan.user_states;
}

/* Gives the model's columns their weights. A plane through some of the user's states is a formula
 * like any other, which this returns; else NULL. */
static struct term *read_weights(tumble_study *study, const struct node *plane,
                                 struct formula weights[COLUMNS]) {
    struct reader *r = &study->reader;
    if (plane->kind != NODE_MAP) {
        reject(r, plane, "must give a weight to each of its columns, as in {vz: 1, wy: 0.3}");
    }
    struct term *sum = NULL;
    bool has_state = false;
    EACH_CHILD(node, plane) {
        const int column = find_name(study->columns, node->key);
        const bool is_state = is_user_state(study, node->key);
        if (column < 0) {
            reject(r, node, "this model has no column '%.80s'; %s", node->key,
                   suggest(study->columns + ROW_COLUMNS, node->key).text);
        }
        if (!is_state && model_column(study, node->key) < 0) {
            reject(r, node,
                   "'%s' is no column of the state; an observable can be the section's `variable`, "
                   "and equal times its `period`",
                   node->key);
        }
        const struct formula weight = formula_parse(r, node, &study->scope);
        if (!is_state) {
            weights[column - ROW_COLUMNS] = weight;
        }
        sum = term_add_product(study->scope.graph, sum, weight.term,
                               study->motion.column_terms[column]);
        has_state = has_state || is_state;
    }
    return has_state ? sum : NULL;
}

static const struct node *origin_of_section(const struct node *section) {
    return field(section, field(section, "variable") ? "variable" : "plane");
}

/* A function that is linear in the columns has a slope, which finds its crossings sooner. */
static void add_plane(tumble_study *study, const struct node *section,
                      const struct formula weights[COLUMNS]) {
    struct plan *plan = &study->plan;
    const struct node *value = field(section, "value");
    plan->section_at = plan->parameters;
    *add_parameters(study, 1) =
        value ? formula_parse(&study->reader, value, &study->scope) : (struct formula){0};
    struct term *sum = NULL;
    for (int c = 0; c < COLUMNS; c++) {
        if (!is_zero(&weights[c])) {
            sum = term_add_product(study->scope.graph, sum, weights[c].term,
                                   study->motion.column_terms[ROW_COLUMNS + c]);
            plan->section_columns |= 1 << c;
            *add_parameters(study, 1) = weights[c];
        }
    }
    if (!plan->section_columns) {
        reject(&study->reader, field(section, "plane"), "needs a weight that is not zero");
    }
    add_watched(study, WATCH_SECTION, sum, origin_of_section(section));
}

static void read_surface(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    const struct node *variable = field(node, "variable");
    if (study->plan.dimension) {
        reject(r, node, "a body-n has sections by `period` alone");
    }
    struct formula weights[COLUMNS] = {0};
    struct term *term = NULL;
    if (!variable) {
        term = read_weights(study, field(node, "plane"), weights);
    } else if (model_column(study, read_text(r, variable)) < 0) {
        term = read_variable(study, variable, 0);
    } else {
        weights[model_column(study, variable->text)] = constant_formula(study->scope.graph, 1);
    }
    if (term) {
        struct term *sides[] = {term, read_threshold(study, field(node, "value"))};
        make_program(study, PROGRAM_SECTION, sides, 2);
        add_watched(study, WATCH_SECTION, BINARY(study->scope.graph, subtract, sides[0], sides[1]),
                    origin_of_section(node));
    } else {
        add_plane(study, node, weights);
    }
    /* A direction is that of increasing time, and a sense that of the integration. */
    const struct node *direction = field(node, "direction");
    const int chosen = direction ? read_choice(r, direction, direction_names) : 0;
    const bool rising = (chosen == 0) == (study->timeline.step > 0);
    study->plan.section_senses = chosen == 2 ? SENSE_RISING | SENSE_FALLING
                                 : rising    ? SENSE_RISING
                                             : SENSE_FALLING;
}

void read_section(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    if (!node) {
        return;
    }
    check_map(r, node, section_keys);
    if (one_of(r, node, KEYS("variable", "plane", "period")) < 0) {
        reject(r, node, "needs one of the keys variable, plane and period");
    }
    if (field(node, "period")) {
        one_of(r, node, KEYS("period", "value"));
        one_of(r, node, KEYS("period", "direction"));
        study->period = read_interval(study, field(node, "period"));
        study->phase = field(node, "phase")
                           ? read_span(study, field(node, "phase"), "no crossing is kept")
                           : study->period;
    } else if (field(node, "phase")) {
        reject(r, field(node, "phase"),
               "belongs to a section by `period`; `after` skips a transient");
    } else {
        read_surface(study, node);
    }
}
