/* The key `requirements`: formulas of a final row and the inputs, which should hold. */
#include <math.h>

#include "study/designs.h"
#include "study/fields.h"

static bool is_test(const struct term *term) {
    return term->operation < OPERATIONS && (operation_kinds[term->operation].traits & TESTS);
}

static bool wants_less(const struct term *term) {
    return term->operation == OP_less || term->operation == OP_at_most;
}

static bool is_comparison(const struct term *term) {
    return wants_less(term) || term->operation == OP_greater || term->operation == OP_at_least;
}

static struct term *is_true(struct graph *graph, struct term *term) {
    return BINARY(graph, unequal, term, nothing_term(graph));
}

/* Whether a part is known to be true, or to be false. */
static struct term *is_surely(struct graph *graph, struct term *part, bool truth) {
    struct term *zero = nothing_term(graph);
    return BINARY(graph, both, part->image,
                  truth ? BINARY(graph, unequal, part, zero) : BINARY(graph, equal, part, zero));
}

/* A comparison with a NaN is neither true nor false. Its operands' are their images. */
static struct term *whether_known(struct graph *graph, struct term *term) {
    struct term *const *of = term->operands;
    if (term->operation == OP_choose) {
        return BINARY(graph, both, of[0]->image,
                      operation_term(graph, OP_choose, of[0], of[1]->image, of[2]->image));
    }
    struct term *known = BINARY(graph, equal, term, term);
    for (int i = 0; i < 3 && of[i]; i++) {
        known = BINARY(graph, both, known, of[i]->image);
    }
    const bool is_logic = term->operation == OP_both || term->operation == OP_either;
    for (int i = 0; is_logic && i < 2 && of[i]; i++) {
        known = BINARY(graph, either, known, is_surely(graph, of[i], term->operation == OP_either));
    }
    return known;
}

/* How far it is from failing, in the same way. */
static struct term *margin_of(struct graph *graph, struct term *term) {
    struct term *const *of = term->operands;
    if (is_comparison(term)) {
        return BINARY(graph, subtract, of[wants_less(term)], of[!wants_less(term)]);
    }
    switch (term->operation) {
    case OP_both:
        return BINARY(graph, min, of[0]->image, of[1]->image);
    case OP_either:
        return BINARY(graph, max, of[0]->image, of[1]->image);
    case OP_choose:
        return operation_term(graph, OP_choose, of[0], of[1]->image, of[2]->image);
    default:
        return operation_term(graph, OP_choose, is_true(graph, term), number_term(graph, INFINITY),
                              number_term(graph, -INFINITY));
    }
}

static struct term *mapped(struct graph *graph, struct term *whole,
                           struct term *(*image_of)(struct graph *, struct term *)) {
    EACH_LISTED(term, listing_of(graph, &whole, 1, false)) { term->image = image_of(graph, term); }
    return whole->image;
}

/* The operand of a comparison that it judges: the first, unless that is a number. */
static int judged_side(const struct term *comparison) {
    return comparison->operands[0]->operation == LEAF_NUMBER;
}

void add_limit(tumble_study *study, struct limit limit) {
    if (study->outcomes.limit_count < MAX_LIMITS) {
        study->outcomes.limits[study->outcomes.limit_count++] = limit;
    }
}

/* Those of `z < 12` and of `abs(y) < 2`. */
static void add_limits_of(tumble_study *study, const char *name, const struct term *term) {
    const int side = is_comparison(term) ? judged_side(term) : -1;
    if (side < 0 || term->operands[!side]->operation != LEAF_NUMBER) {
        return;
    }
    const struct term *judged = term->operands[side];
    const double value = term->operands[!side]->number;
    const bool is_upper = wants_less(term) == (side == 0);
    const bool is_size = judged->operation == OP_abs && is_upper;
    judged = is_size ? judged->operands[0] : judged;
    if (judged->operation == LEAF_COLUMN) {
        add_limit(study, (struct limit){judged->index, value, is_upper, name});
    }
    if (judged->operation == LEAF_COLUMN && is_size) {
        add_limit(study, (struct limit){judged->index, -value, false, name});
    }
}

