#include "study/inputs.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

#include "study/fields.h"
#include "study/limits.h"

const char *const input_kind_names[] = {"uniform",    "normal", "lognormal",
                                        "triangular", "grid",   NULL};
const char *const input_kind_summaries[] = {"{low, high}",
                                            "{mean, std}; low and high truncate it",
                                            "{mu, sigma}, of its logarithm",
                                            "{low, mode, high}",
                                            "{from, to, count}; several grids form their product",
                                            NULL};

static double number(struct reader *r, const struct node *map, const char *key,
                     const struct scope *scope) {
    return read_constant(r, required(r, map, key), scope);
}

static void read_bounds(struct reader *r, const struct node *node, const struct scope *scope,
                        bool optional, struct input *input) {
    input->low = optional && !field(node, "low") ? -INFINITY : number(r, node, "low", scope);
    input->high = optional && !field(node, "high") ? INFINITY : number(r, node, "high", scope);
    if (input->low > input->high) {
        reject(r, node, "low (%g) is above high (%g)", input->low, input->high);
    }
}

static void read_bell(struct reader *r, const struct node *node, const struct scope *scope,
                      const char *const *keys, struct input *input) {
    check_map(r, node, keys);
    input->centre = number(r, node, keys[0], scope);
    input->width = number(r, node, keys[1], scope);
    if (input->width < 0) {
        reject(r, field(node, keys[1]), "cannot be negative");
    }
    read_bounds(r, node, scope, true, input);
    const double reach = 30 * input->width;
    if (input->low > input->centre + reach || input->high < input->centre - reach) {
        reject(r, node, "low and high leave none of the distribution");
    }
}

static void read_distribution(struct reader *r, const struct node *map, const struct scope *scope,
                              struct input *input) {
    check_map(r, map, input_kind_names);
    const int kind = one_of(r, map, input_kind_names);
    if (kind < 0) {
        reject(r, map, "needs a formula or a distribution, such as {uniform: {low: 0, high: 1}}");
    }
    const struct node *node = field(map, input_kind_names[kind]);
    input->kind = (enum input_kind)kind;
    switch (input->kind) {
    case INPUT_UNIFORM:
        check_map(r, node, KEYS("low", "high"));
        read_bounds(r, node, scope, false, input);
        break;
    case INPUT_NORMAL:
        read_bell(r, node, scope, KEYS("mean", "std", "low", "high"), input);
        break;
    case INPUT_LOGNORMAL:
        read_bell(r, node, scope, KEYS("mu", "sigma"), input);
        break;
    case INPUT_TRIANGULAR:
        check_map(r, node, KEYS("low", "mode", "high"));
        read_bounds(r, node, scope, false, input);
        input->centre = number(r, node, "mode", scope);
        if (input->centre < input->low || input->centre > input->high) {
            reject(r, field(node, "mode"), "must lie between low and high");
        }
        break;
    default:
        check_map(r, node, KEYS("from", "to", "count"));
        input->low = number(r, node, "from", scope);
        input->high = number(r, node, "to", scope);
        input->count = read_count(r, required(r, node, "count"), scope, 1, MAX_MEMBERS);
    }
}

/* The last grid varies fastest. Returns the number of points, or 0 if there is no grid. */
static int64_t lay_out_grids(struct reader *r, const struct node *inputs,
                             struct ensemble *ensemble) {
    int64_t points = 0;
    for (int i = ensemble->width - 1; i > 0; i--) {
        struct input *input = &ensemble->inputs[i];
        if (input->kind == INPUT_GRID) {
            input->stride = points ? points : 1;
            if (input->count > MAX_MEMBERS / input->stride) {
                reject(r, inputs, "the grids are over the limit of %lld members", MAX_MEMBERS);
            }
            points = input->stride * input->count;
        }
    }
    return points;
}

static void read_inputs(struct reader *r, const struct node *inputs, struct ensemble *ensemble,
                        struct scope *scope) {
    if (inputs && inputs->kind != NODE_MAP) {
        reject(r, inputs, "must be a map from names to formulas or distributions");
    }
    const int most = 2 + (inputs ? inputs->count : 0);
    const struct formula **constants = NEW(r, const struct formula *, most);
    *ensemble = (struct ensemble){
        .width = 1, .names = NEW(r, const char *, most), .inputs = NEW(r, struct input, most)};
    *scope = (struct scope){
        .inputs = ensemble->names, .constants = constants, .used = NEW(r, bool, most)};
    ensemble->names[0] = "member";
    EACH_CHILD(node, inputs) {
        const char *name = read_new_name(r, node);
        if (node->kind == NODE_NULL) {
            continue;
        }
        struct input *input = &ensemble->inputs[ensemble->width];
        input->stream = XXH64(name, strlen(name), 0);
        if (node->kind == NODE_MAP) {
            read_distribution(r, node, scope, input);
        } else {
            input->kind = INPUT_FORMULA;
            input->formula = formula_parse(r, node, scope);
            constants[ensemble->width] = is_constant(&input->formula) ? &input->formula : NULL;
        }
        ensemble->names[ensemble->width++] = name;
    }
}

void read_ensemble(struct reader *r, const struct node *root, struct ensemble *ensemble,
                   struct scope *scope) {
    const struct node *node = field(root, "ensemble");
    read_inputs(r, field(root, "inputs"), ensemble, scope);
    check_map(r, node, KEYS("members", "seed", "sampler"));
    if (field(node, "sampler")) {
        read_choice(r, field(node, "sampler"), KEYS("random"));
    }
    if (field(node, "seed")) {
        ensemble->seed = (uint64_t)read_count(r, field(node, "seed"), scope, 0, (1LL << 53) - 1);
    }
    const int64_t points = lay_out_grids(r, field(root, "inputs"), ensemble);
    const struct node *members = field(node, "members");
    ensemble->members = members  ? read_count(r, members, scope, 1, MAX_MEMBERS)
                        : points ? points
                                 : 1;
    if (points && ensemble->members % points != 0) {
        reject(r, members,
               "the grids have %lld points; give a multiple of that, or leave this key out",
               (long long)points);
    }
}
