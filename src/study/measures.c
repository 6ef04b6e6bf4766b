/* The key `measures`. The step kernel follows gauges (kernels/measures/step.h), and
 * PROGRAM_MEASURES makes the measures from their last values. */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/step_programs.h"
#include "target/precision.h"

struct gauges {
    tumble_study *study;
    struct graph *graph;
    struct term *formulas[MAX_GAUGES], *starts[MAX_GAUGES];
};

/* Returns its last value, as PROGRAM_MEASURES reads it. */
static struct term *add_gauge(struct gauges *g, struct term *formula, struct term *after) {
    const int i = g->study->plan.gauges++;
    g->formulas[i] = formula;
    g->starts[i] = after;
    return column_term(g->graph, GAUGE_COLUMN(i), READS_OTHER);
}

/* Of the terms a, b and c. */
static struct term *written_as(const struct gauges *g, const char *formula, struct term *a,
                               struct term *b, struct term *c) {
    struct term *named[] = {a, b, c, g->study->motion.column_terms[ROW_TIME],
                            g->study->motion.column_terms[ROW_STATUS]};
    const struct scope scope = {g->graph, .columns = KEYS("a", "b", "c", "t", "status"),
                                .column_terms = named};
    return term_parse(g->graph->reader, &(struct node){NODE_SCALAR, formula}, &scope);
}

/* The weight is exp(-1/(u (1 - u))) at the share u of the span (Das, Saiki, Sander and Yorke,
 * 2017), scaled to a top of 1. Where it is below rounding, it stays as it is. */
static struct term *smooth_weight(const struct gauges *g, struct term *after) {
    struct term *duration = number_term(g->graph, fabs(g->study->timeline.duration));
    struct term *share = written_as(g, "(abs(t) - a)*(1/(b - a))", after, duration, NULL);
    struct term *weight = written_as(g, "exp(4 - 1/max(1/40, a*(1 - a)))", share, NULL, NULL);
    weight->is_smooth = true;
    return weight;
}

static struct term *add_weighted(struct gauges *g, struct term *formula, struct term *weight,
                                 struct term *after) {
    return add_gauge(g, weight ? BINARY(g->graph, multiply, formula, weight) : formula, after);
}

/* That of an angle is the direction of the mean point on the circle. A member that has stopped has
 * no smooth mean, since the weight is made for the whole span. */
static struct term *mean_of(struct gauges *g, enum measure_kind kind, struct term *formula,
                            double period, struct term *after) {
    struct graph *graph = g->graph;
    struct term *weight = kind == MEASURE_SMOOTH_MEAN ? smooth_weight(g, after) : NULL;
    struct term *mean = NULL;
    if (period > 0) {
        struct term *turn = number_term(graph, 2 * PI / period);
        struct term *angle = BINARY(graph, multiply, formula, turn);
        struct term *sine = add_weighted(g, UNARY(graph, sin, angle), weight, after);
        struct term *cosine = add_weighted(g, UNARY(graph, cos, angle), weight, after);
        mean = written_as(g, "atan2(sign(t)*a, sign(t)*b)/c", sine, cosine, turn);
    } else {
        struct term *sum = add_weighted(g, formula, weight, after);
        mean = BINARY(graph, divide, sum,
                      weight ? add_gauge(g, weight, after)
                             : written_as(g, "t - sign(t)*a", after, NULL, NULL));
    }
    return written_as(g, weight ? "abs(t) > b && status == 0 ? a : 0/0" : "abs(t) > b ? a : 0/0",
                      mean, after, NULL);
}

static struct term *read_start(tumble_study *study, const struct node *node) {
    struct graph *graph = study->scope.graph;
    if (!node) {
        return number_term(graph, 0);
    }
    const struct formula after = formula_parse(&study->reader, node, &study->scope);
    if (is_constant(&after)) {
        read_span(study, node, "the measure covers no time");
    }
    return BINARY(graph, max, number_term(graph, 0), after.term);
}

