#include "statistics/drift.h"

#include <string.h>

#define KERNEL_UNFUSED
#include "target/scalar.h"

#include "math/quaternion.h"

const char *const invariant_names[INVARIANTS + 1] = {"energy",
                                                     "quaternion_norm",
                                                     "casimir_ll",
                                                     "casimir_pp",
                                                     "casimir_lp",
                                                     "angular_momentum",
                                                     "linear_momentum",
                                                     "axial_angular_momentum",
                                                     "transverse_momentum",
                                                     "orthogonality"};

#define BIT(invariant) (1 << INVARIANT_##invariant)

static vec3 vector_at(const double *a) { return vec(a[0], a[1], a[2]); }
static void put_vector(double *to, vec3 a) {
    memcpy(to, (double[]){a.x, a.y, a.z}, 3 * sizeof *to);
}
static double squared(vec3 a) { return dot(a, a); }
static double larger(double a, double b) { return a > b ? a : b; }

/* The direction along which every force acts; zero if there is none. */
static vec3 shared_axis(const tumble_study *study, const double *parameters) {
    vec3 axis = zero_vector();
    for (int i = 0; (study->common_traits & TRAIT_UNIFORM) && i < study->plan.force_count; i++) {
        const vec3 direction = vector_at(parameters + FORCE_AT(&study->plan, i));
        if (squared(cross(axis, direction)) > 1e-30 * squared(direction)) {
            return zero_vector();
        }
        axis = squared(direction) > 0 ? scale(1 / sqrt(squared(direction)), direction) : axis;
    }
    return axis;
}

void baseline_choose(const tumble_study *study, const double *parameters,
                     struct baseline *baseline) {
    const bool vehicle = study->plan.vehicle;
    const vec3 axis = shared_axis(study, parameters);
    int conserved =
        BIT(NORM) |
        (study->plan.traits & (TRAIT_DRIVEN | TRAIT_DRAG | TRAIT_FLOW) ? 0 : BIT(ENERGY));
    if (study->plan.force_count == 0) {
        conserved |= BIT(ANGULAR) | (vehicle ? BIT(PP) | BIT(LP) | BIT(LINEAR) : BIT(LL));
    } else if (squared(axis) > 0) {
        conserved |= BIT(AXIAL) | (vehicle ? BIT(TRANSVERSE) : 0);
    }
    if (study->plan.force_count == 1 && !vehicle) {
        const int id = study->plan.force_id[0];
        conserved |= id == FORCE_double_bracket ? BIT(LL)
                     : id == FORCE_metriplectic ? BIT(ENERGY)
                                                : 0;
    }
    baseline->conserved = conserved;
    put_vector(baseline->axis, axis);
}

void baseline_measure(const tumble_study *study, const double *columns, struct baseline *baseline) {
    if (study->plan.dimension) {
        measure_body_n(study, columns, baseline);
        return;
    }
    const quat q = quaternion(columns[COLUMN_Q], vector_at(columns + COLUMN_Q + 1));
    const vec3 l = vector_at(columns + COLUMN_L);
    const vec3 p = study->plan.vehicle ? vector_at(columns + COLUMN_P) : zero_vector();
    const vec3 v = study->plan.vehicle ? vector_at(columns + COLUMN_V) : zero_vector();
    const vec3 x = study->plan.vehicle ? vector_at(columns + COLUMN_X) : zero_vector();
    const vec3 linear = rotate(q, p);
    baseline->energy = columns[COLUMN_ENERGY];
    baseline->kinetic = 0.5 * (dot(l, vector_at(columns + COLUMN_W)) + dot(p, v));
    baseline->ll = squared(l);
    baseline->pp = squared(p);
    baseline->lp = dot(l, p);
    baseline->lever = larger(baseline->ll, squared(x) * baseline->pp);
    put_vector(baseline->linear, linear);
    put_vector(baseline->angular, add_cross(rotate(q, l), x, linear));
}

struct sizes drift_sizes(const tumble_study *study, const struct baseline *baseline,
                         double *workspace) {
    struct sizes sizes = body_sizes(study, workspace);
    if (study->plan.force_count > 0 && baseline->conserved != BIT(NORM)) {
        sizes.work = work_of_forces(study, workspace);
    }
    return sizes;
}

