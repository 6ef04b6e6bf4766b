#include "sample/member.h"

#include <string.h>

#include "target/scalar.h"

#include "math/symmetric.h"
#include "sample/sizes.h"
#include "study/body_n.h"

size_t member_workspace(const tumble_study *study) {
    return (size_t)study->plan.parameters * (1 + TILE) + (size_t)study->plan.state_rows;
}

static const char *const NOT_FINITE = "a formula gives no finite number";

static struct flaw make_mass(const tumble_study *study, const double *inputs,
                             struct mass_matrix *mass) {
    double numbers[BODY_NUMBERS];
    if (!formula_values(study->body.numbers, BODY_NUMBERS, inputs, numbers)) {
        return (struct flaw){"body", NOT_FINITE};
    }
    return assemble_mass(numbers, study->plan.vehicle, mass);
}

static struct flaw make_attitude(const struct initial *initial, const double *inputs, double q[4]) {
    double numbers[9];
    if (initial->shares_attitude) {
        memcpy(q, initial->shared_attitude, sizeof initial->shared_attitude);
        return (struct flaw){0};
    }
    if (!formula_values(initial->attitude, 9, inputs, numbers)) {
        return (struct flaw){"initial", NOT_FINITE};
    }
    return (struct flaw){"initial attitude", attitude_quaternion(initial->form, numbers, q)};
}

static struct flaw make_parameters(const tumble_study *study, const double *inputs,
                                   const struct mass_matrix *mass, double *parameters) {
    mass_parameters(&study->plan, mass, parameters);
    const int at = study->formulas_at;
    if (!formula_values(study->parameters + at, study->plan.parameters - at, inputs,
                        parameters + at)) {
        return (struct flaw){"forces or section", NOT_FINITE};
    }
    for (int i = at; i < study->plan.parameters; i++) {
        const struct rule *rule = &study->rules[i];
        if (broken_rule(rule, parameters[i])) {
            return (struct flaw){rule->key, broken_rule(rule, parameters[i])};
        }
        if (rule->kind == MIRRORED) {
            parameters[i] = parameters[rule->mirror] =
                0.5 * (parameters[i] + parameters[rule->mirror]);
        }
    }
    return (struct flaw){0};
}

/* Turns the six numbers of the motion, linear first, into momenta. */
static void to_momentum(const struct initial *initial, const struct mass_matrix *mass,
                        double six[6]) {
    if (initial->is_momentum) {
        return;
    }
    double speeds[6];
    for (int i = 0; i < 6; i++) {
        speeds[i] = initial->in_degrees && i >= 3 ? six[i] * (PI / 180) : six[i];
        six[i] = 0;
    }
    const int n = mass->n;
    for (int i = 0; i < n * n; i++) {
        six[6 - n + i / n] += mass->direct[i] * speeds[6 - n + i % n];
    }
}

/* Takes l = J w to the momentum that has the velocity w = J⁻¹ l + k l³, by Newton's method. */
static bool correct_for_quartic(const struct mass_matrix *mass, const double k[3], double l[3]) {
    const double quadratic[3] = {l[0], l[1], l[2]};
    for (int round = 0; round < 200; round++) {
        double slope[9];
        double inverse[9];
        double residual[3];
        double change = 0;
        memcpy(slope, mass->inverse, sizeof slope);
        for (int i = 0; i < 3; i++) {
            residual[i] = k[i] * l[i] * l[i] * l[i];
            slope[4 * i] += 3 * k[i] * l[i] * l[i];
            for (int j = 0; j < 3; j++) {
                residual[i] += mass->inverse[3 * i + j] * (l[j] - quadratic[j]);
            }
        }
        if (!invert_definite(3, slope, inverse)) {
            return false;
        }
        for (int i = 0; i < 9; i++) {
            l[i / 3] -= inverse[i] * residual[i % 3];
            change += fabs(inverse[i] * residual[i % 3]);
        }
        if (change <= 1e-10 * (fabs(l[0]) + fabs(l[1]) + fabs(l[2]))) {
            return true;
        }
    }
    return false;
}

/* Sets one momentum u to the larger root of a u²/2 + b u + c = kinetic, if there is one. */
static bool solve_for_energy(const struct mass_matrix *mass, double kinetic, double rounding,
                             int unknown, double momentum[6]) {
    const int n = mass->n;
    const int k = unknown - (6 - n);
    double *mu = momentum + (6 - n);
    const double a = mass->inverse[k * n + k];
    double b = 0;
    double c = 0;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n && i != k; j++) {
            b += j == k ? mass->inverse[i * n + j] * mu[i] : 0;
            c += j == k ? 0 : 0.5 * mass->inverse[i * n + j] * mu[i] * mu[j];
        }
    }
    const double discriminant = b * b + 2 * a * (kinetic - c);
    if (!(discriminant >= -2 * a * (rounding + 4 * EPSILON * c))) {
        return false;
    }
    const double width = sqrt(fmax(discriminant, 0));
    mu[k] = b > 0 ? 2 * (kinetic - c) / (b + width) : (width - b) / a;
    return true;
}

static struct start invalid(struct flaw flaw) {
    return (struct start){.status = STATUS_INVALID, .flaw = flaw};
}

struct start make_member(const tumble_study *study, const double *inputs,
                         const double *known_potential, double *workspace) {
    const struct initial *initial = &study->initial;
    double *rows = memset(workspace + study->plan.parameters, 0,
                          (size_t)study->plan.state_rows * sizeof *rows);
    if (study->plan.dimension) {
        const struct flaw flaw = make_body_n(study, inputs, workspace);
        return flaw.reason ? invalid(flaw) : (struct start){STATUS_OK};
    }
    struct mass_matrix own;
    const struct mass_matrix *mass = study->body.shared.n ? &study->body.shared : &own;
    struct flaw flaw = mass == &own ? make_mass(study, inputs, &own) : (struct flaw){0};
    flaw = flaw.reason ? flaw : make_parameters(study, inputs, mass, workspace);
    flaw = flaw.reason ? flaw : make_attitude(initial, inputs, rows + STATE_Q);
    if (flaw.reason) {
        return invalid(flaw);
    }
    struct start start = {STATUS_OK};
    double six[6];
    double total = 0;
    if (!formula_values(initial->position, 3, inputs, rows + STATE_X) ||
        !formula_values(initial->motion, 6, inputs, six) ||
        !formula_values(&initial->energy, 1, inputs, &total)) {
        return invalid((struct flaw){"initial", NOT_FINITE});
    }
    to_momentum(initial, mass, six);
    if (study->plan.quartic_at && !initial->is_momentum &&
        !correct_for_quartic(mass, workspace + study->plan.quartic_at, six + 3)) {
        return invalid((struct flaw){
            "initial", "no momentum has this angular velocity; give angular_momentum"});
    }
    if (initial->solve_for >= 0) {
        const double potential =
            known_potential ? *known_potential : potential_energy(study, workspace);
        if (!solve_for_energy(mass, total - potential, 4 * EPSILON * fabs(potential),
                              initial->solve_for, six)) {
            start.status = STATUS_INFEASIBLE;
            start.flaw = (struct flaw){"on_energy", "no value of that momentum gives this energy"};
        }
    }
    memcpy(rows + STATE_P, six, 3 * sizeof *six);
    memcpy(rows + STATE_L, six + 3, 3 * sizeof *six);
    return start;
}
