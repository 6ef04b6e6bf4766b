/* PROGRAM_START: the numbers that kernels/rows/member.h makes a member from. */
#include "target/scalar.h"

#include "rows/mass_matrix.h"
#include "study/method.h"
#include "study/study.h"

void add_mass_parameters(tumble_study *study, int needs) {
    struct plan *plan = &study->plan;
    add_parameters(study, inverse_mass_size(plan) + plan->vehicle * MOVING_NUMBERS);
    if ((needs & SCREWS) && plan->full_mass) {
        plan->screws_at = plan->parameters;
        add_parameters(study, SCREWS_SIZE);
    }
    if (((needs & MIXED_MASS) || plan->vehicle) && plan->full_mass) {
        plan->mixed_at = plan->parameters;
        add_parameters(study, inverse_mass_size(plan));
        for (int entry = 0; entry < inverse_mass_size(plan); entry++) {
            if (plan->zeros[entry] & 1) { /* the same motions are coupled */
                mark_zero(plan, plan->mixed_at + entry);
            }
        }
    }
}

/* The flaw where the condition holds, and elsewhere the other one. The study reader has refused a
 * constant that breaks its rule. */
static struct term *flaw_where(struct graph *graph, struct term *condition, int flaw,
                               struct term *otherwise) {
    return condition->operation == LEAF_NUMBER
               ? otherwise
               : operation_term(graph, OP_choose, condition, number_term(graph, flaw), otherwise);
}

static struct term *flaw_unless_finite(struct graph *graph, struct term *value,
                                       struct term *otherwise) {
    return flaw_where(graph, BINARY(graph, subtract, value, value), FLAW_PARAMETER_NOT_FINITE,
                      otherwise);
}

/* Built from the last to the first, so that the first flaw is the one that counts. */
static struct term *flaw_of_parameters(const tumble_study *study, struct term *const *parameters,
                                       struct term *zero) {
    struct graph *graph = study->scope.graph;
    struct term *flaw = zero;
    for (int i = study->plan.parameters - 1; i >= 0; i--) {
        const struct rule *rule = &study->rules[i];
        if (broken_rule(rule, 1)) {
            flaw = flaw_where(graph, BINARY(graph, at_least, parameters[i], number_term(graph, 1)),
                              FLAWS + i, flaw);
        }
        if (broken_rule(rule, -1)) {
            flaw = flaw_where(graph, BINARY(graph, less, parameters[i], zero), FLAWS + i, flaw);
        }
    }
    for (int i = 0; i < study->plan.parameters; i++) {
        flaw = study->rules[i].kind == ANY_VALUE ? flaw
                                                 : flaw_unless_finite(graph, parameters[i], flaw);
    }
    for (int i = 0; i < study->threshold_count; i++) {
        flaw = flaw_unless_finite(graph, study->thresholds[i], flaw);
    }
    return flaw;
}

static void take_terms(struct term **terms, const struct formula *formulas, int count,
                       struct term *zero) {
    for (int i = 0; i < count; i++) {
        terms[i] = formulas[i].term ? formulas[i].term : zero;
    }
}

void make_start_program(tumble_study *study) {
    struct graph *graph = study->scope.graph;
    const struct initial *initial = &study->initial;
    const int count = START_PARAMETERS + study->plan.parameters;
    struct term **terms = NEW(&study->reader, struct term *, count);
    struct term **parameters = terms + START_PARAMETERS;
    struct term *zero = number_term(graph, 0);
    take_terms(terms, study->body.numbers, BODY_NUMBERS, zero);
    take_terms(terms + START_ATTITUDE, initial->attitude, 9, zero);
    take_terms(terms + START_POSITION, initial->position, 3, zero);
    take_terms(terms + START_MOTION, initial->motion, 6, zero);
    take_terms(terms + START_ENERGY, &initial->energy, 1, zero);
    take_terms(parameters, study->parameters, study->plan.parameters, zero);
    terms[START_FLAW] = flaw_of_parameters(study, parameters, zero);
    for (int i = 0; i < study->plan.parameters; i++) {
        const int mirror = study->rules[i].mirror;
        if (study->rules[i].kind == MIRRORED && mirror > i) {
            parameters[i] = parameters[mirror] =
                BINARY(graph, multiply, number_term(graph, 0.5),
                       BINARY(graph, add, parameters[i], parameters[mirror]));
        }
    }
    study->plan.programs[PROGRAM_START] = program_for(graph, terms, count, NULL, NULL);
}
