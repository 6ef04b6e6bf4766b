#include "study/step_programs.h"

#include <math.h>
#include <string.h>

#include "study/fields.h"

void check_step_columns(tumble_study *study, const struct node *node, struct term *term,
                        int allowed) {
    const int refused = (READS_OTHER | READS_INDICATOR) & ~allowed;
    EACH_LISTED(part, listing_of(study->scope.graph, &term, term->reads & refused ? 1 : 0, true)) {
        if (part->operation == LEAF_COLUMN && (part->reads & refused)) {
            reject(&study->reader, node,
                   "'%.80s' uses %s; what is checked at every step may use the state's columns, t "
                   "and the inputs, and a stop the chaos indicators too",
                   node->text, study->columns[part->index]);
        }
    }
}

static bool jumps(const tumble_study *study, const struct term *term, bool or_poles) {
    static const int steps[] = {OP_choose, OP_sign, OP_floor, OP_ceil, OP_round, OP_rint, OP_mod};
    if (term->operation >= OPERATIONS || !term->reads) {
        return term->reads && is_curve(term) && study->glossary.curves[term->index].jumps;
    }
    const int traits = operation_kinds[term->operation].traits;
    if (or_poles) {
        return (traits & JUMPS) && !(term->operation == OP_divide && !term->operands[1]->reads);
    }
    for (int i = 0; i < COUNT(steps); i++) {
        if (term->operation == steps[i] && term->operands[0]->reads) {
            return true;
        }
    }
    return traits & TESTS;
}

bool may_jump(tumble_study *study, struct term *const *terms, int count, bool or_poles) {
    EACH_LISTED(term, listing_of(study->scope.graph, terms, count, true)) {
        if (jumps(study, term, or_poles)) {
            return true;
        }
    }
    return false;
}

bool jumps_with_state(tumble_study *study, struct term *const *terms, int count) {
    EACH_LISTED(term, listing_of(study->scope.graph, terms, count, true)) {
        const struct term *cause = term->operation == OP_choose ? term->operands[0] : term;
        if (jumps(study, term, false) && (cause->reads & ~(READS_TIME | READS_HELD))) {
            return true;
        }
    }
    return false;
}

struct term *rotation_term(struct graph *graph, int i, int j) {
    return column_term(graph, ROTATION_COLUMN + 3 * i + j, READS_ROTATION);
}

/* For a power in halves, above zero. */
static struct term *by_products(struct graph *graph, struct term *base, int halves) {
    if (halves <= 2) {
        return halves == 2 ? base : UNARY(graph, sqrt, base);
    }
    if (halves % 4 == 0) {
        return UNARY(graph, square, by_products(graph, base, halves / 2));
    }
    const int odd = halves % 2 ? 1 : 2;
    return BINARY(graph, multiply, by_products(graph, base, halves - odd),
                  by_products(graph, base, odd));
}

/* Whether they are one formula, though each may have its own copy of a number. */
static bool reads_alike(const struct term *a, const struct term *b, int depth) {
    if (a == b || !a || !b || depth == 0) {
        return a == b;
    }
    bool alike = a->operation == b->operation && a->index == b->index && a->number == b->number;
    for (int i = 0; i < 3 && alike; i++) {
        alike = reads_alike(a->operands[i], b->operands[i], depth - 1);
    }
    return alike;
}

/* The product with sign(a) in place of its factor a; or NULL if it has none within that depth. */
static struct term *with_sign_for(struct graph *graph, struct term *product, struct term *a,
                                  int depth) {
    struct term *const *of = product->operands;
    if (reads_alike(product, a, depth)) {
        return UNARY(graph, sign, a);
    }
    if (product->operation != OP_negate && product->operation != OP_multiply) {
        return NULL;
    }
    for (int i = 0; i < 2 && of[i]; i++) {
        struct term *factor = depth > 0 ? with_sign_for(graph, of[i], a, depth - 1) : NULL;
        if (factor) {
            return of[1] ? BINARY(graph, multiply, factor, of[1 - i])
                         : UNARY(graph, negate, factor);
        }
    }
    return NULL;
}

/* The same term over the images of its operands. A small power is a few products, where pow() takes
 * hundreds of instructions. And k*a/abs(a) is the switch that it stands for. */
