#include "study/inputs.h"

#include <string.h>
#include <xxhash.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/limits.h"

static void add_input(struct reader *r, const struct node *node, struct ensemble *ensemble,
                      const struct scope *scope, const struct formula **constants) {
    struct input *input = &ensemble->inputs[ensemble->count++];
    const char *names[MAX_INPUTS] = {node->key};
    *input = (struct input){node->key,
                            node,
                            INPUT_FORMULA,
                            .first = ensemble->width,
                            .width = 1,
                            .first_dimension = ensemble->dimensions,
                            .stream = XXH64(node->key, strlen(node->key), 0)};
    if (node->kind == NODE_MAP) {
        read_distribution(r, node, scope, ensemble->matrix_size, input, names);
    } else {
        input->formula = formula_parse(r, node, scope);
        constants[input->first] = is_constant(&input->formula) ? &input->formula : NULL;
    }
    ensemble->dimensions += input->dimensions;
    for (int i = 0; i < input->width; i++) {
        if (find_name(ensemble->names, names[i]) >= 0) {
            reject(r, node, "an earlier input has the name '%s'; choose another", names[i]);
        }
        if (ensemble->width > MAX_INPUTS) {
            reject(r, node, "the study is over the limit of %d inputs", MAX_INPUTS);
        }
        ensemble->names[ensemble->width++] = names[i];
    }
}

static void read_inputs(struct reader *r, const struct node *inputs, struct ensemble *ensemble,
                        struct scope *scope) {
    if (inputs && inputs->kind != NODE_MAP) {
        reject(r, inputs, "must be a map from names to formulas or distributions");
    }
    const struct formula **constants = NEW(r, const struct formula *, MAX_INPUTS + 2);
    *ensemble = (struct ensemble){.matrix_size = ensemble->matrix_size,
                                  .width = 1,
                                  .names = NEW(r, const char *, MAX_INPUTS + 2),
                                  .inputs = NEW(r, struct input, inputs ? inputs->count : 0)};
    struct graph *graph = NEW(r, struct graph, 1);
    graph->reader = r;
    *scope = (struct scope){.graph = graph,
                            .inputs = ensemble->names,
                            .constants = constants,
                            .used = NEW(r, bool, MAX_INPUTS + 2)};
    ensemble->names[0] = "member";
    EACH_CHILD(node, inputs) {
        read_new_name(r, node, node->key);
        if (node->kind != NODE_NULL) {
            add_input(r, node, ensemble, scope, constants);
        }
    }
}

/* The last grid varies fastest. Returns the number of points, or 0 if there is no grid. */
static int64_t lay_out_grids(struct reader *r, struct ensemble *ensemble) {
    int64_t points = 0;
    for (int i = ensemble->count - 1; i >= 0; i--) {
        struct input *input = &ensemble->inputs[i];
        if (input->kind == INPUT_GRID) {
            input->stride = points ? points : 1;
            if (input->count > MAX_MEMBERS / input->stride) {
                reject(r, input->node, "the grids are over the limit of %lld members", MAX_MEMBERS);
            }
            points = input->stride * input->count;
        }
    }
    return points;
}

static void count_members(struct reader *r, const struct node *root, struct ensemble *ensemble,
                          const struct scope *scope) {
    const struct node *node = field(root, "ensemble");
    const struct node *members = field(node, "members");
    const int64_t points = lay_out_grids(r, ensemble);
    const int64_t rows = read_table(r, field(node, "table"), ensemble);
    ensemble->base = members  ? read_count(r, members, scope, 1, MAX_MEMBERS)
                     : rows   ? rows
                     : points ? points
                              : 1;
    if (rows && ensemble->base > rows) {
        reject(r, members, "the table has only %lld rows; leave this key out to run them all",
               (long long)rows);
    }
    if (points && ensemble->base % points != 0) {
        reject(r, members ? members : node,
               "the grids have %lld points, and the members must be a multiple of that",
               (long long)points);
    }
}

static int group_size(struct reader *r, const struct node *sensitivity,
                      const struct ensemble *ensemble) {
    int group = 2;
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        if (input->kind == INPUT_GRID || input->kind == INPUT_COLUMN) {
            reject(r, sensitivity, "needs inputs that are drawn at random, and '%s' is a %s",
                   input->name, input_keys[input->kind].name);
        }
        group += input->dimensions > 0;
    }
    if (group == 2 || ensemble->base < 2) {
        reject(r, sensitivity,
               "needs a random input, and `members` for the size of the base sample");
    }
    if (ensemble->base > MAX_MEMBERS / group) {
        reject(r, sensitivity, "takes %d times the members, which is over the limit of %lld", group,
               MAX_MEMBERS);
    }
    return group;
}

/* The plain Sobol sequence starts at zero, which stands for the end of a tail. */
static void warn_of_first_point(struct reader *r, const struct node *scramble,
                                const struct ensemble *ensemble) {
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        const bool bell = input->kind == INPUT_NORMAL || input->kind == INPUT_LOGNORMAL ||
                          input->kind == INPUT_RANDOM_SKEW;
        if ((bell && input->low < input->centre - 4 * input->spread && input->spread > 0) ||
            input->kind == INPUT_MULTINORMAL || input->kind == INPUT_NORMAL_ATTITUDE) {
            warn(r, scramble,
                 "the plain Sobol sequence puts member 0 up to 6.3 standard deviations below the "
                 "mean of '%s' and of every other normal input, which distorts the extremes and "
                 "the spread; leave this key out, to scramble it",
                 input->name);
            return;
        }
    }
}

void read_ensemble(struct reader *r, const struct node *root, int dimension,
                   struct ensemble *ensemble, struct scope *scope) {
    const struct node *node = field(root, "ensemble");
    const struct node *sampler = field(node, "sampler");
    ensemble->matrix_size = dimension;
    read_inputs(r, field(root, "inputs"), ensemble, scope);
    check_map(r, node, ensemble_keys);
    if (field(node, "seed")) {
        ensemble->seed = (uint64_t)read_count(r, field(node, "seed"), scope, 0, (1LL << 53) - 1);
    }
    count_members(r, root, ensemble, scope);
    ensemble->group = read_switch(r, field(node, "sensitivity"), false)
                          ? group_size(r, field(node, "sensitivity"), ensemble)
                          : 1;
    ensemble->members = ensemble->base * ensemble->group;

    ensemble->sampler =
        sampler ? (enum sampler)read_choice(r, sampler, sampler_names) : SAMPLER_RANDOM;
    ensemble->scrambled = read_switch(r, field(node, "scramble"), true);
    if (!ensemble->scrambled && ensemble->sampler != SAMPLER_SOBOL) {
        reject(r, field(node, "scramble"), "belongs to `sampler: sobol`");
    }
    if (!ensemble->scrambled) {
        warn_of_first_point(r, field(node, "scramble"), ensemble);
    }
    if (ensemble->sampler == SAMPLER_SOBOL &&
        (ensemble->base > UINT32_MAX ||
         ensemble->dimensions * (ensemble->group > 1 ? 2 : 1) > SOBOL_DIMENSIONS)) {
        reject(r, sampler,
               "sobol has up to 2^32 members and %d random numbers a member, or half that with "
               "sensitivity; take latin or random",
               SOBOL_DIMENSIONS);
    }
}

void warn_of_unused_inputs(struct reader *r, const struct ensemble *ensemble,
                           const struct scope *scope) {
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        if (!memchr(scope->used + input->first, true, (size_t)input->width)) {
            warn(r, input->node, "nothing uses this input");
        }
    }
}
