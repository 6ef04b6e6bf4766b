#include "study/fields.h"
#include "study/force.h"
#include "study/study.h"

#include <string.h>

#define KEY(name, shape, source) \
    { #name, SHAPE_##shape, SOURCE_##source }
#define FORCE_KIND(name, traits, summary, ...) {#name, traits, summary, {__VA_ARGS__}},
const struct force_kind force_kinds[FORCE_KINDS] = {FORCE_TABLE(FORCE_KIND)};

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

static void read_key(tumble_study *study, const struct node *value, const struct force_key *key) {
    struct reader *r = &study->reader;
    if (key->shape == SHAPE_VECTOR || key->shape == SHAPE_DIRECTION) {
        read_vector(r, value, &study->scope, 3, add_parameters(study, 3));
        return;
    }
    struct formula *number = add_parameters(study, 1);
    if (value) {
        *number = formula_parse(r, value, &study->scope);
    }
    if (key->shape == SHAPE_AMOUNT) {
        study->parameter_names[number - study->parameters] = key->name;
        if (number->value < 0) {
            reject(r, value, "cannot be negative");
        }
    }
}

static void read_force(tumble_study *study, const struct node *root, const struct node *force) {
    struct plan *plan = &study->plan;
    const int id = type_of(&study->reader, force);
    const struct force_kind *kind = &force_kinds[id];
    const char *own_keys[MAX_FORCE_KEYS + 1] = {"type"};
    int count = 1;
    for (const struct force_key *key = kind->keys; key->name; key++) {
        if (is_own_key(key)) {
            own_keys[count++] = key->name;
        }
    }
    check_map(&study->reader, force, own_keys);

    plan->force_id[plan->force_count] = id;
    plan->force_at[plan->force_count++] = plan->parameters;
    study->force_traits |= kind->traits;
    study->common_traits &= kind->traits;
    for (const struct force_key *key = kind->keys; key->name; key++) {
        read_key(study, value_of(study, root, force, key), key);
    }
}

void read_forces(tumble_study *study, const struct node *root) {
    const struct node *forces = field(root, "forces");
    if (forces && forces->kind != NODE_LIST) {
        reject(&study->reader, forces, "must be a list; start each force with '- '");
    }
    if (forces && forces->count > MAX_FORCES) {
        reject(&study->reader, forces, "is over the limit of %d forces", MAX_FORCES);
    }
    study->common_traits = ~0;
    EACH_CHILD(force, forces) {
        read_force(study, root, force);
    }
}
