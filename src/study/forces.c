#include "study/fields.h"
#include "study/force.h"
#include "study/written.h"

#include <string.h>

#define KEY(name, shape, source) \
    { #name, SHAPE_##shape, SOURCE_##source }
#define FORCE_KIND(name, traits, summary, ...) {#name, traits, summary, {__VA_ARGS__}},
const struct force_kind force_kinds[FORCE_KINDS] = {FORCE_TABLE(FORCE_KIND)};

bool has_form(const struct plan *plan, int index, int kind, const char *key) {
    const struct force_key *keys = force_kinds[kind].keys;
    for (int k = 0; plan->force_id[index] == kind && keys[k].name; k++) {
        if (strcmp(keys[k].name, key) == 0) {
            return plan->force_form[index] >> k & 1;
        }
    }
    return false;
}

#define FORCE_NAME(name, ...) #name,
static const char *const force_names[] = {FORCE_TABLE(FORCE_NAME) NULL};

static int type_of(struct reader *r, const struct node *force) {
    if (force->kind != NODE_MAP) {
        reject(r, force, "must be a map, such as {type: gravity, acceleration: [0, 0, 9.81]}");
    }
    return read_choice(r, required(r, force, "type"), force_names);
}

static const struct node *the_gravity(struct reader *r, const struct node *force) {
    const struct node *gravity = NULL;
    EACH_CHILD(other, force->parent) {
        if (type_of(r, other) == FORCE_gravity) {
            if (gravity) {
                reject(r, force, "needs one gravity force, and the study has two; merge them");
            }
            gravity = other;
        }
    }
    if (!gravity) {
        reject(r, force, "%s needs a force of type gravity, for its acceleration; add one",
               field(force, "type")->text);
    }
    return gravity;
}

static const struct node *value_of(tumble_study *study, const struct node *root,
                                   const struct node *force, const struct force_key *key) {
    struct reader *r = &study->reader;
    switch (key->source) {
    case SOURCE_REQUIRED:
        return required(r, force, key->name);
    case SOURCE_OF_BODY:
        if (strcmp(key->name, "mass") == 0 && !study->body.has_mass) {
            reject(r, force, "%s needs body.mass; add it", field(force, "type")->text);
        }
        return field(field(root, "body"), key->name);
    case SOURCE_OF_GRAVITY:
        return required(r, the_gravity(r, force), key->name);
    default:
        return field(force, key->name);
    }
}

const char *broken_rule(const struct rule *rule, double value) {
    if (!rule->key || rule->kind == MIRRORED ||
        (value >= 0 && (rule->kind != A_FRACTION || value < 1))) {
        return NULL;
    }
    if (rule->kind == A_LOSS) {
        return "a diagonal entry is negative, which would add energy; by the sign conventions of "
               "Gazebo and Fossen these derivatives are negative, so change their sign";
    }
    return rule->kind == A_FRACTION ? "must be at least 0 and below 1" : "cannot be negative";
}

/* Reads up to 36 numbers, and returns how many the shape has. */
static int read_numbers(tumble_study *study, const struct node *value, enum key_shape shape,
                        struct formula *numbers) {
    struct reader *r = &study->reader;
    const int n =
        shape == SHAPE_LOSSES || shape == SHAPE_LOSS_MATRIX ? (study->plan.vehicle ? 6 : 3) : 3;
    if (shape <= SHAPE_FRACTION) {
        numbers[0] = value ? formula_parse(r, value, &study->scope) : (struct formula){0};
        return 1;
    }
    if (shape != SHAPE_TENSOR && shape != SHAPE_LOSS_MATRIX) {
        read_vector(r, value, &study->scope, n, numbers);
        return n;
    }
    read_matrix(r, value, &study->scope, n, numbers);
    if (shape == SHAPE_TENSOR || !is_diagonal(numbers, n)) {
        return n * n;
    }
    for (int i = 0; i < n; i++) {
        numbers[i] = numbers[i * (n + 1)];
    }
    return n;
}

static struct rule rule_for(const struct force_key *key, int first, int i, int count) {
    const bool on_diagonal = count <= 6 || i % (count == 9 ? 4 : 7) == 0;
    switch (key->shape) {
    case SHAPE_AMOUNT:
        return (struct rule){key->name, NOT_NEGATIVE};
    case SHAPE_FRACTION:
        return (struct rule){key->name, A_FRACTION};
    case SHAPE_TENSOR:
        return (struct rule){key->name, MIRRORED, first + i % 3 * 3 + i / 3};
    case SHAPE_LOSSES:
    case SHAPE_LOSS_MATRIX:
        return (struct rule){on_diagonal ? key->name : NULL, A_LOSS};
    default:
        return (struct rule){0};
    }
}

/* Returns the key's bit of the force's form. */
static bool read_key(tumble_study *study, const struct node *value, const struct force_key *key) {
    if (key->shape == SHAPE_FRAME) {
        return value && read_choice(&study->reader, value, frame_names);
    }
    struct formula numbers[36] = {{0}};
    const int count = read_numbers(study, value, key->shape, numbers);
    const int first = study->plan.parameters;
    const bool is_sparse = count > 6 || key->shape == SHAPE_VECTOR || key->shape == SHAPE_DIRECTION;
    bool given = false;
    memcpy(add_parameters(study, count), numbers, (size_t)count * sizeof *numbers);
    for (int i = 0; i < count; i++) {
        study->rules[first + i] = rule_for(key, first, i, count);
        const char *reason = broken_rule(&study->rules[first + i], numbers[i].value);
        if (reason) {
            reject(&study->reader, value, "%s", reason);
        }
        given = given || !is_zero(&numbers[i]);
        const int mirror = key->shape == SHAPE_TENSOR ? study->rules[first + i].mirror - first : i;
        if (is_sparse && is_zero(&numbers[i]) && is_zero(&numbers[mirror])) {
            mark_zero(&study->plan, first + i);
        }
    }
    return key->shape == SHAPE_LOSS_MATRIX ? count > 6 : given;
}

/* Returns whether the force's wrench is written as formulas. */
static bool read_written(tumble_study *study, const struct node *force, int index) {
    struct reader *r = &study->reader;
    switch (study->plan.force_id[index]) {
    case FORCE_formula:
        read_formula_force(study, force, index);
        return true;
    case FORCE_potential:
        read_potential(study, force, index);
        return true;
    case FORCE_buoyancy:
        return read_varying_buoyancy(study, force,
                                     required(r, the_gravity(r, force), "acceleration"), index);
    case FORCE_current:
        return read_varying_current(study, force, index);
    default:
        return false;
    }
}

/* The kernel takes the sum of all rotors, in the parameters of the first. */
static void add_rotor(tumble_study *study, int at) {
    struct plan *plan = &study->plan;
    for (int i = 0; i < 3 && plan->rotor_at; i++) {
        struct formula *sum = &study->parameters[plan->rotor_at + i];
        sum->term = term_sum(study->scope.graph, sum->term, study->parameters[at + i].term);
    }
    plan->rotor_at = plan->rotor_at ? plan->rotor_at : at;
}

bool names_rotor(tumble_study *study) {
    const struct node *forces = field(study->root, "forces");
    EACH_CHILD(force, forces && forces->kind == NODE_LIST ? forces : NULL) {
        if (type_of(&study->reader, force) == FORCE_rotor) {
            return true;
        }
    }
    return false;
}

int outer_forces(const struct plan *plan) {
    int count = 0;
    for (int i = 0; i < plan->force_count; i++) {
        count += plan->force_id[i] != FORCE_rotor;
    }
    return count;
}

static void read_force(tumble_study *study, const struct node *root, const struct node *force) {
    struct plan *plan = &study->plan;
    const int id = type_of(&study->reader, force);
    const struct force_kind *kind = &force_kinds[id];
    const int index = plan->force_count++;
    plan->force_id[index] = id;
    FORCE_AT(plan, index) = plan->parameters;
    plan->force_traits[index] = kind->traits;
    const char *own_keys[MAX_FORCE_KEYS + 1] = {"type"};
    int count = 1;
    for (const struct force_key *key = kind->keys; key->name; key++) {
        if (is_own_key(key)) {
            own_keys[count++] = key->name;
        }
    }
    check_key_names(&study->reader, force, own_keys);

    if (id == FORCE_custom) {
        read_custom_force(study, force, index);
        return;
    }
    if ((kind->traits & TRAIT_FLOW) && !plan->vehicle) {
        reject(&study->reader, force,
               "%s moves a vehicle, and a body only turns; use `model: vehicle`", kind->name);
    }

    if (read_written(study, force, index)) {
        return;
    }
    for (int k = 0; kind->keys[k].name; k++) {
        plan->key_at[index * MAX_FORCE_KEYS + k] = plan->parameters;
        plan->force_form[index] |=
            read_key(study, value_of(study, root, force, &kind->keys[k]), &kind->keys[k]) << k;
    }
    if (id == FORCE_point_charge) {
        watch_charge(study, index);
    }
    if (id == FORCE_rotor) {
        add_rotor(study, FORCE_AT(plan, index));
    }
    const bool has_kinks = has_form(plan, index, FORCE_damping, "quadratic");
    plan->finds_kinks |=
        has_kinks && plan->method == METHOD_adaptive && !field(field(root, "body"), "hamiltonian");
}

void read_forces(tumble_study *study, const struct node *root) {
    const struct node *forces = field(root, "forces");
    if (forces && forces->kind != NODE_LIST) {
        reject(&study->reader, forces, "must be a list; start each force with '- '");
    }
    if (forces && forces->count > MAX_FORCES) {
        reject(&study->reader, forces, "is over the limit of %d forces", MAX_FORCES);
    }
    EACH_CHILD(force, forces) {
        read_force(study, root, force);
        study->plan.traits |= study->plan.force_traits[study->plan.force_count - 1];
    }
}
