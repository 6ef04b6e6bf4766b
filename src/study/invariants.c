/* Which quantities a study conserves, by its model and its forces. */
#include "study/study.h"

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

void choose_invariants(tumble_study *study) {
    struct plan *plan = &study->plan;
    plan->invariants = conserved_by(plan);
    plan->measures_work = outer_forces(plan) > 0 && plan->invariants != BIT(NORM);
    for (int i = 0; (plan->invariants & BIT(AXIAL)) && i < plan->force_count; i++) {
        if (plan->force_traits[i] & TRAIT_UNIFORM) {
            plan->directions[plan->direction_count++] = FORCE_AT(plan, i);
        }
    }
}