/* Each change is set against the size of the terms that make the quantity, at either time, so that
 * a quantity near zero shows no huge drift. A body may be at rest at both times, or not turn, so
 * the motion that its forces or its speed could give it counts too. */
static void add_row(double *worst, const tumble_study *study, const struct baseline *baseline,
                    const struct sizes *sizes, const double *columns) {
    struct baseline now;
    if (study->plan.dimension) {
        worst[INVARIANT_ORTHOGONALITY] =
            larger(measure_body_n(study, columns, &now), worst[INVARIANT_ORTHOGONALITY]);
    } else {
        const double norm =
            norm_squared(quaternion(columns[COLUMN_Q], vector_at(columns + COLUMN_Q + 1)));
        worst[INVARIANT_NORM] = larger(fabs(norm - 1) / 2, worst[INVARIANT_NORM]);
        if (baseline->conserved == BIT(NORM)) {
            return;
        }
        baseline_measure(study, columns, &now);
    }
    const vec3 axis = vector_at(baseline->axis);
    const vec3 linear = sub(vector_at(now.linear), vector_at(baseline->linear));
    const vec3 angular = sub(vector_at(now.angular), vector_at(baseline->angular));
    const double energy =
        larger(larger(sizes->work, fabs(baseline->energy)), larger(baseline->kinetic, now.kinetic));
    const double pp = larger(sizes->mass * sizes->work, larger(baseline->pp, now.pp));
    const double ll = larger(larger(sizes->inertia * sizes->work, sizes->radius_squared * pp),
                             larger(baseline->ll, now.ll));
    const double lever = larger(ll, larger(baseline->lever, now.lever));
#define SQUARE(a) ((a) * (a))
    const double change_and_size[INVARIANTS][2] = {
        [INVARIANT_ENERGY] = {SQUARE(now.energy - baseline->energy), SQUARE(energy)},
        [INVARIANT_LL] = {SQUARE(now.ll - baseline->ll), SQUARE(ll)},
        [INVARIANT_PP] = {SQUARE(now.pp - baseline->pp), SQUARE(pp)},
        [INVARIANT_LP] = {SQUARE(now.lp - baseline->lp), ll * pp},
        [INVARIANT_ANGULAR] = {squared(angular), lever},
        [INVARIANT_LINEAR] = {squared(linear), pp},
        [INVARIANT_AXIAL] = {SQUARE(dot(axis, angular)), lever},
        [INVARIANT_TRANSVERSE] = {squared(cross(axis, linear)), pp}};
#undef SQUARE
    for (int i = 0; i < INVARIANTS; i++) {
        const double *pair = change_and_size[i];
        if (pair[0] >= 0.99 * worst[i] * worst[i] * pair[1] && (baseline->conserved >> i & 1) &&
            pair[1] > 0) {
            worst[i] = larger(sqrt(pair[0] / pair[1]), worst[i]);
        }
    }
}

void drift_add(struct drift *drift, const tumble_study *study, const struct baseline *baseline,
               const struct sizes *sizes, const double *row) {
    const double span = DRIFT_SPANS * row[ROW_TIME] / study->timeline.duration;
    const int index = span > DRIFT_SPANS - 1 ? DRIFT_SPANS - 1 : span > 1 ? (int)(span - 1e-9) : 0;
    drift->seen |= baseline->conserved;
    add_row(drift->worst[index], study, baseline, sizes, row + ROW_COLUMNS);
}

void drift_merge(struct drift *into, const struct drift *from) {
    into->seen |= from->seen;
    for (int span = 0; span < DRIFT_SPANS; span++) {
        for (int i = 0; i < INVARIANTS; i++) {
            into->worst[span][i] = larger(into->worst[span][i], from->worst[span][i]);
        }
    }
}

void drift_report(const struct drift *drift, tumble_facts *facts) {
    for (int i = 0; i < INVARIANTS; i++) {
        double worst = 0;
        for (int span = 0; span < DRIFT_SPANS; span++) {
            worst = larger(drift->worst[span][i], worst);
        }
        if (drift->seen >> i & 1) {
            facts_real(facts, "drift", invariant_names[i], worst);
        }
    }
}
