/* Reading each kind of input. */
#include <math.h>
#include <string.h>

#include "target/scalar.h"

#include "math/exponential.h"
#include "study/body_n.h"
#include "study/fields.h"
#include "study/initial.h"
#include "study/inputs.h"
#include "study/limits.h"

static double number(struct reader *r, const struct node *map, const char *key,
                     const struct scope *scope) {
    return read_constant(r, required(r, map, key), scope);
}

static void check_bounds(struct reader *r, const struct node *node, const struct input *input) {
    if (input->low > input->high) {
        reject(r, node, "low (%g) is above high (%g)", input->low, input->high);
    }
}

static void read_bounds(struct reader *r, const struct node *node, const struct scope *scope,
                        bool optional, struct input *input) {
    input->low = optional && !field(node, "low") ? -INFINITY : number(r, node, "low", scope);
    input->high = optional && !field(node, "high") ? INFINITY : number(r, node, "high", scope);
    check_bounds(r, node, input);
}

static void read_bell(struct reader *r, const struct node *node, const struct scope *scope,
                      const char *const *keys, struct input *input) {
    input->centre = number(r, node, keys[0], scope);
    input->spread = number(r, node, keys[1], scope);
    if (input->spread < 0) {
        reject(r, field(node, keys[1]), "cannot be negative");
    }
    read_bounds(r, node, scope, true, input);
    if (input->spread == 0 && (input->low > input->centre || input->high < input->centre)) {
        reject(r, node, "low and high leave none of the distribution");
    }
}

static void read_lognormal(struct reader *r, const struct node *node, const struct scope *scope,
                           struct input *input) {
    const bool is_own = field(node, "mean") || field(node, "std");
    if (is_own && (field(node, "mu") || field(node, "sigma"))) {
        reject(r, node,
               "takes `mu` and `sigma`, of its logarithm, or else its own `mean` and `std`");
    }
    read_bell(r, node, scope, is_own ? KEYS("mean", "std") : KEYS("mu", "sigma"), input);
    if (is_own) {
        const double mean = read_positive(r, field(node, "mean"), scope);
        const double variance = log_one_plus(input->spread / mean * (input->spread / mean));
        if (!isfinite(variance)) {
            reject(r, field(node, "std"), "is too large beside the mean");
        }
        input->centre = logarithm(mean) - variance / 2;
        input->spread = sqrt(variance);
    }
}

/* Beyond these limits math/gamma.h loses digits. */
static double read_shape(struct reader *r, const struct node *map, const char *key,
                         const struct scope *scope) {
    const double shape = read_positive(r, required(r, map, key), scope);
    if (shape < 1e-3 || shape > 1e6) {
        reject(r, field(map, key), "must be from 0.001 to a million, not %g", shape);
    }
    return shape;
}

static void read_beta(struct reader *r, const struct node *node, const struct scope *scope,
                      struct input *input) {
    input->shapes[0] = read_shape(r, node, "a", scope);
    input->shapes[1] = read_shape(r, node, "b", scope);
    input->low = field(node, "low") ? number(r, node, "low", scope) : 0;
    input->high = field(node, "high") ? number(r, node, "high", scope) : 1;
    check_bounds(r, node, input);
}

static void read_values_to_choose(struct reader *r, const struct node *node,
                                  const struct scope *scope, struct input *input) {
    const struct node *list = required(r, node, "values");
    const struct node *weights = field(node, "weights");
    if (list->kind != NODE_LIST || list->count == 0) {
        reject(r, list, "must be a list of one number or more, such as [0, 1, 5]");
    }
    double *values = NEW(r, double, list->count);
    input->values = values;
    input->count = list->count;
    input->shares = NEW(r, double, list->count);
    read_constants(r, list, scope, list->count, values);
    read_constants(r, weights, scope, list->count, input->shares);
    double total = 0;
    for (int i = 0; i < list->count; i++) {
        if (input->shares[i] < 0) {
            reject(r, weights, "cannot be negative");
        }
        input->shares[i] = total += weights ? input->shares[i] : 1;
    }
    if (total == 0 || isinf(total)) {
        reject(r, weights, "must have a finite sum above zero");
    }
    for (int i = 0; i < list->count; i++) {
        input->shares[i] /= total;
    }
}