static struct term *measure_term(struct gauges *g, int index, struct term *formula) {
    tumble_study *study = g->study;
    const struct measure *measure = &study->outcomes.measures[index];
    const enum measure_kind kind = measure->kind;
    const double period = measure->column >= 0 && !measure->is_size
                              ? study->outcomes.notes[measure->column].period
                              : 0;
    struct term *after = read_start(study, field(measure->node, "after"));
    if (kind >= MEASURE_MEAN) {
        study->outcomes.notes[study->plan.row_width + index].period = period;
        return mean_of(g, kind, formula, period, after);
    }
    if (period > 0) {
        warn(&study->reader, measure->node,
             "%s has a period, and a circle has no %s; this takes its values as they are, with "
             "their jump",
             measure->formula, measure_keys[kind].name);
    }
    return kind == MEASURE_MIN
               ? UNARY(g->graph, negate, add_gauge(g, UNARY(g->graph, negate, formula), after))
               : add_gauge(g, formula, after);
}

static struct term *read_measure(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    const char *name = read_new_name(r, node, node->key);
    if (find_name(study->columns, name) >= 0 || find_name(study->ensemble.names, name) >= 0 ||
        find_definition(&study->motion, name)) {
        reject(r, node, "a column, an input or a definition has this name already; choose another");
    }
    if (study->plan.measures == MAX_MEASURES) {
        reject(r, node, "the study is over the limit of %d measures", MAX_MEASURES);
    }
    check_map(r, node, measure_keys);
    struct key_names kinds = names_of_keys(measure_keys);
    kinds.names[MEASURE_KINDS] = NULL;
    const int kind = one_of(r, node, kinds.names);
    if (kind < 0) {
        reject(r, node, "needs one of the keys max, min, integral, mean and smooth_mean");
    }
    const struct node *given = field(node, measure_keys[kind].name);
    struct term *formula = read_quantity(study, given);
    check_step_columns(study, given, formula, 0);
    struct measure *measure = &study->outcomes.measures[study->plan.measures++];
    *measure = (struct measure){node, (enum measure_kind)kind, given->text,
                                find_name(study->columns, given->text)};
    for (int c = 0; measure->column < 0 && c < study->plan.row_width; c++) {
        measure->is_size =
            formula->operation == OP_abs && formula->operands[0] == study->motion.column_terms[c];
        measure->column = measure->is_size ? c : -1;
    }
    return formula;
}

/* Well below what a fixed step of this order is taken for. */
static void choose_accuracy(tumble_study *study) {
    struct plan *plan = &study->plan;
    const double wanted = plan->method == METHOD_adaptive ? study->limits.tolerance
                          : plan->order <= 2              ? 1e-7
                                                          : 1e-9;
    study->gauge_tolerance = fmax(wanted, plan->single ? 1e-5 : 1e-13);
}

static void make_gauge_programs(const struct gauges *g) {
    tumble_study *study = g->study;
    struct plan *plan = &study->plan;
    plan->gauges_at = plan->parameters;
    for (int i = 0; i < plan->gauges; i++) {
        *add_parameters(study, 1) = (struct formula){g->starts[i]};
        add_watched(study, WATCH_GAUGES, g->formulas[i], NULL);
    }
    make_step_program(study, PROGRAM_GAUGES, g->formulas, plan->gauges);
}

void read_measures(tumble_study *study, const struct node *map) {
    struct reader *r = &study->reader;
    struct plan *plan = &study->plan;
    struct gauges g = {study, study->scope.graph};
    struct term *formulas[MAX_MEASURES] = {0};
    struct term *results[MAX_MEASURES] = {0};
    if (map && map->kind != NODE_MAP) {
        reject(r, map, "must be a map from names to measures, such as {deepest: {max: z}}");
    }
    EACH_CHILD(node, map) {
        if (node->kind != NODE_NULL) {
            struct term *formula = read_measure(study, node);
            formulas[plan->measures - 1] = formula;
        }
    }
    if (plan->measures == 0) {
        return;
    }
    for (int peaks = 1; peaks >= 0; peaks--) { /* whose gauges come first */
        plan->peak_gauges = plan->gauges;
        for (int i = 0; i < plan->measures; i++) {
            if ((study->outcomes.measures[i].kind <= MEASURE_MIN) == peaks) {
                results[i] = measure_term(&g, i, formulas[i]);
            }
        }
    }
    choose_accuracy(study);
    make_gauge_programs(&g);
    plan->programs[PROGRAM_MEASURES] = program_for(g.graph, results, plan->measures, NULL, NULL);
    study->outcomes.watched = program_for(g.graph, formulas, plan->measures, NULL, NULL);
}