static void look_over_parts(tumble_study *study, const struct node *node, struct term *whole) {
    EACH_LISTED(term, listing_of(study->scope.graph, &whole, 1, false)) {
        if (is_comparison(term) && is_comparison(term->operands[0])) {
            reject(&study->reader, node,
                   "comparisons in brackets do not chain; for a range, write 1 < x < 2");
        }
        if (term->operation == LEAF_COLUMN && !study->outcomes.notes[term->index].required_by) {
            study->outcomes.notes[term->index].required_by = study->outcomes.requirement_count + 1;
        }
    }
    const struct term *rest = whole;
    for (; rest->operation == OP_both; rest = rest->operands[0]) {
        add_limits_of(study, node->key, rest->operands[1]);
    }
    add_limits_of(study, node->key, rest);
    if (!is_test(whole) && whole->operation != OP_choose && whole->operation != LEAF_NUMBER) {
        warn(&study->reader, node,
             "is no comparison, such as deepest < 12, so it holds wherever it is not 0");
    }
}

static struct requirement read_requirement(tumble_study *study, const struct node *node,
                                           const struct scope *scope) {
    struct graph *graph = scope->graph;
    read_new_name(&study->reader, node, node->key);
    struct term *whole = formula_parse(&study->reader, node, scope).term;
    struct term *results[REQUIREMENT_RESULTS] = {is_true(graph, whole)};
    struct requirement made = {node, .has_sides = is_comparison(whole), .column = -1};
    look_over_parts(study, node, whole);
    results[REQUIREMENT_IS_KNOWN] = mapped(graph, whole, whether_known);
    results[REQUIREMENT_MARGIN] = mapped(graph, whole, margin_of);
    for (int i = 0; i < 2; i++) {
        results[REQUIREMENT_SIDES + i] =
            made.has_sides ? whole->operands[i ^ judged_side(whole)] : whole;
    }
    if (made.has_sides && results[REQUIREMENT_SIDES]->operation == LEAF_COLUMN) {
        made.column = results[REQUIREMENT_SIDES]->index;
    }
    made.program = program_for(graph, results, REQUIREMENT_RESULTS, NULL, NULL);
    return made;
}

/* Points of a Sobol sequence that are a fixed count apart share some of their leading digits. */
static void warn_of_uneven_designs(tumble_study *study) {
    const struct ensemble *ensemble = &study->ensemble;
    const long long designs = count_designs(study);
    if (designs > 1 && ensemble->sampler == SAMPLER_SOBOL && ensemble->dimensions > 0) {
        warn(&study->reader, field(field(study->root, "ensemble"), "sampler"),
             "each of the grid's %lld designs gets one point in %lld of the Sobol sequence, and "
             "those do not cover the random inputs evenly, so its probabilities can be far off; "
             "take random or latin",
             designs, designs);
    }
}

void read_requirements(tumble_study *study, const struct node *map) {
    struct reader *r = &study->reader;
    struct outcomes *outcomes = &study->outcomes;
    if (map && map->kind != NODE_MAP) {
        reject(r, map, "must be a map from names to formulas, such as {shallow: deepest < 12}");
    }
    struct scope scope = study->motion;
    scope.columns = study->final_columns;
    scope.column_terms = NEW(r, struct term *, study->plan.final_width);
    for (int c = 0; map && c < study->plan.final_width; c++) {
        scope.column_terms[c] = column_term(scope.graph, c, READS_OTHER);
    }
    EACH_CHILD(node, map) {
        check_not_cut(r, node->next ? node : NULL, node->next);
        if (node->kind == NODE_NULL) {
            continue;
        }
        if (outcomes->requirement_count == MAX_REQUIREMENTS) {
            reject(r, node, "the study is over the limit of %d requirements", MAX_REQUIREMENTS);
        }
        outcomes->requirements[outcomes->requirement_count] = read_requirement(study, node, &scope);
        outcomes->requirement_count++;
    }
    if (outcomes->requirement_count > 0) {
        warn_of_uneven_designs(study);
    }
}