/* Cholesky's factor. A covariance that is only semidefinite leaves a column of zeros. */
static void factorise(struct reader *r, const struct node *at, int n, const double *matrix,
                      double *factor) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
            const double size = sqrt(fabs(matrix[i * n + i] * matrix[j * n + j]));
            double rest = matrix[i * n + j];
            if (fabs(rest - matrix[j * n + i]) > 1e-9 * size) {
                reject(r, at,
                       "must be symmetric, but row %d, column %d differs from its mirror image",
                       i + 1, j + 1);
            }
            for (int k = 0; k < j; k++) {
                rest -= factor[i * n + k] * factor[j * n + k];
            }
            const bool nothing = fabs(rest) <= 1e-12 * size;
            if (!nothing && (i == j ? rest < 0 : factor[j * n + j] == 0)) {
                reject(r, at,
                       "is not positive semidefinite, so no normals have these correlations");
            }
            factor[i * n + j] = nothing ? 0 : i == j ? sqrt(rest) : rest / factor[j * n + j];
        }
    }
}

static void read_spreads(struct reader *r, const struct node *node, const struct scope *scope,
                         int n, double *spreads) {
    for (int i = 0; i < n && node->kind == NODE_SCALAR; i++) {
        spreads[i] = read_constant(r, node, scope);
    }
    if (node->kind != NODE_SCALAR) {
        read_constants(r, node, scope, n, spreads);
    }
    for (int i = 0; i < n; i++) {
        if (spreads[i] < 0) {
            reject(r, node, "cannot be negative");
        }
    }
}

static void read_multinormal(struct reader *r, const struct node *node, const struct scope *scope,
                             struct input *input, const char **names) {
    const struct node *list = required(r, node, "names");
    if (list->kind != NODE_LIST || list->count < 1 || list->count > MAX_CORRELATED) {
        reject(r, list, "must be a list of 1 to %d names", MAX_CORRELATED);
    }
    const int n = input->width = input->dimensions = list->count;
    EACH_CHILD(name, list) {
        *names++ = read_new_name(r, name, read_text(r, name));
    }
    input->mean = NEW(r, double, n);
    input->factor = NEW(r, double, n *n);
    read_constants(r, required(r, node, "mean"), scope, n, input->mean);

    const bool whole = one_of(r, node, KEYS("std", "covariance")) == 1;
    one_of(r, node, KEYS("covariance", "correlation"));
    const struct node *rows = required(r, node, whole ? "covariance" : "correlation");
    double *matrix = NEW(r, double, n *n);
    read_rows(r, rows, scope, n, NEW(r, struct formula, n * n));
    int i = 0;
    EACH_CHILD(row, rows) {
        read_constants(r, row, scope, n, matrix + (ptrdiff_t)i * n);
        if (!whole && matrix[i * n + i] != 1) {
            reject(r, row, "a correlation matrix has ones on its diagonal");
        }
        i++;
    }
    factorise(r, rows, n, matrix, input->factor);
    if (!whole) {
        read_spreads(r, required(r, node, "std"), scope, n, matrix);
        for (i = 0; i < n * n; i++) {
            input->factor[i] *= matrix[i / n];
        }
    }
}

