/* The key body.hamiltonian, which replaces the kinetic energy of a free body. */
#include "study/fields.h"
#include "study/study.h"

void read_hamiltonian(tumble_study *study, const struct node *root) {
    struct reader *r = &study->reader;
    const struct node *node = field(field(root, "body"), "hamiltonian");
    if (!node) {
        return;
    }
    check_map(r, node, KEYS("quartic", "source", "parameters"));
    one_of(r, node, KEYS("quartic", "parameters"));
    if (study->plan.vehicle || study->plan.force_count > 0) {
        reject(r, node, "is a reduced Hamiltonian, so it needs `model: body` and no force");
    }
    if (study->plan.solve_for) {
        reject(r, field(field(root, "initial"), "on_energy"),
               "needs a quadratic kinetic energy; with body.hamiltonian, give the momentum");
    }
    study->has_hamiltonian = true;
    if (one_of(r, node, KEYS("quartic", "source")) == 1) {
        if (!study->plan.is_momentum) {
            reject(r, node, "with a source, the motion must be given as initial.angular_momentum");
        }
        read_custom_hamiltonian(study, node);
        return;
    }
    study->plan.quartic_at = study->plan.parameters;
    read_vector(r, required(r, node, "quartic"), &study->scope, 3, add_parameters(study, 3));
}
