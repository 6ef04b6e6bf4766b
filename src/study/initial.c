#include "study/initial.h"

#include <string.h>

#include "base/names.h"
#include "study/fields.h"

const char *attitude_column(struct reader *r, const char *input, int i) {
    char *name = NEW(r, char, strlen(input) + 3);
    sprintf(name, "%s_%c", input, "wxyz"[i]);
    return name;
}

/* `attitude: NAME` is the quaternion of a random attitude among the inputs. */
static void read_named_attitude(struct reader *r, const struct node *node,
                                const struct scope *scope, struct initial *initial) {
    for (int i = 0; i < 4; i++) {
        struct node column = *node;
        column.text = attitude_column(r, read_text(r, node), i);
        if (find_name(scope->inputs, column.text) < 0) {
            reject(r, node, "'%.80s' is no input of the kind uniform_attitude or normal_attitude",
                   node->text);
        }
        initial->attitude[i] = formula_parse(r, &column, scope);
    }
}

void read_attitude(struct reader *r, const struct node *map, const struct scope *scope,
                   struct initial *initial) {
    const int form = one_of(r, map, names_of_keys(attitude_keys).names);
    if (form < 0) {
        initial->attitude[0] = constant_formula(scope->graph, 1);
        return;
    }
    const struct node *node = field(map, attitude_keys[form].name);
    initial->form = (enum attitude_form)form;
    if (form == ATTITUDE_MATRIX) {
        read_rows(r, node, scope, 3, initial->attitude);
    } else {
        read_vector(r, node, scope, form < ATTITUDE_MATRIX ? 4 : 3, initial->attitude);
    }
    if (all_constant(initial->attitude, 9)) {
        double numbers[9];
        formula_values(initial->attitude, 9, NULL, numbers);
        const char *reason = attitude_quaternion(initial->form, numbers, (double[4]){0});
        if (reason) {
            reject(r, node, "%s", reason);
        }
    }
}

static void read_motion(struct reader *r, const struct node *map, const struct scope *scope,
                        struct plan *plan, struct initial *initial) {
    const int turning = one_of(r, map, names_of_keys(turning_keys).names);
    const int moving = one_of(r, map, names_of_keys(moving_keys).names);
    if (turning >= 0 && moving >= 0 && (turning == 2) != (moving == 1)) {
        reject(r, field(map, moving_keys[moving].name),
               "cannot stand together with '%s'; give two velocities or two momenta",
               turning_keys[turning].name);
    }
    plan->is_momentum = turning == 2 || moving == 1;
    plan->in_degrees = turning == 1;
    read_vector(r, moving < 0 ? NULL : field(map, moving_keys[moving].name), scope, 3,
                initial->motion);
    read_vector(r, turning < 0 ? NULL : field(map, turning_keys[turning].name), scope, 3,
                initial->motion + 3);
}

void read_initial(struct reader *r, const struct node *node, const struct scope *scope,
                  struct plan *plan, struct initial *initial) {
    const bool vehicle = plan->vehicle;
    check_map(r, node, initial_keys);
    const char *const *of_vehicles = KEYS("position", "velocity", "momentum");
    for (int i = 0; !vehicle && of_vehicles[i]; i++) {
        if (field(node, of_vehicles[i])) {
            reject(r, field(node, of_vehicles[i]),
                   "a body only turns; use `model: vehicle`, or leave this key out");
        }
    }
    struct key_names forms = names_of_keys(attitude_keys);
    forms.names[ATTITUDE_FORMS] = "attitude";
    if (one_of(r, node, forms.names) == ATTITUDE_FORMS) {
        read_named_attitude(r, field(node, "attitude"), scope, initial);
    } else {
        read_attitude(r, node, scope, initial);
    }
    plan->attitude_form = (int)initial->form;
    read_motion(r, node, scope, plan, initial);
    read_vector(r, field(node, "position"), scope, 3, initial->position);

    const struct node *on_energy = field(node, "on_energy");
    if (on_energy) {
        const int first = vehicle ? 0 : 3;
        check_map(r, on_energy, on_energy_keys);
        initial->energy = formula_parse(r, required(r, on_energy, "value"), scope);
        plan->solve_for =
            1 + first + read_choice(r, required(r, on_energy, "solve_for"), momentum_names + first);
    }
}