static void read_random_attitude(struct reader *r, const struct node *node,
                                 const struct scope *scope, struct input *input,
                                 const char **names) {
    input->width = 4;
    input->dimensions = 3;
    for (int i = 0; i < 4; i++) {
        names[i] = attitude_column(r, input->name, i);
    }
    if (input->kind == INPUT_UNIFORM_ATTITUDE) {
        if (node->kind != NODE_MAP || node->count > 0) {
            reject(r, node, "takes no keys; write {uniform_attitude: {}}");
        }
        return;
    }
    const bool in_degrees = one_of(r, node, KEYS("std", "std_deg")) == 1;
    input->factor = NEW(r, double, 3);
    input->mean = NEW(r, double, 4);
    read_spreads(r, required(r, node, in_degrees ? "std_deg" : "std"), scope, 3, input->factor);
    for (int i = 0; i < 3 && in_degrees; i++) {
        input->factor[i] *= PI / 180;
    }
    struct initial mean = {0};
    double numbers[9];
    read_attitude(r, node, scope, &mean);
    if (!all_constant(mean.attitude, 9)) {
        reject(r, node, "the mean attitude must be the same for every member");
    }
    formula_values(mean.attitude, 9, NULL, numbers);
    attitude_quaternion(mean.form, numbers, input->mean);
}

static void read_random_skew(struct reader *r, const struct node *node, const struct scope *scope,
                             int n, struct input *input, const char **names) {
    if (n == 0) {
        reject(r, node, "is for `model: body-n`");
    }
    read_spreads(r, required(r, node, "std"), scope, 1, &input->spread);
    input->low = -INFINITY;
    input->high = INFINITY;
    input->width = input->dimensions = n * (n - 1) / 2;
    for (int at = 0; at < n * n; at++) {
        if (at / n < at % n) {
            *names++ = entry_name(r, input->name, at / n, at % n);
        }
    }
}

void read_distribution(struct reader *r, const struct node *map, const struct scope *scope,
                       int matrix_size, struct input *input, const char **names) {
    check_map(r, map, input_keys);
    const int kind = one_of(r, map, names_of_keys(input_keys).names);
    if (kind < 0) {
        reject(r, map, "needs a formula or a distribution, such as {uniform: {low: 0, high: 1}}");
    }
    const struct node *node = field(map, input_keys[kind].name);
    if (kind != INPUT_COLUMN && kind != INPUT_UNIFORM_ATTITUDE) {
        check_map(r, node, input_keys[kind].inner);
    }
    input->kind = (enum input_kind)kind;
    input->dimensions = input->kind < INPUT_GRID;
    switch (input->kind) {
    case INPUT_UNIFORM:
        read_bounds(r, node, scope, false, input);
        break;
    case INPUT_NORMAL:
        read_bell(r, node, scope, KEYS("mean", "std"), input);
        break;
    case INPUT_LOGNORMAL:
        read_lognormal(r, node, scope, input);
        break;
    case INPUT_WEIBULL:
    case INPUT_GAMMA:
        input->shapes[0] = read_shape(r, node, "shape", scope);
        input->spread = read_positive(r, required(r, node, "scale"), scope);
        break;
    case INPUT_BETA:
        read_beta(r, node, scope, input);
        break;
    case INPUT_CHOICE:
        read_values_to_choose(r, node, scope, input);
        break;
    case INPUT_TRIANGULAR:
        read_bounds(r, node, scope, false, input);
        input->centre = number(r, node, "mode", scope);
        if (input->centre < input->low || input->centre > input->high) {
            reject(r, field(node, "mode"), "must lie between low and high");
        }
        break;
    case INPUT_MULTINORMAL:
        read_multinormal(r, node, scope, input, names);
        break;
    case INPUT_UNIFORM_ATTITUDE:
    case INPUT_NORMAL_ATTITUDE:
        read_random_attitude(r, node, scope, input, names);
        break;
    case INPUT_RANDOM_SKEW:
        read_random_skew(r, node, scope, matrix_size, input, names);
        break;
    case INPUT_COLUMN:
        read_text(r, node);
        break;
    default:
        input->low = number(r, node, "from", scope);
        input->high = number(r, node, "to", scope);
        input->count = read_count(r, required(r, node, "count"), scope, 1, MAX_MEMBERS);
    }
}
