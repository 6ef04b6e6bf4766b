#include "study/body.h"

#include "study/fields.h"

/* Looks at the entries that are constant; each member checks the others for itself. */
static void check_symmetry(struct reader *r, const struct node *node, const struct formula *matrix,
                           int n) {
    double values[36] = {0};
    for (int i = 0; i < n * n; i++) {
        values[i] = matrix[i].value;
    }
    bool warned = false;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) {
            const int used[] = {i * n + j, j * n + i, i * n + i, j * n + j};
            if (!is_constant(&matrix[used[0]]) || !is_constant(&matrix[used[1]])) {
                continue;
            }
            const enum asymmetry asymmetry = asymmetry_of(values, n, i, j);
            const bool decided = is_constant(&matrix[used[2]]) && is_constant(&matrix[used[3]]);
            if (asymmetry == ASYMMETRIC && decided) {
                reject(r, node,
                       "must be symmetric, but row %d, column %d has %g and its mirror image %g",
                       i + 1, j + 1, values[used[0]], values[used[1]]);
            }
            if (asymmetry != EXACTLY_SYMMETRIC && !warned) {
                warn(r, node,
                     "not quite symmetric (%g against %g); using the mean of the matrix and its "
                     "transpose",
                     values[used[0]], values[used[1]]);
                warned = true;
            }
        }
    }
}

static bool has_negative_diagonal(const struct formula *matrix, int n) {
    for (int i = 0; i < n * n; i += n + 1) {
        if (is_constant(&matrix[i]) && matrix[i].value < 0) {
            return true;
        }
    }
    return false;
}

const char *added_mass_advice(const struct body *body, const double *inputs) {
    bool negative = false;
    for (int i = 0; i < 36; i += 7) {
        const double entry = formula_value(&body->numbers[BODY_ADDED + i], inputs);
        if (entry > 0) {
            return NULL;
        }
        negative = negative || entry < 0;
    }
    return negative
               ? "no entry of its diagonal is positive, so it takes mass away. " ADDED_MASS_SIGNS
               : NULL;
}

static void warn_of_signs(struct reader *r, const struct node *node, const struct body *body) {
    bool constant = true;
    for (int i = 0; i < 36; i += 7) {
        constant = constant && is_constant(&body->numbers[BODY_ADDED + i]);
    }
    if (constant && added_mass_advice(body, NULL)) {
        warn(r, node, "%s", added_mass_advice(body, NULL));
    } else if (has_negative_diagonal(body->numbers + BODY_ADDED, 6)) {
        warn(r, node, "an entry of its diagonal is negative. " ADDED_MASS_SIGNS);
    }
}

static void reject_flaw(struct reader *r, const struct node *body, struct flaw flaw) {
    if (flaw.reason) {
        reject(r, field(body, flaw.key) ? field(body, flaw.key) : body, "%s", flaw.reason);
    }
}

static void check_constants(struct reader *r, const struct node *node, const struct body *body,
                            bool vehicle) {
    const struct formula *numbers = body->numbers;
    double values[BODY_NUMBERS];
    for (int i = 0; i < BODY_NUMBERS; i++) {
        values[i] = numbers[i].value;
    }
    if (has_negative_diagonal(numbers + BODY_MASS, 1)) {
        reject(r, field(node, "mass"), "cannot be negative");
    }
    if (has_negative_diagonal(numbers + BODY_INERTIA, 3)) {
        reject(r, field(node, "inertia"), "a moment of inertia cannot be negative");
    }
    check_symmetry(r, field(node, "inertia"), numbers + BODY_INERTIA, 3);
    check_symmetry(r, field(node, "added_mass"), numbers + BODY_ADDED, 6);
    if (all_constant(numbers + BODY_INERTIA, 9)) {
        reject_flaw(r, node, check_inertia(values + BODY_INERTIA));
        if (breaks_triangle_inequality(values + BODY_INERTIA)) {
            warn(r, field(node, "inertia"),
                 "one principal moment exceeds the sum of the other two, which no real body allows "
                 "(the triangle inequality)");
        }
    }
    if (all_constant(numbers, BODY_NUMBERS)) {
        reject_flaw(r, node, check_mass(values, vehicle));
    }
    warn_of_signs(r, field(node, "added_mass"), body);
}

void mark_zero(struct plan *plan, int parameter) {
    for (int bit = 0; bit < 3 && bit <= parameter && parameter < MAX_ZEROS; bit++) {
        plan->zeros[parameter - bit] |= 1 << bit;
    }
}

/* Whether entry (i, j) of the 6x6 mass matrix, off its diagonal, may be other than zero. */
static bool couples(const struct formula *numbers, int i, int j) {
    const struct formula *centre = numbers + BODY_CENTRE;
    if (!is_zero(&numbers[BODY_ADDED + 6 * i + j])) {
        return true;
    }
    if (i >= 3 && j >= 3) {
        return !is_zero(&numbers[BODY_INERTIA + 3 * (i - 3) + j - 3]) ||
               !(is_zero(&centre[i - 3]) || is_zero(&centre[j - 3]));
    }
    return (i >= 3 || j >= 3) && i % 3 != j % 3 && !is_zero(&centre[3 - i % 3 - j % 3]);
}

/* The inverse is zero between two motions that no chain of entries couples. */
void use_full_mass(const struct body *body, struct plan *plan) {
    const struct formula *numbers = body->numbers;
    plan->full_mass = 1;
    const int n = plan->vehicle ? 6 : 3;
    int group[6] = {0, 1, 2, 3, 4, 5};
    for (int entry = 0; entry < n * n; entry++) {
        const int joined = group[entry / n];
        for (int k = 0; k < n && couples(numbers, 6 - n + entry / n, 6 - n + entry % n); k++) {
            group[k] = group[k] == joined ? group[entry % n] : group[k];
        }
    }
    for (int entry = 0; entry < n * n; entry++) {
        if (group[entry / n] != group[entry % n]) {
            mark_zero(plan, entry);
        }
    }
}

void read_body(struct reader *r, const struct node *node, const struct scope *scope,
               struct plan *plan, struct body *body) {
    check_map(r, node, body_keys);
    struct formula *numbers = body->numbers;
    const struct node *mass = plan->vehicle ? required(r, node, "mass") : field(node, "mass");
    body->has_mass = mass != NULL;
    if (mass) {
        numbers[BODY_MASS] = formula_parse(r, mass, scope);
    }
    if (field(node, "added_mass") && !plan->vehicle) {
        reject(r, field(node, "added_mass"),
               "belongs to `model: vehicle`; for a body, add it to the inertia");
    }
    read_vector(r, field(node, "center_of_mass"), scope, 3, numbers + BODY_CENTRE);
    read_matrix(r, required(r, node, "inertia"), scope, 3, numbers + BODY_INERTIA);
    read_matrix(r, field(node, "added_mass"), scope, 6, numbers + BODY_ADDED);

    int offsets = 0;
    for (int i = 0; i < 3; i++) {
        offsets += !is_zero(&numbers[BODY_CENTRE + i]);
    }
    if (offsets > 0 && !mass) {
        reject(r, field(node, "center_of_mass"), "needs body.mass; add it");
    }
    check_constants(r, node, body, plan->vehicle);
    if (offsets > (plan->vehicle ? 0 : 1) || !is_diagonal(numbers + BODY_INERTIA, 3) ||
        !is_diagonal(numbers + BODY_ADDED, 6)) {
        use_full_mass(body, plan);
    }
}