static struct term *remade(struct graph *graph, struct term *term) {
    enum { MOST_HALVES = 16 };
    if (!term->reads || !term->operands[0]) {
        return term;
    }
    if (term->operation == OP_divide && term->operands[1]->image->operation == OP_abs) {
        struct term *switched = with_sign_for(graph, term->operands[0]->image,
                                              term->operands[1]->image->operands[0], 6);
        if (switched) {
            return switched;
        }
    }
    const double exponent = term->operation == OP_pow ? term->operands[1]->image->number : 0;
    const double halves = 2 * fabs(exponent);
    if (halves > 0 && halves <= MOST_HALVES && halves == floor(halves)) {
        struct term *power = by_products(graph, term->operands[0]->image, (int)halves);
        return exponent < 0 ? UNARY(graph, reciprocal, power) : power;
    }
    return over_images(graph, term);
}

/* The entries of R are those that the built-in forces share. */
static struct term *for_steps(tumble_study *study, struct term *formula) {
    struct graph *graph = study->scope.graph;
    struct term *const *entries = study->motion.attitude_terms + ATTITUDE_NAMES - 9;
    EACH_LISTED(term, listing_of(graph, &formula, 1, true)) {
        for (int i = 0; i < 9; i++) {
            term->image = term == entries[i] ? rotation_term(graph, i / 3, i % 3) : term->image;
        }
        term->image = term->image ? term->image : remade(graph, term);
    }
    return formula->image;
}

static struct scope scope_for_steps(const tumble_study *study, bool inputs_first) {
    struct scope scope = study->motion;
    scope.inputs_first = inputs_first;
    return scope;
}

static struct term *step_formula(tumble_study *study, const struct node *node,
                                 struct formula formula) {
    if (is_zero(&formula)) {
        return NULL;
    }
    check_step_columns(study, node, formula.term, 0);
    struct term *made = for_steps(study, formula.term);
    EACH_LISTED(term, listing_of(study->scope.graph, &made, 1, true)) {
        term->origin = term->origin || !term->operands[0] ? term->origin : node;
    }
    return made;
}

struct term *read_step_formula(tumble_study *study, const struct node *node, bool inputs_first) {
    const struct scope scope = scope_for_steps(study, inputs_first);
    return node ? step_formula(study, node, formula_parse(&study->reader, node, &scope)) : NULL;
}

void read_step_vector(tumble_study *study, const struct node *node, bool inputs_first,
                      struct term **vector) {
    const struct scope scope = scope_for_steps(study, inputs_first);
    struct formula entries[3] = {{0}};
    read_vector(&study->reader, node, &scope, 3, entries);
    vector[0] = vector[1] = vector[2] = NULL;
    int i = 0;
    EACH_CHILD(entry, node) {
        vector[i] = step_formula(study, entry, entries[i]);
        i++;
    }
}

static int to_parameter(void *context, struct term *term) {
    tumble_study *study = context;
    if (!term->parameter) {
        term->parameter = study->plan.parameters;
        *add_parameters(study, 1) = (struct formula){term};
        study->rules[term->parameter].kind = ANY_VALUE;
    }
    return term->parameter;
}

void make_step_program(tumble_study *study, enum program_id id, struct term *const *results,
                       int count) {
    struct plan *plan = &study->plan;
    struct term **terms = NEW(&study->reader, struct term *, count);
    for (int i = 0; i < count; i++) {
        terms[i] = results[i] ? results[i] : nothing_term(study->scope.graph);
        plan->program_reads[id] |= terms[i]->reads & (READS_TIME - 1);
    }
    plan->programs[id] = program_for(study->scope.graph, terms, count, to_parameter, study);
    plan->programs_used |= (count > 0) << id;
}

/* Those of the programs from `first` up to `end`, whose count it gives, and then the curves. */
static const double *numbers_of(tumble_study *study, int first, int end, int *count) {
    struct plan *plan = &study->plan;
    for (int id = first; id < end; id++) {
        plan->programs[id].first_number = *count;
        *count += plan->programs[id].number_count;
    }
    double *numbers = NEW(&study->reader, double, *count + plan->curve_numbers);
    for (const struct program *program = plan->programs + first; program < plan->programs + end;
         program++) {
        for (int i = 0; i < program->number_count; i++) {
            numbers[program->first_number + i] = program->numbers[i];
        }
    }
    memcpy(numbers + *count, study->scope.graph->curves,
           (size_t)plan->curve_numbers * sizeof *numbers);
    return numbers;
}

void gather_numbers(tumble_study *study) {
    struct plan *plan = &study->plan;
    plan->step_values = numbers_of(study, 0, PROGRAM_START, &plan->step_numbers);
    plan->row_values = numbers_of(study, PROGRAM_START, PROGRAMS, &plan->row_numbers);
}
