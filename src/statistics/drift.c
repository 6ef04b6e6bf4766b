#include "statistics/drift.h"

#include "target/scalar.h"

static double larger(double a, double b) { return a > b ? a : b; }

void drift_add(struct drift *drift, const struct drift_marks *marks) {
    for (int span = 0; span < DRIFT_SPANS; span++) {
        for (int i = 0; i < INVARIANTS; i++) {
            if (marks->worst[span][i]) {
                drift->seen |= 1 << i;
                drift->worst[span][i] =
                    larger(drift->worst[span][i], root(from_bits(marks->worst[span][i] - 1)));
            }
        }
    }
}

void drift_merge(struct drift *into, const struct drift *from) {
    into->seen |= from->seen;
    for (int span = 0; span < DRIFT_SPANS; span++) {
        for (int i = 0; i < INVARIANTS; i++) {
            into->worst[span][i] = larger(into->worst[span][i], from->worst[span][i]);
        }
    }
}

/* A drift is relative to the motion and the forces at the start, or at the time. Under a formula
 * that pushes only in between, a momentum may be next to nothing at both. */
static bool has_known_scale(const tumble_study *study, int invariant) {
    return !(study->plan.traits & TRAIT_WRITTEN) ||
           (invariant != INVARIANT_AXIAL && invariant != INVARIANT_TRANSVERSE);
}

static void warn_of_drift(const tumble_study *study, int invariant, double drift,
                          tumble_facts *facts) {
    facts_text(facts, "advice", "drift",
               "%s should stay constant, and drifts by %.3g%% in the worst member, so the motion "
               "may be wrong in kind; %s",
               invariant_name(study, invariant), 100 * drift,
               HAS_CLOCKS(&study->plan)
                   ? "lower integrator.tolerance, or take a symplectic method such as splitting"
                   : "shorten integrator.step");
}

void drift_report(const struct drift *drift, const tumble_study *study, tumble_facts *facts) {
    double largest = DRIFT_LIMIT;
    for (int i = 0; i < INVARIANTS; i++) {
        double worst = 0;
        for (int span = 0; span < DRIFT_SPANS; span++) {
            worst = larger(drift->worst[span][i], worst);
        }
        if ((drift->seen >> i & 1) && invariant_name(study, i)) {
            facts_real(facts, "drift", invariant_name(study, i), worst);
            if (worst > largest && has_known_scale(study, i)) {
                warn_of_drift(study, i, largest = worst, facts);
            }
        }
    }
}
