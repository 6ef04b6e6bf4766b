/* The key body.hamiltonian, which replaces the kinetic energy of a free body. */
#include "study/fields.h"
#include "study/gradient.h"
#include "study/step_programs.h"

static void read_formula(tumble_study *study, const struct node *node) {
    struct term *energy = read_step_formula(study, node, false);
    if (!energy || !energy->reads || (energy->reads & ~(7 << COLUMN_L))) {
        reject(&study->reader, node,
               "must be a formula of lx, ly, lz and the inputs, and of nothing else");
    }
    make_step_program(study, PROGRAM_HAMILTONIAN, &energy, 1);
    const struct gradient_terms slopes = gradient_of(study->scope.graph, energy);
    make_step_program(study, PROGRAM_GRADIENT, slopes.in + ROW_COLUMNS + COLUMN_L, 3);
}

void read_hamiltonian(tumble_study *study, const struct node *root) {
    struct reader *r = &study->reader;
    const struct node *node = field(field(root, "body"), "hamiltonian");
    if (!node) {
        return;
    }
    const bool is_formula = node->kind == NODE_SCALAR;
    if (!is_formula) {
        check_map(r, node, hamiltonian_keys);
        one_of(r, node, KEYS("quartic", "parameters"));
    }
    if (study->plan.vehicle || outer_forces(&study->plan) > 0) {
        reject(r, node,
               "is a reduced Hamiltonian, so it needs `model: body` and no force but a rotor");
    }
    if (study->plan.solve_for) {
        reject(r, field(field(root, "initial"), "on_energy"),
               "needs a quadratic kinetic energy; with body.hamiltonian, give the momentum");
    }
    study->has_hamiltonian = true;
    if (!is_formula && one_of(r, node, KEYS("quartic", "source")) != 1) {
        study->plan.quartic_at = study->plan.parameters;
        read_vector(r, required(r, node, "quartic"), &study->scope, 3, add_parameters(study, 3));
        return;
    }
    if (!study->plan.is_momentum) {
        reject(r, node, "with a %s, the motion must be given as initial.angular_momentum",
               is_formula ? "formula" : "source");
    }
    (is_formula ? read_formula : read_custom_hamiltonian)(study, node);
}
