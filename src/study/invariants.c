/* Which quantities a study conserves, by its model and its forces; and the key `invariants`. */
#include <string.h>

#include "study/fields.h"
#include "study/study.h"

static const char *const built_in_names[INVARIANT_USER] = {"energy",
                                                           "quaternion_norm",
                                                           "casimir_ll",
                                                           "casimir_pp",
                                                           "casimir_lp",
                                                           "angular_momentum",
                                                           "linear_momentum",
                                                           "axial_angular_momentum",
                                                           "transverse_momentum",
                                                           "orthogonality",
                                                           "jacobi"};

const char *invariant_name(const tumble_study *study, int invariant) {
    if (!(study->plan.invariants >> invariant & 1)) {
        return NULL;
    }
    return invariant < INVARIANT_USER ? built_in_names[invariant]
                                      : study->user_invariants[invariant - INVARIANT_USER];
}

#define BIT(invariant) (1 << INVARIANT_##invariant)

static bool all_uniform(const struct plan *plan) {
    for (int i = 0; i < plan->force_count; i++) {
        if (!(plan->force_traits[i] & TRAIT_UNIFORM) && plan->force_id[i] != FORCE_rotor) {
            return false;
        }
    }
    return true;
}

static int conserved_by(const struct plan *plan) {
    if (plan->dimension) {
        return BIT(ENERGY) | BIT(LL) | BIT(ANGULAR) | BIT(ORTHOGONALITY);
    }
    int conserved =
        BIT(NORM) | (plan->traits & (TRAIT_DRIVEN | TRAIT_DRAG | TRAIT_FLOW) ? 0 : BIT(ENERGY));
    if (outer_forces(plan) == 0) {
        conserved |= BIT(ANGULAR) | (plan->vehicle ? BIT(PP) | BIT(LP) | BIT(LINEAR) : BIT(LL));
    } else if (all_uniform(plan)) { /* by each member whose forces share a direction */
        conserved |= BIT(AXIAL) | (plan->vehicle ? BIT(TRANSVERSE) : 0);
    }
    if (plan->force_count == 1 && !plan->vehicle) {
        conserved |= plan->force_id[0] == FORCE_double_bracket ? BIT(LL)
                     : plan->force_id[0] == FORCE_metriplectic ? BIT(ENERGY)
                                                               : 0;
    }
    return conserved;
}

/* Each member whose orbit is a circle has it. */
static void add_jacobi_integral(tumble_study *study) {
    struct plan *plan = &study->plan;
    for (int i = 0; i < plan->force_count && outer_forces(plan) == 1; i++) {
        if (plan->force_id[i] == FORCE_gravity_gradient) {
            const struct formula *eccentricity = &study->parameters[FORCE_AT(plan, i) + 1];
            plan->orbit_at = FORCE_AT(plan, i);
            plan->invariants |=
                is_zero(eccentricity) || !is_constant(eccentricity) ? BIT(JACOBI) : 0;
        }
    }
}

struct term *size_of_column(tumble_study *study, struct term *column) {
    struct graph *graph = study->scope.graph;
    int c = ROW_COLUMNS;
    for (const struct block *block = row_blocks;
         !study->plan.dimension && c < ROW_COLUMNS + study->plan.model_columns;
         c += block++->columns) {
        if (column->index >= c && column->index < c + block->columns) {
            struct term *size = number_term(graph, 0);
            for (int i = 0; i < block->columns; i++) {
                size = BINARY(graph, hypot, size, study->motion.column_terms[c + i]);
            }
            return size;
        }
    }
    return UNARY(graph, abs, column);
}

/* The size that a term would have if nothing in it cancelled. Its operands' are their images. */
static struct term *size_of(tumble_study *study, struct term *term) {
    struct graph *graph = study->scope.graph;
    struct term *const *of = term->operands;
    switch (term->reads ? term->operation : LEAF_NUMBER) {
    case LEAF_COLUMN:
        return size_of_column(study, term);
    case OP_negate:
    case OP_abs:
        return of[0]->image;
    case OP_add:
    case OP_subtract:
        return BINARY(graph, add, of[0]->image, of[1]->image);
    case OP_multiply:
        return BINARY(graph, multiply, of[0]->image, of[1]->image);
    case OP_divide:
        return BINARY(graph, divide, of[0]->image, UNARY(graph, abs, of[1]));
    case OP_square:
        return UNARY(graph, square, of[0]->image);
    case OP_sin:
    case OP_cos:
    case OP_atan2:
        return number_term(graph, 1);
    default:
        return UNARY(graph, abs, term);
    }
}

/* One of the user's hides a built-in one of its name. */
static void read_user_invariants(tumble_study *study, const struct node *map) {
    struct reader *r = &study->reader;
    struct plan *plan = &study->plan;
    struct term *terms[2 * MAX_USER_INVARIANTS];
    if (map && map->kind != NODE_MAP) {
        reject(r, map, "must be a map from names to formulas, such as {spin: lx^2 + ly^2}");
    }
    EACH_CHILD(node, map) {
        check_not_cut(r, node->next ? node : NULL, node->next);
        if (node->kind == NODE_NULL) {
            continue;
        }
        if (plan->user_invariants == MAX_USER_INVARIANTS) {
            reject(r, node, "the study is over the limit of %d invariants", MAX_USER_INVARIANTS);
        }
        const int i = plan->user_invariants++;
        study->user_invariants[i] = read_new_name(r, node, node->key);
        terms[2 * i] = read_quantity(study, node);
        if (terms[2 * i]->reads & (READS_INDICATOR | READS_OTHER)) {
            reject(r, node, "an invariant may use the state's columns, t and the inputs");
        }
        EACH_LISTED(term, listing_of(study->scope.graph, &terms[2 * i], 1, true)) {
            term->image = size_of(study, term);
        }
        terms[2 * i + 1] = terms[2 * i]->image;
        plan->invariants |= BIT(USER) << i;
        for (int k = 0; k < INVARIANT_USER; k++) {
            plan->invariants &= strcmp(built_in_names[k], node->key) == 0 ? ~(1 << k) : ~0;
        }
    }
    plan->programs[PROGRAM_INVARIANTS] =
        program_for(study->scope.graph, terms, 2 * plan->user_invariants, NULL, NULL);
}

void choose_invariants(tumble_study *study, const struct node *map) {
    struct plan *plan = &study->plan;
    plan->invariants = study->conserved = conserved_by(plan);
    add_jacobi_integral(study);
    plan->measures_work = outer_forces(plan) > 0 && plan->invariants != BIT(NORM);
    for (int i = 0; (plan->invariants & BIT(AXIAL)) && i < plan->force_count; i++) {
        if (plan->force_traits[i] & TRAIT_UNIFORM) {
            plan->directions[plan->direction_count++] = FORCE_AT(plan, i);
        }
    }
    read_user_invariants(study, map);
}
